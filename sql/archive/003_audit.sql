-- Who changed what through the depot's pages and API. docs/depot.md explains the columns.

CREATE TABLE audit (
    id      INTEGER PRIMARY KEY,
    at_ms   INTEGER NOT NULL,
    user    TEXT NOT NULL,  -- empty for a failed log-in
    address TEXT NOT NULL,
    action  TEXT NOT NULL,
    subject TEXT NOT NULL,
    detail  TEXT NOT NULL
) STRICT;
CREATE INDEX audit_by_time ON audit (at_ms);
