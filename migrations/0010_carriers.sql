-- Whether a design only carries effectivities was told by its name.
-- The column is computed once and then made a plain one: an UPDATE would count as a change to each record.

ALTER TABLE configuration_designs
    ADD only_carries_effectivities boolean NOT NULL GENERATED ALWAYS AS (name = 'carries effectivities') STORED;
ALTER TABLE configuration_designs ALTER only_carries_effectivities DROP EXPRESSION;

ALTER TABLE history.configuration_designs
    ADD only_carries_effectivities boolean NOT NULL GENERATED ALWAYS AS (name = 'carries effectivities') STORED;
ALTER TABLE history.configuration_designs ALTER only_carries_effectivities DROP EXPRESSION;
