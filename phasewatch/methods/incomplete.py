"""Whether a series' last period is probably still being filled in."""

import numpy as np

from phasewatch.core.series import WEEK, Bools, Floats, SeriesSet
from phasewatch.core.windows import lagged

# Below this, a halving may be chance.
LEAST_CASES = 20


def last_period_looks_incomplete(series: SeriesSet) -> Bools:
    """For each area: well under half of what the same weekday of the two weeks before suggests."""
    week = series.periods(WEEK)
    if series.indicator.kind == "level" or len(series.dates) <= 2 * week:
        return np.zeros(len(series.areas), dtype=bool)
    return _falls_short(*series.counts[[-1, -1 - week, -1 - 2 * week]])


def weeks_that_fell_short(series: SeriesSet) -> Bools:
    """Shape (dates, areas): the weeks of a weekly count that looked incomplete when they were the last."""
    counts = series.counts
    if series.indicator.kind == "level" or series.step_days != WEEK:
        return np.zeros(counts.shape, dtype=bool)
    return _falls_short(counts, lagged(counts, 1), lagged(counts, 2))


def _falls_short(last: Floats, before: Floats, earlier: Floats) -> Bools:
    # A fall that was already under way is expected to go on.
    expected = before * np.fmin(before / np.fmax(earlier, 1), 1)
    return (expected >= LEAST_CASES) & (last >= 0) & (last < expected / 2 - np.sqrt(np.abs(expected)))
