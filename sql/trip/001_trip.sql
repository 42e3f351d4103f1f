-- The trip log of one locomotive unit, from its start to its end. docs/locomotive.md explains the columns.

CREATE TABLE trip (
    id               INTEGER PRIMARY KEY CHECK (id = 1),
    unit             TEXT NOT NULL,
    software         TEXT NOT NULL,
    simulated        INTEGER NOT NULL,
    line_name        TEXT NOT NULL,
    line_revision    INTEGER NOT NULL,
    line_fingerprint TEXT NOT NULL,
    started_ms       INTEGER NOT NULL,  -- UTC, since 1970
    duration_ms      INTEGER            -- null while it runs, and if it was cut off
) STRICT;

CREATE TABLE samples (
    id                INTEGER PRIMARY KEY,
    at_ms             INTEGER NOT NULL,  -- since the first cycle, on a clock that never steps
    mode              TEXT NOT NULL,
    shadow            INTEGER NOT NULL,
    alert             TEXT NOT NULL,
    hold_epv          INTEGER NOT NULL,
    cut_traction      INTEGER NOT NULL,
    service_brake     INTEGER NOT NULL,
    permitted_kmh     REAL,
    speed_kmh         REAL,
    speed_low_kmh     REAL,
    speed_high_kmh    REAL,
    odometer_m        REAL,
    position          TEXT NOT NULL,
    track             TEXT,
    direction         TEXT,
    offset_m          REAL,
    behind_m          REAL,
    ahead_m           REAL,
    lat               REAL,
    lon               REAL,
    signal            TEXT,
    aspect            TEXT,
    signal_distance_m REAL,
    gnss              TEXT NOT NULL,
    wheel             TEXT NOT NULL,
    link_up           INTEGER NOT NULL,
    epv_held          INTEGER,
    brake_demand      REAL
) STRICT;

CREATE TABLE events (
    id               INTEGER PRIMARY KEY,
    sample           INTEGER NOT NULL REFERENCES samples,
    at_ms            INTEGER NOT NULL,
    kind             TEXT NOT NULL,
    state            TEXT NOT NULL,
    sentence         TEXT NOT NULL,
    cause            TEXT,
    target           TEXT,
    distance_m       REAL,
    target_speed_kmh REAL
) STRICT;

CREATE TABLE train_data (
    id    INTEGER PRIMARY KEY,
    at_ms INTEGER NOT NULL,
    json  TEXT NOT NULL  -- as in a train file
) STRICT;
