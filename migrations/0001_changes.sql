-- Every commit has a change number, and the rows that it replaced are kept.
--
-- A row carries the number of the transaction that wrote it. That number is drawn when the transaction begins,
-- so a bulk insert needs no second pass; `changes` maps it to the change number, which is drawn at commit.
-- It comes from a sequence and not from PostgreSQL's own ids, which start again in a restored dump.

CREATE SEQUENCE txns;

CREATE FUNCTION current_txn() RETURNS bigint LANGUAGE sql STABLE
    RETURN nullif(current_setting('tenon.txn', true), '')::bigint;

CREATE TABLE changes (
    number bigint PRIMARY KEY,
    txn bigint NOT NULL UNIQUE,
    author text NOT NULL,
    committed_at timestamptz NOT NULL,
    message text,
    summary json NOT NULL
);
CREATE INDEX ON changes (committed_at, number);

CREATE SCHEMA history;

CREATE FUNCTION stamp_txn() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.txn := current_txn();
    RETURN NEW;
END $$;

CREATE FUNCTION keep_old_rows() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    -- Nobody else ever saw a row that this same transaction wrote.
    EXECUTE format(
        'INSERT INTO history.%I SELECT current_txn(), * FROM old_rows WHERE txn IS DISTINCT FROM current_txn()',
        TG_TABLE_NAME);
    RETURN NULL;
END $$;

-- Gives a table of records its twin in `history`, with the same columns behind `ended_txn`.
-- A migration that adds a column adds it to both.
CREATE PROCEDURE keep_history(records text) LANGUAGE plpgsql AS $$
DECLARE
    key text;
BEGIN
    EXECUTE format('CREATE TABLE history.%I (ended_txn bigint NOT NULL, LIKE %1$I)', records);
    FOR key IN SELECT attname FROM pg_attribute WHERE attrelid = format('history.%I', records)::regclass
        AND attname ~ '^(id|txn|number|.*_id)$'
    LOOP
        EXECUTE format('CREATE INDEX ON history.%I (%I)', records, key);
    END LOOP;
    -- With the id, or a check that looks up each of many rewritten rows would pass over all of them each time.
    EXECUTE format('CREATE INDEX ON history.%I (ended_txn, id)', records);
    EXECUTE format('CREATE INDEX ON %I (txn)', records);
    EXECUTE format('CREATE TRIGGER stamp BEFORE UPDATE ON %I FOR EACH ROW EXECUTE FUNCTION stamp_txn()', records);
    EXECUTE format('CREATE TRIGGER keep_updated AFTER UPDATE ON %I REFERENCING OLD TABLE AS old_rows '
        'EXECUTE FUNCTION keep_old_rows()', records);
    EXECUTE format('CREATE TRIGGER keep_deleted AFTER DELETE ON %I REFERENCING OLD TABLE AS old_rows '
        'EXECUTE FUNCTION keep_old_rows()', records);
END $$;

CREATE FUNCTION mirror_references() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'UPDATE' THEN
        EXECUTE format('DELETE FROM %I WHERE owner_id = $1', TG_ARGV[0]) USING NEW.id;
    END IF;
    EXECUTE format('INSERT INTO %I SELECT DISTINCT id, unnest(%s) FROM (SELECT ($1).*) written', TG_ARGV[0], TG_ARGV[1])
        USING NEW;
    RETURN NULL;
END $$;

-- An array cannot have a foreign key. This mirrors the ids in `field`, as the expression `ids` gives them, into
-- a table `<records>_<field>` that has one. The record stays one row, with one history.
CREATE PROCEDURE guard_references(records text, field text, ids text, targets text) LANGUAGE plpgsql AS $$
DECLARE
    mirror text := records || '_' || field;
BEGIN
    EXECUTE format('CREATE TABLE %I (owner_id bigint REFERENCES %I ON DELETE CASCADE, '
        'target_id bigint CONSTRAINT %I REFERENCES %I, PRIMARY KEY (owner_id, target_id))',
        mirror, records, field, targets);
    EXECUTE format('CREATE INDEX ON %I (target_id)', mirror);
    EXECUTE format('CREATE TRIGGER %I AFTER INSERT ON %I FOR EACH ROW WHEN (NEW.%I IS NOT NULL) '
        'EXECUTE FUNCTION mirror_references(%L, %L)', field || '_inserted', records, field, mirror, ids);
    EXECUTE format('CREATE TRIGGER %I AFTER UPDATE ON %I FOR EACH ROW WHEN (NEW.%3$I IS DISTINCT FROM OLD.%3$I) '
        'EXECUTE FUNCTION mirror_references(%L, %L)', field || '_updated', records, field, mirror, ids);
END $$;
