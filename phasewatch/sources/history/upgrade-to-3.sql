-- Format 3 records signals and jobs. The new columns are NULL in older rows.

-- What sets a run's job apart from the others that share the history, as JSON.
ALTER TABLE runs ADD COLUMN job TEXT;

ALTER TABLE area_calls ADD COLUMN signal INTEGER;

-- An address's path may hold a secret.
UPDATE series SET latest_source = concealed(latest_source);
UPDATE checks SET source = concealed(source);
UPDATE runs SET command = without_secrets(command);
UPDATE OR IGNORE notices SET subject = without_secrets(subject), message = without_secrets(message);

DROP VIEW calls;
CREATE VIEW calls AS
SELECT run, recorded_at, day, source, indicator, settings, simulated, area, last_date AS date,
    phase, since, trend, p_growing, count, previous_phase, cause, activity, is_record, signal
FROM area_calls
JOIN checks ON checks.id = checked
JOIN runs ON runs.id = run
JOIN series ON series.id = checks.series;
