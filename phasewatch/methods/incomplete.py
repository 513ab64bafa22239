"""Whether a period looked unfinished when it was the last, judged from the series up to it."""

import numpy as np
import pandas as pd

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import lagged, ratio

# Below this, a halving may be chance.
LEAST_CASES = 20
# Areas drop together if this share of them fall, among at least so many that are large enough to tell.
NEARLY_ALL, LEAST_AREAS = 0.8, 5
# On the log scale, how far the typical area's change must lie below what was to be expected.
SUDDEN_DROP = 0.25
# The last spans may be unfinished, and so many before them show what change was to be expected.
UNFINISHED_SPANS, COMPARED_SPANS = 3, 3
# This keeps the logarithm of a fall to zero finite.
LEAST_RATIO = 0.02


def last_period_looks_incomplete(series: SeriesSet) -> Bools:
    """For each area: well under half of what the same period of the two spans before suggests."""
    span = series.calendar.per_span
    if not series.measure.is_count or len(series.dates) <= 2 * span:
        return np.zeros(len(series.areas), dtype=bool)
    rows = [-1, -1 - span, -1 - 2 * span]
    return _falls_short(*series.counts[rows] / series.covered[rows])


def spans_that_fell_short(series: SeriesSet) -> Bools:
    """Shape (dates, areas): the weeks or months of a count that looked incomplete when they were the last."""
    if not series.measure.is_count or series.calendar.is_daily:
        return np.zeros(series.counts.shape, dtype=bool)
    counts = series.as_if_whole(series.counts)
    return _falls_short(counts, lagged(counts, 1), lagged(counts, 2))


def shared_drops(series: SeriesSet) -> Bools:
    """By date, whether nearly all areas had just dropped together, with no release to say why.

    That is how late reports look, but also how a national wave can end.
    """
    # A share or a rate lacks the late part of its denominator too.
    is_explained = series.releases or series.publishers_nowcast is not None
    if is_explained or not series.measure.scales_with_coverage or len(series.areas) < LEAST_AREAS:
        return np.zeros(len(series.dates), dtype=bool)
    return _shared_drops(series.alone)


@remembered
def _shared_drops(series: SeriesSet) -> Bools:
    span, counts = series.calendar.per_span, series.as_if_whole(series.counts).astype(np.float32)
    before, least = lagged(counts, span), LEAST_CASES / 2 if series.measure.is_count else 0
    tells = (counts >= 0) & (before > least) & ~series.is_total
    ratios, telling = np.sort(ratio(counts, before, tells), axis=1), tells.sum(axis=1)
    # The areas that cannot tell are sorted last.
    median = np.where(telling >= LEAST_AREAS, ratios[np.arange(len(ratios)), telling // 2], np.nan)
    typical = pd.Series(np.log(np.maximum(median, LEAST_RATIO)))
    earlier = typical.shift(UNFINISHED_SPANS * span).rolling(COMPARED_SPANS * span, 1).median()
    worst = typical.shift(span).rolling((UNFINISHED_SPANS + COMPARED_SPANS - 1) * span, 1).min()
    # A fall that was already under way is expected to go on, and the newest period lacks the most reports.
    is_sudden = (typical <= earlier.clip(upper=0) - SUDDEN_DROP) & (typical <= worst)
    return is_sudden.to_numpy() & ((ratios < 1).sum(axis=1) >= NEARLY_ALL * telling)


def _falls_short(last: Floats, before: Floats, earlier: Floats) -> Bools:
    # A fall that was already under way is expected to go on.
    expected = before * np.fmin(before / np.fmax(earlier, 1), 1)
    return (expected >= LEAST_CASES) & (last >= 0) & (last < expected / 2 - np.sqrt(np.abs(expected)))
