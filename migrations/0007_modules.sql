-- Assembly features and their relationships; packages and their terminals.

CREATE TABLE assembly_features (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    definition_id bigint NOT NULL CONSTRAINT definition_id REFERENCES definitions,
    name text NOT NULL,
    description text,
    representations jsonb NOT NULL
);
CREATE INDEX ON assembly_features (definition_id);
CALL keep_history('assembly_features');

CREATE TABLE assembly_feature_relationships (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    relating_id bigint NOT NULL CONSTRAINT relating_id REFERENCES assembly_features,
    related_id bigint NOT NULL CONSTRAINT related_id REFERENCES assembly_features,
    name text NOT NULL,
    description text,
    representation jsonb
);
CREATE INDEX ON assembly_feature_relationships (relating_id);
CREATE INDEX ON assembly_feature_relationships (related_id);
CALL keep_history('assembly_feature_relationships');

CREATE TABLE packages (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    definition_id bigint NOT NULL CONSTRAINT definition_id REFERENCES definitions,
    name text NOT NULL,
    description text,
    original_id bigint CONSTRAINT original_id REFERENCES packages,
    geometric_status text CHECK (geometric_status IN
        ('undefined', 'standard_datum_condition', 'perpendicular_primary_datum_axis', 'perpendicular_primary_datum_plane')),
    external_geometric_status text,
    terminal_separation_value exact_decimal,
    terminal_separation_unit text,
    terminal_separation_text text,
    CONSTRAINT "tenon.package_unique" UNIQUE (definition_id),
    CONSTRAINT "altered_package.WR1" CHECK (original_id IS NULL OR num_nonnulls(geometric_status, external_geometric_status) = 1),
    CONSTRAINT "altered_package.package_to_be_altered" CHECK (
        original_id IS NOT NULL OR num_nonnulls(geometric_status, external_geometric_status, terminal_separation_value) = 0)
);
CREATE INDEX ON packages (original_id);
CALL keep_history('packages');

CREATE TABLE terminals (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    package_id bigint NOT NULL CONSTRAINT package_id REFERENCES packages,
    name text NOT NULL,
    description text,
    original_id bigint CONSTRAINT original_id REFERENCES terminals,
    shape_formed boolean NOT NULL,
    trimmed_length jsonb,
    surface_preparation text,
    CONSTRAINT "altered_package_terminal.abstract" CHECK (
        original_id IS NULL OR shape_formed OR num_nonnulls(trimmed_length, surface_preparation) > 0),
    CONSTRAINT "altered_package_terminal.terminal_to_be_altered" CHECK (
        original_id IS NOT NULL OR NOT shape_formed AND num_nonnulls(trimmed_length, surface_preparation) = 0),
    CONSTRAINT "length_trimmed_terminal.trimmed_length" CHECK (trimmed_length IS NULL OR trimmed_length ->> 'value' IS NOT NULL),
    CONSTRAINT "surface_prepped_terminal.surface_preparation" CHECK (surface_preparation ~ '\S')
);
CREATE INDEX ON terminals (package_id);
CREATE INDEX ON terminals (original_id);
CALL keep_history('terminals');
