-- What is kept of requests: imports with their source files, and the answers that idempotency keys replay.

CREATE TABLE imports (
    id bigserial PRIMARY KEY,
    namespace text NOT NULL,
    started_at timestamptz NOT NULL DEFAULT now(),
    status text NOT NULL CHECK (status IN ('running', 'done', 'failed', 'interrupted')),
    -- The progress while it runs, then the report or the problem.
    outcome json NOT NULL,
    txn bigint
);
CREATE INDEX ON imports (id) WHERE status = 'running';

-- An uploaded file is stored once, by its SHA-256, in chunks that are each a zstd frame.
CREATE TABLE sources (
    digest text COLLATE "C" PRIMARY KEY,
    size bigint NOT NULL
);

CREATE TABLE source_chunks (
    digest text COLLATE "C" REFERENCES sources,
    position integer,
    bytes bytea NOT NULL,
    PRIMARY KEY (digest, position)
);
ALTER TABLE source_chunks ALTER bytes SET STORAGE EXTERNAL;

CREATE TABLE import_files (
    import_id bigint REFERENCES imports,
    position integer,
    name text,
    digest text COLLATE "C" NOT NULL REFERENCES sources,
    PRIMARY KEY (import_id, position)
);

CREATE TABLE idempotency_keys (
    author text,
    key text COLLATE "C",
    request_digest text NOT NULL,
    answer text,
    txn bigint NOT NULL DEFAULT current_txn(),
    created_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (author, key)
);
CREATE INDEX ON idempotency_keys (created_at);

-- Things that happen once in a database's life, such as the loading of the demo.
CREATE TABLE milestones (name text PRIMARY KEY);
