-- What a trackside unit keeps for the archive. Each run of the unit is a stream of its own, so that a file
-- which is restored or copied never gives a new record an old one's number.

CREATE TABLE streams (
    id       INTEGER PRIMARY KEY,
    stream   INTEGER NOT NULL UNIQUE,
    records  INTEGER NOT NULL DEFAULT 0,
    archived INTEGER NOT NULL DEFAULT 0  -- as far as the unit knows
) STRICT;

CREATE TABLE records (
    bytes_so_far INTEGER PRIMARY KEY,  -- of all that was ever kept, this record included
    stream       INTEGER NOT NULL,
    number       INTEGER NOT NULL,
    kind         INTEGER NOT NULL,
    at_ms        INTEGER NOT NULL,
    payload      BLOB NOT NULL,
    UNIQUE (stream, number)
) STRICT;
