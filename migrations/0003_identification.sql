-- Products, versions and definitions.
-- A constraint that enforces a rule is named after the rule's id, and a foreign key after its column.

CREATE TABLE products (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    number text COLLATE "C" NOT NULL,
    namespace text COLLATE "C" NOT NULL,
    name text NOT NULL,
    description text,
    kind text NOT NULL CHECK (kind IN ('part', 'software', 'document')),
    categories text[] NOT NULL,
    unit text NOT NULL,
    CONSTRAINT "product.UR1" UNIQUE (number, namespace)
);
CREATE INDEX ON products (namespace, id);
CALL keep_history('products');

CREATE TABLE versions (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    product_id bigint NOT NULL CONSTRAINT product_id REFERENCES products,
    revision text COLLATE "C" NOT NULL,
    name text NOT NULL,
    description text,
    make_or_buy text NOT NULL CHECK (make_or_buy IN ('made', 'bought', 'not_known')),
    state text NOT NULL CHECK (state IN ('draft', 'released', 'obsolete')),
    stated_revision text,
    CONSTRAINT "product_definition_formation.UR1" UNIQUE (product_id, revision)
);
CALL keep_history('versions');

CREATE TABLE definitions (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    version_id bigint NOT NULL CONSTRAINT version_id REFERENCES versions,
    view text COLLATE "C" NOT NULL,
    name text NOT NULL,
    description text,
    life_cycle_stage text NOT NULL,
    properties jsonb NOT NULL,
    geometry text,
    shape_source text,
    external_file text,
    CONSTRAINT "tenon.view_unique" UNIQUE (version_id, view)
);
CALL keep_history('definitions');
