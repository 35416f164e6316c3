-- Product concepts and their features.

-- A condition is its tree in postfix order, such as [1, 2, "AND"]: numbers are features, strings are operators.
CREATE FUNCTION features_in(condition jsonb) RETURNS bigint[] LANGUAGE sql IMMUTABLE
    RETURN ARRAY(SELECT term::bigint FROM jsonb_array_elements(condition) term WHERE jsonb_typeof(term) = 'number');

CREATE TABLE features (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    number text COLLATE "C" NOT NULL,
    namespace text COLLATE "C" NOT NULL,
    name text NOT NULL,
    description text,
    condition jsonb,
    CONSTRAINT "tenon.feature_unique" UNIQUE (number, namespace)
);
CALL keep_history('features');
CALL guard_references('features', 'condition', 'features_in(condition)', 'features');

CREATE TABLE concepts (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    number text COLLATE "C" NOT NULL,
    namespace text COLLATE "C" NOT NULL,
    name text NOT NULL,
    description text,
    market_context text,
    CONSTRAINT "product_concept.UR1" UNIQUE (number, namespace)
);
CALL keep_history('concepts');

CREATE TABLE feature_associations (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    concept_id bigint NOT NULL CONSTRAINT concept_id REFERENCES concepts,
    feature_id bigint NOT NULL CONSTRAINT feature_id REFERENCES features,
    name text NOT NULL,
    description text
);
CREATE INDEX ON feature_associations (concept_id);
CREATE INDEX ON feature_associations (feature_id);
CALL keep_history('feature_associations');

-- A named link between two records of one table.
CREATE PROCEDURE create_relationships(records text, targets text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TABLE %I (
        id bigserial PRIMARY KEY,
        txn bigint NOT NULL DEFAULT current_txn(),
        relating_id bigint NOT NULL CONSTRAINT relating_id REFERENCES %2$I,
        related_id bigint NOT NULL CONSTRAINT related_id REFERENCES %2$I,
        name text NOT NULL,
        description text)', records, targets);
    EXECUTE format('CREATE INDEX ON %I (relating_id)', records);
    EXECUTE format('CREATE INDEX ON %I (related_id)', records);
    CALL keep_history(records);
END $$;

CALL create_relationships('concept_relationships', 'concepts');
CALL create_relationships('feature_relationships', 'features');
