-- Track circuits. docs/track-circuit.md explains the columns. Times are UTC, in milliseconds since 1970.

-- The criteria are those that the unit last reported, and null until it has.
CREATE TABLE circuits (
    id          INTEGER PRIMARY KEY,
    unit        TEXT NOT NULL,
    name        TEXT NOT NULL,
    carrier_hz  INTEGER,
    version     INTEGER,
    signer      TEXT,
    criteria    TEXT,  -- JSON
    reported_ms INTEGER,
    UNIQUE (unit, name)
) STRICT;

CREATE TABLE circuit_passages (
    circuit       INTEGER NOT NULL REFERENCES circuits,
    at_ms         INTEGER NOT NULL,
    length_ms     INTEGER NOT NULL,
    residual_mv   REAL,
    empty_mv      REAL,
    harmonic_db   REAL,
    poor_shunt    INTEGER NOT NULL,
    lost_by_relay INTEGER NOT NULL
) STRICT;
CREATE INDEX passages_of_circuit ON circuit_passages (circuit, at_ms);

CREATE TABLE circuit_updates (
    id          INTEGER PRIMARY KEY,
    circuit     INTEGER NOT NULL REFERENCES circuits,
    version     INTEGER NOT NULL,
    signer      TEXT NOT NULL,
    criteria    TEXT NOT NULL,  -- JSON
    digest      INTEGER NOT NULL,
    message     BLOB NOT NULL,  -- as it was signed
    handed_ms   INTEGER NOT NULL,
    handed_by   TEXT NOT NULL,
    state       TEXT NOT NULL CHECK (state IN ('waiting', 'accepted', 'refused', 'superseded')),
    why         TEXT,
    answered_ms INTEGER
) STRICT;
CREATE UNIQUE INDEX waiting_circuit_updates ON circuit_updates (circuit) WHERE state = 'waiting';
