-- Relay interlockings and what their relays did. docs/station-pages.md explains the columns.

CREATE TABLE stations (
    id            INTEGER PRIMARY KEY,
    name          TEXT NOT NULL UNIQUE COLLATE NOCASE,
    last_event_ms INTEGER
) STRICT;

-- A new one only when it differs, so that a past period is drawn with the circuits of its time.
CREATE TABLE station_descriptions (
    id      INTEGER PRIMARY KEY,
    station INTEGER NOT NULL REFERENCES stations,
    from_ms INTEGER NOT NULL,
    unit    TEXT NOT NULL,
    payload BLOB NOT NULL  -- the record as it came
) STRICT;
CREATE INDEX descriptions_of_station ON station_descriptions (station, id);

-- Whatever has had an event: buttons and the replica's own variables too.
CREATE TABLE relays (
    id      INTEGER PRIMARY KEY,
    station INTEGER NOT NULL REFERENCES stations,
    name    TEXT NOT NULL COLLATE NOCASE,
    UNIQUE (station, name)
) STRICT;

-- Each relay's events lie together, so that reading its day touches a few pages however large the table is.
CREATE TABLE older_relay_events (
    relay      INTEGER NOT NULL,
    witness    INTEGER NOT NULL,  -- 0 seen, 1 expected
    at_ms      INTEGER NOT NULL,  -- UTC, since 1970, by the unit's or the logger's clock
    turn       INTEGER NOT NULL,  -- orders those with the same time, from 0
    state      INTEGER NOT NULL,  -- 0 unknown, 1 down, 2 up
    pick_up_ms INTEGER,
    PRIMARY KEY (relay, witness, at_ms, turn)
) STRICT, WITHOUT ROWID;

-- But writing there touches a page for each relay, so events gather here and move over many at a time.
CREATE TABLE newer_relay_events (
    relay      INTEGER NOT NULL,
    witness    INTEGER NOT NULL,
    at_ms      INTEGER NOT NULL,
    turn       INTEGER NOT NULL,
    state      INTEGER NOT NULL,
    pick_up_ms INTEGER,
    PRIMARY KEY (relay, witness, at_ms, turn)
) STRICT, WITHOUT ROWID;

CREATE VIEW relay_events AS SELECT * FROM older_relay_events UNION ALL SELECT * FROM newer_relay_events;
