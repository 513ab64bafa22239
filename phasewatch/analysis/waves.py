"""When the latest wave reached each area."""

from datetime import date
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from phasewatch.analysis.run import Run
from phasewatch.analysis.spans import find_spans
from phasewatch.core.arrays import Floats
from phasewatch.core.phases import Calls, Phase

# A wave is a rise by at least this much in the share of areas that are growing.
LEAST_RISE = 0.2


def wave_starts(run: Run) -> dict[str, date | None]:
    """The areas, less the totals, in the order in which the latest wave reached them."""
    series, parts = run.series, run.series.is_counted
    rows = latest_wave_starts(run.tracks["bllr"].calls[:, parts])
    starts = zip(compress(series.areas, parts), rows.tolist(), strict=True)
    in_order = sorted(starts, key=lambda start: (start[1] < 0, start[1]))
    return {area: series.ends[row].date() if row >= 0 else None for area, row in in_order}


def latest_wave_starts(calls: Calls) -> NDArray[np.intp]:
    """For each area, the first row of its longest growing phase since the last lull; −1 if it has none."""
    lull, spans = _last_lull((calls == Phase.GROWING.code).mean(axis=1)), find_spans(calls)
    within = np.flatnonzero((spans.phase == Phase.GROWING) & (spans.last > lull))
    # Shortest first, so that an area's longest phase is the one that stays.
    within = within[np.argsort((spans.last - np.maximum(spans.first, lull))[within], kind="stable")]
    starts = np.full(calls.shape[1], -1)
    starts[spans.column[within]] = spans.first[within]
    return starts


def _last_lull(share: Floats) -> int:
    """The row with the fewest areas growing, between the latest wave and the one before it."""
    back = share[::-1]
    risen = np.flatnonzero(np.maximum.accumulate(back) - back >= LEAST_RISE)
    if not len(risen):
        return -1
    before = back[risen[0] :]
    earlier_wave = np.flatnonzero(before - np.minimum.accumulate(before) >= LEAST_RISE)
    return int(len(share) - 1 - risen[0] - before[: earlier_wave[0] if len(earlier_wave) else None].argmin())
