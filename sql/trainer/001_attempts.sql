-- The crossing trainer's history. docs/crossing-trainer.md explains it.

CREATE TABLE attempts (
    id          INTEGER PRIMARY KEY,
    trainee     TEXT NOT NULL,
    level       TEXT NOT NULL,
    began_ms    INTEGER NOT NULL,  -- UTC, since 1970
    seconds     REAL NOT NULL,     -- real time, whatever the speed of the simulation
    steps       INTEGER NOT NULL,
    wrong_names INTEGER NOT NULL,
    outcome     TEXT NOT NULL
) STRICT;

CREATE TABLE steps (
    attempt INTEGER NOT NULL REFERENCES attempts,
    at_s    REAL NOT NULL,
    text    TEXT NOT NULL
) STRICT;
CREATE INDEX steps_of_attempt ON steps (attempt);

-- The faults that were set, and a commissioning's checks.
CREATE TABLE items (
    attempt INTEGER NOT NULL REFERENCES attempts,
    title   TEXT NOT NULL,
    verdict TEXT NOT NULL,
    note    TEXT NOT NULL
) STRICT;
CREATE INDEX items_of_attempt ON items (attempt);
