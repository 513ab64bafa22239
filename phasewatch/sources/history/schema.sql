-- Format 1, to which the upgrades are then applied.
-- Dates are ISO text. Rows are only ever added, except that a series follows its file's name and spelling.

CREATE TABLE series (
    id INTEGER PRIMARY KEY,
    latest_source TEXT NOT NULL,
    indicator TEXT NOT NULL,
    reading TEXT NOT NULL  -- JSON: what else makes two series different, such as the level.
);

CREATE TABLE releases (
    id INTEGER PRIMARY KEY,
    series INTEGER NOT NULL REFERENCES series,
    day TEXT NOT NULL,
    last_date TEXT NOT NULL
);

-- What a release changed since the one of its series with the next lower id. NULL withdraws a value.
CREATE TABLE counts (
    release INTEGER NOT NULL REFERENCES releases,
    date TEXT NOT NULL,
    area TEXT NOT NULL,
    value REAL,
    PRIMARY KEY (release, date, area)
) WITHOUT ROWID;

CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    recorded_at TEXT NOT NULL,
    day TEXT NOT NULL,  -- The as-of date, or else the day of the run.
    is_replay INTEGER NOT NULL,
    command TEXT NOT NULL,
    version TEXT NOT NULL
);

-- One series, as one run saw it.
CREATE TABLE checks (
    id INTEGER PRIMARY KEY,
    run INTEGER NOT NULL REFERENCES runs,
    series INTEGER NOT NULL REFERENCES series,
    source TEXT NOT NULL,
    settings TEXT NOT NULL,
    last_date TEXT NOT NULL,
    digest TEXT NOT NULL,  -- Of the counts, to tell later whether they were revised.
    simulated INTEGER NOT NULL,
    every_area INTEGER NOT NULL
);

CREATE TABLE area_calls (
    checked INTEGER NOT NULL REFERENCES checks,
    area TEXT NOT NULL,
    phase TEXT NOT NULL,
    since TEXT,
    trend TEXT,
    p_growing REAL,
    count REAL,
    previous_phase TEXT,
    cause TEXT,  -- NULL unless the phase changed.
    PRIMARY KEY (checked, area)
) WITHOUT ROWID;

CREATE TABLE notices (
    run INTEGER NOT NULL REFERENCES runs,
    subject TEXT NOT NULL,
    message TEXT NOT NULL,
    PRIMARY KEY (run, subject)
) WITHOUT ROWID;

-- For readers: what was said when.
CREATE VIEW calls AS
SELECT run, recorded_at, day, source, indicator, settings, simulated, area, last_date AS date,
    phase, since, trend, p_growing, count, previous_phase, cause
FROM area_calls
JOIN checks ON checks.id = checked
JOIN runs ON runs.id = run
JOIN series ON series.id = checks.series;
