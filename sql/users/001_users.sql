-- Who may use the depot. docs/depot.md explains the columns.

CREATE TABLE accounts (
    name       TEXT PRIMARY KEY COLLATE NOCASE,
    kind       TEXT NOT NULL,         -- 'person' or 'token'
    role       TEXT NOT NULL,
    secret     TEXT NOT NULL UNIQUE,  -- a password's scrypt hash, or a token's SHA-256
    created_ms INTEGER NOT NULL
) STRICT;

-- As in the archive, which only the gateway may write.
CREATE TABLE audit (
    id      INTEGER PRIMARY KEY,
    at_ms   INTEGER NOT NULL,
    user    TEXT NOT NULL,  -- of the operating system
    address TEXT NOT NULL,
    action  TEXT NOT NULL,
    subject TEXT NOT NULL,
    detail  TEXT NOT NULL
) STRICT;
