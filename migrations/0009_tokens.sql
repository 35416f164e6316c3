-- Bearer tokens. A row is never deleted: once there is one, the API stays closed to callers without a token.

CREATE TABLE tokens (
    id bigserial PRIMARY KEY,
    name text COLLATE "C" NOT NULL,
    role text NOT NULL CHECK (role IN ('viewer', 'editor', 'releaser', 'admin')),
    -- SHA-256 of the secret. A secret is random, so a slow hash would add nothing.
    digest text COLLATE "C" NOT NULL UNIQUE,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz,
    revoked_at timestamptz
);
CREATE UNIQUE INDEX ON tokens (name) WHERE revoked_at IS NULL;
