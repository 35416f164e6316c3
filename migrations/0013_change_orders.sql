-- Change orders.

CREATE FUNCTION definitions_in(replacements jsonb) RETURNS bigint[] LANGUAGE sql IMMUTABLE
    RETURN ARRAY(SELECT (pair ->> side)::bigint FROM jsonb_array_elements(replacements) pair, unnest('{from_id,to_id}'::text[]) side);

CREATE TABLE change_orders (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    number text COLLATE "C" NOT NULL CONSTRAINT "tenon.order_unique" UNIQUE,
    name text NOT NULL,
    description text,
    state text NOT NULL CHECK (state IN ('open', 'approved', 'applied', 'rejected', 'cancelled')),
    version_ids bigint[] NOT NULL,
    replacements jsonb NOT NULL,
    root_ids bigint[] NOT NULL,
    in_force_from_date date,
    in_force_from_serial text,
    author text NOT NULL,
    approved_by text,
    -- What was approved: the digest of all that the impact rests on, and the impact as JSON.
    approved_digest text,
    approved_impact text
);
CALL keep_history('change_orders');
CALL guard_references('change_orders', 'version_ids', 'version_ids', 'versions');
CALL guard_references('change_orders', 'replacements', 'definitions_in(replacements)', 'definitions');
CALL guard_references('change_orders', 'root_ids', 'root_ids', 'definitions');

ALTER TABLE versions ADD change_order_id bigint CONSTRAINT change_order_id REFERENCES change_orders;
ALTER TABLE history.versions ADD change_order_id bigint;
CREATE INDEX ON versions (change_order_id) WHERE change_order_id IS NOT NULL;
CREATE INDEX ON history.versions (change_order_id) WHERE change_order_id IS NOT NULL;
