-- Records that units upload, and the alarms among them. docs/gateway.md explains the columns.

CREATE TABLE streams (
    unit    TEXT NOT NULL,
    stream  TEXT NOT NULL,
    records INTEGER NOT NULL,  -- all up to this number are filed, kept unfiled or known to be lost
    PRIMARY KEY (unit, stream)
) STRICT, WITHOUT ROWID;

-- Those that a unit had no room to keep until the archive could take them.
CREATE TABLE lost_records (
    unit        TEXT NOT NULL,
    stream      TEXT NOT NULL,
    first       INTEGER NOT NULL,
    last        INTEGER NOT NULL,
    received_ms INTEGER NOT NULL
) STRICT;

-- Those that this gateway could make no sense of, as they came.
CREATE TABLE unfiled_records (
    unit    TEXT NOT NULL,
    stream  TEXT NOT NULL,
    number  INTEGER NOT NULL,
    kind    INTEGER NOT NULL,
    at_ms   INTEGER NOT NULL,
    why     TEXT NOT NULL,
    payload BLOB NOT NULL
) STRICT;

CREATE TABLE alarms (
    id              INTEGER PRIMARY KEY,
    unit            TEXT NOT NULL,
    equipment       TEXT NOT NULL,
    subject         TEXT NOT NULL,
    fault           TEXT NOT NULL,
    severity        TEXT NOT NULL,
    raised_ms       INTEGER NOT NULL,  -- UTC, since 1970, by the unit's clock
    cleared_ms      INTEGER,
    acknowledged_ms INTEGER,
    acknowledged_by TEXT,
    sentence        TEXT NOT NULL,
    detail          TEXT,  -- JSON
    evidence        BLOB
) STRICT;
CREATE UNIQUE INDEX open_alarms ON alarms (unit, equipment, subject, fault) WHERE cleared_ms IS NULL;
CREATE INDEX alarms_of_subject ON alarms (equipment, unit, subject, id);
