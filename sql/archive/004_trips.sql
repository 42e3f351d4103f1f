-- Trips, as the locomotives signed them, and what the depot has made of them. docs/trips.md explains the columns.

-- One row for each trip, and one more for each copy of it that says something else.
CREATE TABLE trips (
    id               INTEGER PRIMARY KEY,
    unit             TEXT NOT NULL,
    epoch            TEXT NOT NULL,
    started_ms       INTEGER NOT NULL,  -- UTC, since 1970, by the locomotive's clock
    simulated        INTEGER NOT NULL,
    line_name        TEXT NOT NULL,
    line_fingerprint TEXT NOT NULL,
    key_known        INTEGER NOT NULL,  -- the gateway's line data gave the key that it is checked against
    is_copy          INTEGER NOT NULL,  -- it differs from an earlier row of the same unit, epoch and start
    blocks           INTEGER NOT NULL DEFAULT 0,
    received_ms      INTEGER NOT NULL DEFAULT 0,  -- of its last block
    integrity        TEXT NOT NULL DEFAULT 'cut_off',
    ended            INTEGER NOT NULL DEFAULT 0,
    duration_ms      INTEGER NOT NULL DEFAULT 0,  -- so far
    distance_m       REAL NOT NULL DEFAULT 0,
    top_kmh          REAL NOT NULL DEFAULT 0,
    reviewed_ms      INTEGER,
    reviewed_by      TEXT,
    checker          BLOB,  -- these two let the next block be checked and examined without the earlier ones
    examiner         BLOB
) STRICT;
CREATE INDEX trips_by_start ON trips (started_ms);
CREATE INDEX trips_of_unit ON trips (unit, epoch);

CREATE TABLE trip_blocks (
    trip     INTEGER NOT NULL REFERENCES trips,
    position INTEGER NOT NULL,  -- from 0, without gaps
    bytes    BLOB NOT NULL,
    UNIQUE (trip, position)
) STRICT;

-- Which trip an upload goes into.
CREATE TABLE trip_streams (
    unit   TEXT NOT NULL,
    stream TEXT NOT NULL,
    trip   INTEGER NOT NULL REFERENCES trips,
    PRIMARY KEY (unit, stream)
) STRICT, WITHOUT ROWID;

CREATE TABLE trip_drivers (
    trip   INTEGER NOT NULL REFERENCES trips,
    driver TEXT NOT NULL,
    at_ms  INTEGER NOT NULL,  -- here and below, since the trip's first cycle
    PRIMARY KEY (trip, driver)
) STRICT, WITHOUT ROWID;
CREATE INDEX trips_of_driver ON trip_drivers (driver);

CREATE TABLE trip_findings (
    trip     INTEGER NOT NULL REFERENCES trips,
    kind     TEXT NOT NULL,
    at_ms    INTEGER NOT NULL,
    until_ms INTEGER NOT NULL,
    sentence TEXT NOT NULL,
    PRIMARY KEY (trip, kind, at_ms)
) STRICT, WITHOUT ROWID;
CREATE INDEX trips_with_finding ON trip_findings (kind);

CREATE TABLE trip_notes (
    id         INTEGER PRIMARY KEY,
    trip       INTEGER NOT NULL REFERENCES trips,
    written_ms INTEGER NOT NULL,
    author     TEXT NOT NULL,
    at_ms      INTEGER,  -- the moment that it is about, if any
    text       TEXT NOT NULL
) STRICT;
CREATE INDEX notes_of_trip ON trip_notes (trip);

-- One row for each approach to a signal on which the driver was warned or braked.
CREATE TABLE signal_warnings (
    trip        INTEGER NOT NULL REFERENCES trips,
    at_ms       INTEGER NOT NULL,
    signal      TEXT NOT NULL,  -- its name, which need not be unique
    next_signal TEXT NOT NULL,  -- the id of the one that the train was approaching
    braked      INTEGER NOT NULL,
    lat         REAL,
    lon         REAL,
    PRIMARY KEY (trip, at_ms)
) STRICT, WITHOUT ROWID;

-- How often trains passed through each square of 200 m, and how often without a link or a fix.
CREATE TABLE coverage (
    day      INTEGER NOT NULL,  -- since 1970, in UTC
    square   INTEGER NOT NULL,
    lat      REAL NOT NULL,     -- a place on the track within it
    lon      REAL NOT NULL,
    passages INTEGER NOT NULL,
    no_link  INTEGER NOT NULL,
    no_gnss  INTEGER NOT NULL,
    PRIMARY KEY (day, square)
) STRICT, WITHOUT ROWID;
