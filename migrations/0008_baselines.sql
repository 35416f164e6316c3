CREATE TABLE baselines (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    name text COLLATE "C" NOT NULL CONSTRAINT "tenon.baseline_unique" UNIQUE,
    description text,
    change integer NOT NULL
);
CALL keep_history('baselines');
