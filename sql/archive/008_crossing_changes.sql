-- What level crossings have told the trains. docs/gateway.md explains the columns.

CREATE TABLE crossing_changes (
    telegram INTEGER NOT NULL REFERENCES telegrams,
    slot     INTEGER NOT NULL,
    crossing TEXT,
    state    TEXT NOT NULL,
    PRIMARY KEY (telegram, slot)
) STRICT, WITHOUT ROWID;
CREATE INDEX changes_of_crossing ON crossing_changes (crossing, telegram);
