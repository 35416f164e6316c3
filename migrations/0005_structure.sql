-- Usages, and the records that relate them. The rules that span records are in server/store/checks.

-- The bounds keep out NaN and infinity too.
CREATE DOMAIN exact_decimal AS numeric CHECK (abs(VALUE) < 1e28 AND scale(VALUE) <= 60);

CREATE TABLE usages (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    kind text NOT NULL CHECK (kind IN ('next', 'higher', 'promissory', 'component', 'make_from', 'general')),
    parent_id bigint NOT NULL CONSTRAINT parent_id REFERENCES definitions,
    child_id bigint NOT NULL CONSTRAINT child_id REFERENCES definitions,
    number text COLLATE "C" NOT NULL,
    name text NOT NULL,
    description text,
    reference_designator text,
    quantity_value exact_decimal,
    quantity_unit text,
    quantity_text text,
    ranking integer,
    ranking_rationale text,
    upper_usage_id bigint CONSTRAINT upper_usage_id REFERENCES usages,
    next_usage_id bigint CONSTRAINT next_usage_id REFERENCES usages,
    condition jsonb,
    placement jsonb,
    CONSTRAINT "product_definition_usage.UR1" UNIQUE (parent_id, child_id, number),
    CONSTRAINT "quantified_assembly_component_usage.WR1" CHECK (kind = 'make_from' OR quantity_value > 0),
    CONSTRAINT "make_from_usage_option.WR1" CHECK (kind <> 'make_from' OR quantity_value > 0),
    CONSTRAINT "specified_higher_usage_occurrence.WR1" CHECK (upper_usage_id <> id),
    CONSTRAINT "tenon.value" CHECK (
        (quantity_value IS NULL) = (quantity_unit IS NULL)
        AND (quantity_value IS NULL OR quantity_text IS NULL)
        AND (kind = 'make_from') = (ranking IS NOT NULL)
        AND (kind = 'higher') = (upper_usage_id IS NOT NULL)
        AND (kind = 'higher') = (next_usage_id IS NOT NULL))
);
CREATE INDEX ON usages (child_id);
CREATE UNIQUE INDEX "specified_higher_usage_occurrence.UR1" ON usages (upper_usage_id, next_usage_id)
    WHERE upper_usage_id IS NOT NULL;
CREATE INDEX ON usages (next_usage_id) WHERE next_usage_id IS NOT NULL;
-- So that the check of a bulk load's higher usages does not pass over all its others.
CREATE INDEX ON usages (txn) WHERE kind = 'higher';
CALL keep_history('usages');
CALL guard_references('usages', 'condition', 'features_in(condition)', 'features');

CREATE TABLE substitutes (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    base_id bigint NOT NULL CONSTRAINT base_id REFERENCES usages,
    substitute_id bigint NOT NULL CONSTRAINT substitute_id REFERENCES usages,
    name text NOT NULL,
    description text,
    ranking integer,
    ranking_rationale text,
    CONSTRAINT "assembly_component_usage_substitute.UR1" UNIQUE (base_id, substitute_id),
    CONSTRAINT "assembly_component_usage_substitute.WR2" CHECK (base_id <> substitute_id)
);
CREATE INDEX ON substitutes (substitute_id);
CALL keep_history('substitutes');

CREATE TABLE alternates (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    base_id bigint NOT NULL CONSTRAINT base_id REFERENCES products,
    alternate_id bigint NOT NULL CONSTRAINT alternate_id REFERENCES products,
    name text NOT NULL,
    description text,
    basis text NOT NULL,
    CONSTRAINT "alternate_product_relationship.UR1" UNIQUE (base_id, alternate_id),
    CONSTRAINT "alternate_product_relationship.WR1" CHECK (base_id <> alternate_id),
    CONSTRAINT "alternate_product_relationship.WR2" CHECK (basis ~ '\S')
);
CREATE INDEX ON alternates (alternate_id);
CALL keep_history('alternates');

CREATE TABLE make_from_groups (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    member_ids bigint[] NOT NULL,
    name text NOT NULL,
    description text,
    CONSTRAINT "make_from_usage_option_group.members" CHECK (cardinality(member_ids) >= 2)
);
CALL keep_history('make_from_groups');
CALL guard_references('make_from_groups', 'member_ids', 'member_ids', 'usages');

CREATE TABLE occurrence_relationships (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    occurrence_id bigint NOT NULL CONSTRAINT occurrence_id REFERENCES definitions,
    usage_id bigint NOT NULL CONSTRAINT usage_id REFERENCES usages,
    name text NOT NULL,
    description text
);
CREATE INDEX ON occurrence_relationships (occurrence_id);
CREATE INDEX ON occurrence_relationships (usage_id);
CALL keep_history('occurrence_relationships');

CREATE TABLE definition_relationships (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    relating_id bigint NOT NULL CONSTRAINT relating_id REFERENCES definitions,
    related_id bigint NOT NULL CONSTRAINT related_id REFERENCES definitions,
    number text,
    name text NOT NULL,
    description text
);
CREATE INDEX ON definition_relationships (relating_id);
CREATE INDEX ON definition_relationships (related_id);
CALL keep_history('definition_relationships');
