-- Format 3 records signals. The new column is NULL in older rows.

ALTER TABLE area_calls ADD COLUMN signal INTEGER;

DROP VIEW calls;
CREATE VIEW calls AS
SELECT run, recorded_at, day, source, indicator, settings, simulated, area, last_date AS date,
    phase, since, trend, p_growing, count, previous_phase, cause, activity, is_record, signal
FROM area_calls
JOIN checks ON checks.id = checked
JOIN runs ON runs.id = run
JOIN series ON series.id = checks.series;
