-- What an order needs: find numbers and allowances on usages, other measures of a product, and offers.

ALTER TABLE usages ADD find_number text, ADD scrap exact_decimal,
    ADD setup_quantity_value exact_decimal, ADD setup_quantity_unit text, ADD setup_quantity_text text,
    ADD CONSTRAINT "tenon.allowance" CHECK (
        scrap >= 0 AND scrap < 1 AND setup_quantity_value >= 0 AND setup_quantity_text IS NULL
        AND (setup_quantity_value IS NULL) = (setup_quantity_unit IS NULL));
ALTER TABLE history.usages ADD find_number text, ADD scrap exact_decimal,
    ADD setup_quantity_value exact_decimal, ADD setup_quantity_unit text, ADD setup_quantity_text text;

ALTER TABLE products ADD equals jsonb NOT NULL DEFAULT '[]';
ALTER TABLE history.products ADD equals jsonb NOT NULL DEFAULT '[]';

CREATE TABLE offers (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    product_id bigint NOT NULL CONSTRAINT product_id REFERENCES products,
    name text NOT NULL,
    description text,
    manufacturer text,
    mpn text,
    supplier text,
    sku text,
    url text,
    ranking integer,
    minimum exact_decimal,
    multiple exact_decimal,
    prices jsonb NOT NULL,
    CONSTRAINT "tenon.value" CHECK (minimum > 0 AND multiple > 0)
);
CREATE INDEX ON offers (product_id);
CALL keep_history('offers');
