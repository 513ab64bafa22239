"""The robust method's evidence for every area of a source."""

from weakref import WeakKeyDictionary

import numpy as np

from phasewatch.detection.evidence import Evidence
from phasewatch.detection.robust.flatness import flat_rows, held_down
from phasewatch.detection.robust.pooling import pooled
from phasewatch.detection.robust.screening import screen
from phasewatch.detection.robust.trend import daily_trend
from phasewatch.detection.robust.weekly import weekly_trend
from phasewatch.series import WEEK, SeriesSet
from phasewatch.threads import LARGE, THREADS, shared_map
from phasewatch.windows import lagged, ratio, row_numbers, window_mean

# The evidence does not depend on the sensitivity, so it is kept for as long as its series is.
_KEPT: WeakKeyDictionary[SeriesSet, dict[bool, Evidence]] = WeakKeyDictionary()


def robust_evidence(series: SeriesSet, pooling: bool) -> Evidence:
    # No row depends on a later one, so every as-of date can share the whole series' evidence.
    whole = series.cut_from or series
    kept = _KEPT.setdefault(whole, {})
    if pooling not in kept:
        kept[pooling] = _compute(whole, pooling)
    return kept[pooling].part(np.s_[: len(series.dates)])


def _compute(series: SeriesSet, pooling: bool) -> Evidence:
    size, areas = series.counts.size, len(series.areas)
    blocks = np.array_split(np.arange(areas), min(THREADS, areas) if size >= LARGE else 1)
    parts = shared_map(lambda block: _of_each_area(series.take(block.tolist())), blocks, size)
    arrays = {name: np.hstack([part.pop(name) for part in parts]) for name in list(parts[0])}
    llr, borrowed = arrays.pop("llr"), None
    if pooling and areas > 1:
        llr, borrowed = pooled(llr, np.isin(series.areas, list(series.totals)), series.periods(WEEK))
    llr = held_down(llr, arrays.pop("flat"), arrays.pop("young"), series.step_days)
    return Evidence(
        **arrays, llr=llr, settled=np.broadcast_to(row_numbers(llr), llr.shape), borrowed=borrowed
    )


def _of_each_area(series: SeriesSet) -> dict[str, np.ndarray]:
    """All that does not depend on the other areas."""
    screened = screen(series)
    if series.step_days == 1:
        trend = daily_trend(screened, accumulates=series.indicator.kind != "level")
    else:
        trend = weekly_trend(screened)
    smoothed = window_mean(trend.filled, series.periods(WEEK) - 1)
    before = lagged(smoothed, 1)
    flat, young = flat_rows(smoothed, trend.noise, screened.stopped, series)
    return {
        "repaired": trend.used,
        "smoothed": smoothed,
        "growth_rate": ratio(smoothed, before, (smoothed > 0) & (before > 0)),
        "llr": trend.llr,
        "notes": screened.notes | trend.notes,
        "no_data": screened.no_data,
        "too_few": screened.too_few,
        "restart": screened.stopped,
        "flat": flat,
        "young": young,
    }
