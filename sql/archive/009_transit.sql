-- In a cluster: the changes that this gateway has taken for other depots, until their archives have them.

CREATE TABLE transit (
    depot       TEXT NOT NULL,
    number      INTEGER NOT NULL,  -- consecutive for each depot
    received_ms INTEGER NOT NULL,
    bytes       BLOB NOT NULL,
    PRIMARY KEY (depot, number)
) STRICT;

-- A change that comes from another gateway may be older than those that are stored.
CREATE INDEX telegrams_in_time ON telegrams (unit, kind, received_ms);
