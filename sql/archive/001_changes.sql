-- What a gateway has seen change. docs/gateway.md explains the columns.

CREATE TABLE telegrams (
    id          INTEGER PRIMARY KEY,
    received_ms INTEGER NOT NULL,  -- UTC, since 1970, by the gateway's clock
    unit        TEXT NOT NULL,
    kind        TEXT NOT NULL,
    line        TEXT NOT NULL,     -- the fingerprint
    epoch       TEXT NOT NULL,
    sequence    INTEGER NOT NULL,
    authentic   INTEGER,           -- null if the gateway does not know the unit's key
    bytes       BLOB NOT NULL,     -- as signed
    UNIQUE (unit, epoch, sequence)
) STRICT;
CREATE INDEX telegrams_of_unit ON telegrams (unit, kind, id);

CREATE TABLE signal_changes (
    telegram  INTEGER NOT NULL REFERENCES telegrams,
    slot      INTEGER NOT NULL,  -- its place in the telegram, from 0
    signal    TEXT,              -- null if the gateway does not know the line
    aspect    TEXT NOT NULL,
    speed_kmh REAL,
    PRIMARY KEY (telegram, slot)
) STRICT, WITHOUT ROWID;
CREATE INDEX changes_of_signal ON signal_changes (signal, telegram);

CREATE TABLE point_changes (
    telegram INTEGER NOT NULL REFERENCES telegrams,
    slot     INTEGER NOT NULL,
    point    TEXT,
    position TEXT NOT NULL,
    PRIMARY KEY (telegram, slot)
) STRICT, WITHOUT ROWID;
CREATE INDEX changes_of_point ON point_changes (point, telegram);

CREATE TABLE order_changes (
    id        INTEGER PRIMARY KEY,
    telegram  INTEGER NOT NULL REFERENCES telegrams,
    number    INTEGER NOT NULL,
    change    TEXT NOT NULL,  -- 'issued' or 'lifted'
    kind      TEXT NOT NULL,
    speed_kmh REAL,
    train     TEXT,
    zone      TEXT NOT NULL,  -- JSON
    reason    TEXT NOT NULL
) STRICT;

-- Telegrams that were forwarded but could not be stored.
CREATE TABLE gaps (
    id        INTEGER PRIMARY KEY,
    from_ms   INTEGER NOT NULL,
    to_ms     INTEGER NOT NULL,
    telegrams INTEGER NOT NULL
) STRICT;
