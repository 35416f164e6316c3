-- Files that belong to a version. Their bytes are in `sources`, once for each content.

ALTER TABLE sources ADD UNIQUE (digest, size);

CREATE TABLE attachments (
    id bigserial PRIMARY KEY,
    txn bigint NOT NULL DEFAULT current_txn(),
    version_id bigint NOT NULL CONSTRAINT version_id REFERENCES versions,
    name text COLLATE "C" NOT NULL,
    description text,
    digest text COLLATE "C" NOT NULL,
    size integer NOT NULL,
    CONSTRAINT "tenon.attachment_unique" UNIQUE (version_id, name),
    CONSTRAINT "tenon.reference" FOREIGN KEY (digest, size) REFERENCES sources (digest, size)
);
CALL keep_history('attachments');
