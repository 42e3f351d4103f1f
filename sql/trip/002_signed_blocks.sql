-- The signed blocks are the record. The other tables repeat part of it for reading, and `trip verify` checks
-- that they do so truly. A log without blocks is one of version 1. docs/recorder.md explains the columns.

CREATE TABLE blocks (
    id    INTEGER PRIMARY KEY,  -- from 0
    bytes BLOB NOT NULL
) STRICT;

CREATE TABLE settings (
    id   INTEGER PRIMARY KEY,
    json TEXT NOT NULL
) STRICT;

ALTER TABLE trip ADD COLUMN epoch TEXT;
ALTER TABLE trip ADD COLUMN driver TEXT;
ALTER TABLE trip ADD COLUMN key TEXT;

ALTER TABLE events ADD COLUMN train_speed_kmh REAL;  -- as speed_kmh it would make old joins with samples ambiguous
ALTER TABLE events ADD COLUMN margin_m REAL;
ALTER TABLE events ADD COLUMN countdown_s REAL;
ALTER TABLE events ADD COLUMN aspect_age_s REAL;
