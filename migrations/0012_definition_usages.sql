-- Whether a relationship makes an occurrence is decided once, when it is written, and no longer in each query.
-- For the rows so far it is computed here as `DefinitionRelationship::is_definition_usage` does: the name, without
-- the white space of Unicode around it, in any letter case.

DO $$
DECLARE
    records text;
    space text := U&'\0009\000A\000B\000C\000D\0020\0085\00A0\1680\2000\2001\2002\2003\2004\2005\2006\2007\2008\2009'
        || U&'\200A\2028\2029\202F\205F\3000';
BEGIN
    FOREACH records IN ARRAY ARRAY['definition_relationships', 'history.definition_relationships'] LOOP
        EXECUTE format('ALTER TABLE %s ADD is_definition_usage boolean NOT NULL '
            'GENERATED ALWAYS AS (lower(btrim(name, %L) COLLATE "C") = %L) STORED', records, space, 'definition usage');
        EXECUTE format('ALTER TABLE %s ALTER is_definition_usage DROP EXPRESSION', records);
    END LOOP;
END $$;
