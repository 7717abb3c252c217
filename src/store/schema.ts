/** The file format. A released step is never edited: a change is one more step, with a test from the old fixture. */
export const APPLICATION_ID = 0x4d534b57; // "MSKW"

export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE events (
    seq INTEGER PRIMARY KEY,
    time_ms INTEGER NOT NULL,
    transmitter TEXT NOT NULL,
    alarm TEXT NOT NULL,
    type TEXT NOT NULL,
    severity TEXT NOT NULL,
    raised_seq INTEGER,
    json TEXT NOT NULL
  );
  CREATE INDEX events_by_time ON events (time_ms);
  CREATE INDEX events_by_occurrence ON events (raised_seq);
  CREATE TABLE outbox (
    destination TEXT NOT NULL,
    seq INTEGER NOT NULL,
    PRIMARY KEY (destination, seq)
  ) WITHOUT ROWID;
  -- Alarm records, maintenance windows and notes, each under a prefix of its own.
  CREATE TABLE state (key TEXT PRIMARY KEY, json TEXT NOT NULL) WITHOUT ROWID;
  CREATE TABLE series (
    id INTEGER PRIMARY KEY,
    transmitter TEXT NOT NULL,
    name TEXT NOT NULL,
    unit TEXT NOT NULL,
    current INTEGER NOT NULL,
    UNIQUE (transmitter, name, unit)
  );
  -- Time comes before series, so that a batch touches a few pages and not one for each series.
  CREATE TABLE history (
    step_s INTEGER NOT NULL,
    start_s INTEGER NOT NULL,
    series INTEGER NOT NULL,
    count INTEGER NOT NULL,
    min REAL NOT NULL,
    max REAL NOT NULL,
    sum REAL NOT NULL,
    PRIMARY KEY (step_s, start_s, series)
  ) WITHOUT ROWID;
  -- Each hour that the daemon ran in, numbered as they came. Age is counted in these, never read from the clock.
  CREATE TABLE hours (
    start_s INTEGER PRIMARY KEY,
    ordinal INTEGER NOT NULL UNIQUE,
    finest_s INTEGER NOT NULL,
    last_seq INTEGER NOT NULL
  );
  CREATE TABLE evidence (seq INTEGER PRIMARY KEY, sweeps BLOB NOT NULL, readings BLOB NOT NULL);
  CREATE TABLE traces (
    transmitter TEXT NOT NULL,
    kind TEXT NOT NULL,
    sweep BLOB NOT NULL,
    PRIMARY KEY (transmitter, kind)
  );`,
];
