"""A series that has stayed within its own noise for months is not growing, whatever single reports show."""

import numpy as np

from phasewatch.series import WEEK, Bools, Floats, SeriesSet
from phasewatch.windows import rows_since, window_max, window_mean

# A shorter look back takes the troughs of real waves for flat, and delays their calls.
FLAT_DAYS = {"day": 112, "week": 140}
# A young series counts as flat only once this daily growth would have taken it out of its band.
SLOW_GROWTH = 0.012
# The band that weekly means stay in: this many standard errors, and at least this log ratio.
BAND_ERRORS, LEAST_BAND = 7.0, 0.1
# The most that a flat day counts for growth: enough to take both statistics to "controlled".
FLAT_EVIDENCE = -0.6


def held_down_while_flat(
    llr: Floats, smoothed: Floats, noise: Floats, stopped: Bools, series: SeriesSet
) -> Floats:
    """`noise` is the standard deviation of one report's logarithm."""
    rows, per_week = series.periods(FLAT_DAYS[series.period]), series.periods(WEEK)
    height = np.log(smoothed, out=np.full(llr.shape, np.nan, dtype=np.float32), where=smoothed > 0)
    # Until a week is full, its mean shows the weekday pattern.
    age = rows_since(stopped)
    height[age < per_week] = np.nan
    spread = window_max(height, rows - 1) + window_max(-height, rows - 1)
    usual_noise = window_mean(noise.astype(np.float32), rows - 1)
    band = np.maximum(BAND_ERRORS / np.sqrt(per_week) * usual_noise, LEAST_BAND)
    flat = spread < band
    held = np.minimum(llr, FLAT_EVIDENCE * series.step_days, out=llr.copy(), where=flat)
    held[flat & (SLOW_GROWTH * series.step_days * (age - per_week) < band)] = 0
    return held
