-- Trains over watched level crossings. docs/crossing.md explains the columns.

CREATE TABLE crossing_passages (
    id               INTEGER PRIMARY KEY,
    unit             TEXT NOT NULL,
    crossing         TEXT NOT NULL,
    at_ms            INTEGER NOT NULL,  -- UTC, since 1970, by the unit's clock
    track            TEXT NOT NULL,
    from_side        TEXT,
    least_warning_ms INTEGER NOT NULL,
    warning_ms       INTEGER,           -- this and the rest are null unless seen from beginning to end
    closed_ms        INTEGER,
    occupied_ms      INTEGER,
    lowering_ms      INTEGER,
    exit_lowering_ms INTEGER,
    rising_ms        INTEGER
) STRICT;
CREATE INDEX passages_of_crossing ON crossing_passages (unit, crossing, at_ms);
