"""Whether a series' last periods are probably still being filled in, judged from the series alone."""

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import WEEK
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import lagged, ratio, rows_since

# Below this, a halving may be chance.
LEAST_CASES = 20
# Areas drop together if this share of them fall, among at least so many that are large enough to tell.
NEARLY_ALL, LEAST_AREAS = 0.8, 5
# On the log scale, how far the last week-on-week change must lie below those before it. An earlier period
# is taken to be unfinished too while it lies below them by the second figure.
SUDDEN_DROP, SLIGHT_DROP = 0.25, 0.05
# The last weeks may be unfinished, and so many before them show what change was to be expected.
UNFINISHED_WEEKS, COMPARED_WEEKS = 3, 3
# No area is taken to be later than this many times the typical one, or to have less of its reports.
MOST_LATENESS, LEAST_SHARE = 2, 0.02


def last_period_looks_incomplete(series: SeriesSet) -> Bools:
    """For each area: well under half of what the same weekday of the two weeks before suggests."""
    week = series.calendar.per_span
    if not series.measure.is_count or len(series.dates) <= 2 * week:
        return np.zeros(len(series.areas), dtype=bool)
    return _falls_short(*series.counts[[-1, -1 - week, -1 - 2 * week]])


def shared_shortfall(series: SeriesSet) -> Floats | None:
    """If nearly all areas drop together at the end: by how much, in logarithms of shape (last dates, areas).

    Outbreaks turn gradually and at different times, while late reports are missing everywhere at once.
    """
    # A positivity lacks the late tests too, and a replay from later counts lacks nothing.
    if series.tests is not None or (series.is_replay and not series.releases):
        return None
    week = series.calendar.per_span
    counts = series.counts[-(UNFINISHED_WEEKS + COMPARED_WEEKS + 1) * week :]
    before, least = lagged(counts, week), 0 if not series.measure.is_count else LEAST_CASES / 2
    changes = np.log(np.maximum(ratio(counts, before, (counts >= 0) & (before > least)), LEAST_SHARE))
    telling = changes[:, series.is_counted]
    has_enough = np.isfinite(telling).sum(axis=1) >= LEAST_AREAS
    finished = has_enough[: -UNFINISHED_WEEKS * week].sum()
    if not has_enough[-1] or not finished:
        return None
    typical = np.nanmedian(telling[has_enough], axis=1)
    earlier = np.median(typical[:finished])
    # A fall that was already under way is expected to go on.
    drops = min(earlier, 0) - typical
    # The newest period lacks the most reports.
    is_sudden = drops[-1] >= drops[:-week].max(initial=SUDDEN_DROP)
    if not is_sudden or np.nanquantile(telling[-1], NEARLY_ALL) >= 0:
        return None
    # A rise may have gone on behind the missing reports, or have ended, so half of it is assumed.
    expected = min(earlier, earlier / 2)
    shortfall = expected - typical[-rows_since(drops < SLIGHT_DROP)[-1] :]
    # Some areas report more promptly than others.
    lateness = np.clip(np.nan_to_num((expected - changes[-1]) / shortfall[-1], nan=1), 0, MOST_LATENESS)
    # Each period was compared with the one a week before, which may itself be short.
    for row in range(week, len(shortfall)):
        shortfall[row] += shortfall[row - week]
    return np.minimum(np.outer(shortfall, lateness), -np.log(LEAST_SHARE))


def weeks_that_fell_short(series: SeriesSet) -> Bools:
    """Shape (dates, areas): the weeks of a weekly count that looked incomplete when they were the last."""
    counts = series.counts
    if not series.measure.is_count or series.step_days != WEEK:
        return np.zeros(counts.shape, dtype=bool)
    return _falls_short(counts, lagged(counts, 1), lagged(counts, 2))


def _falls_short(last: Floats, before: Floats, earlier: Floats) -> Bools:
    # A fall that was already under way is expected to go on.
    expected = before * np.fmin(before / np.fmax(earlier, 1), 1)
    return (expected >= LEAST_CASES) & (last >= 0) & (last < expected / 2 - np.sqrt(np.abs(expected)))
