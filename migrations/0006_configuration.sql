-- Configuration items, their designs, and effectivity.

CREATE TABLE configuration_items (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    number text COLLATE "C" NOT NULL,
    concept_id bigint NOT NULL CONSTRAINT concept_id REFERENCES concepts,
    name text NOT NULL,
    description text,
    purpose text,
    feature_association_ids bigint[] NOT NULL
);
CREATE INDEX ON configuration_items (number);
CREATE INDEX ON configuration_items (concept_id);
CALL keep_history('configuration_items');
CALL guard_references('configuration_items', 'feature_association_ids', 'feature_association_ids', 'feature_associations');
CALL create_relationships('configuration_item_relationships', 'configuration_items');

CREATE TABLE configuration_designs (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    configuration_item_id bigint NOT NULL CONSTRAINT configuration_item_id REFERENCES configuration_items,
    definition_id bigint CONSTRAINT definition_id REFERENCES definitions,
    version_id bigint CONSTRAINT version_id REFERENCES versions,
    name text NOT NULL,
    description text,
    CONSTRAINT "tenon.value" CHECK (num_nonnulls(definition_id, version_id) = 1)
);
CREATE UNIQUE INDEX "configuration_design.UR1"
    ON configuration_designs (configuration_item_id, coalesce(definition_id, 0), coalesce(version_id, 0));
CREATE INDEX ON configuration_designs (definition_id);
CREATE INDEX ON configuration_designs (version_id);
CALL keep_history('configuration_designs');

-- Each run of digits gets its length in front, so that SN9 sorts before SN10. `model::natural_key` agrees.
CREATE FUNCTION natural_key(serial text) RETURNS bytea LANGUAGE sql IMMUTABLE STRICT
    RETURN (
        SELECT convert_to(string_agg(
            coalesce(upper(run[2] COLLATE "C"), lpad(length(ltrim(run[1], '0'))::text, 3, '0') || ltrim(run[1], '0')),
            '' ORDER BY position), 'UTF8')
        FROM regexp_matches(serial, '([0-9]+)|([^0-9]+)', 'g') WITH ORDINALITY runs(run, position));

CREATE TABLE effectivities (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    usage_id bigint NOT NULL CONSTRAINT "configuration_effectivity.WR1" REFERENCES usages,
    number text COLLATE "C" NOT NULL,
    name text NOT NULL,
    description text,
    configuration_design_id bigint CONSTRAINT configuration_design_id REFERENCES configuration_designs,
    start_date date,
    end_date date,
    start_serial text,
    end_serial text,
    lot_number text,
    lot_size_value exact_decimal,
    lot_size_unit text,
    lot_size_text text,
    CONSTRAINT "configuration_effectivity.UR1" UNIQUE (usage_id, configuration_design_id, number),
    CONSTRAINT "tenon.effectivity_range" CHECK (
        num_nonnulls(coalesce(start_date, end_date), coalesce(start_serial, end_serial), lot_number) <= 1
        AND start_date <= end_date
        AND natural_key(start_serial) <= natural_key(end_serial)
        AND lot_size_value > 0)
);
CREATE INDEX ON effectivities (configuration_design_id);
CALL keep_history('effectivities');
