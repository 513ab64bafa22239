-- Format 2 records what `watch --alert` compares. The new columns of area_calls are NULL in older rows.

-- What the run watched for, with spaces between.
ALTER TABLE checks ADD COLUMN alerts TEXT NOT NULL DEFAULT 'phase';

ALTER TABLE area_calls ADD COLUMN activity TEXT;
ALTER TABLE area_calls ADD COLUMN is_record INTEGER;

DROP VIEW calls;
CREATE VIEW calls AS
SELECT run, recorded_at, day, source, indicator, settings, simulated, area, last_date AS date,
    phase, since, trend, p_growing, count, previous_phase, cause, activity, is_record
FROM area_calls
JOIN checks ON checks.id = checked
JOIN runs ON runs.id = run
JOIN series ON series.id = checks.series;
