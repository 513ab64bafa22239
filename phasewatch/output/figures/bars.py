"""Geometry for a chart of what was reported, as bars, against what was expected."""

from dataclasses import dataclass

import numpy as np

from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.disclosure import Mask
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import Period
from phasewatch.output.figures import drawings
from phasewatch.output.wording.numbers import amount

WIDTH, HEIGHT = 440, 130
LEFT, RIGHT, TOP, BOTTOM = 46, 436, 8, 110
PERIODS_SHOWN = {Period.DAY: 56, Period.WEEK: 40, Period.MONTH: 24}
# The share of its period that a bar fills.
FILLED = 0.8


@dataclass(frozen=True)
class Bars:
    """Paths and marks in a box of `WIDTH` by `HEIGHT`. `usual` is the area up to the upper limit.

    `small` are the hidden counts, which are hollow and all reach the bound that they are below.
    """

    ordinary: str
    in_signal: str
    small: str
    small_in_signal: str
    missing: str
    expected: str
    usual: str
    values: list[drawings.Mark]
    dates: list[drawings.Mark]


def bars(chosen: Chosen, column: int, mask: Mask | None = None) -> Bars:
    series, scan, mask = chosen.series, chosen.scan, mask or Mask.none(chosen.series)
    rows = slice(-PERIODS_SHOWN[series.calendar.period], None)
    counts, signal = mask.drawn(series.counts[:, column], column)[rows], scan.signal[rows, column]
    is_small, expected, limit = (
        mask.small[rows, column],
        scan.expected[rows, column],
        scan.upper_limit[rows, column],
    )
    counts = np.where(is_small, mask.below, counts)
    if mask.hidden[:, column].any():
        # A low limit would tell which count made a signal, and a low mean moves with each case.
        expected, limit = (np.where(one < mask.below, np.nan, one) for one in (expected, limit))
    # An even top keeps the middle of a small count's axis whole.
    highest = np.nanmax([0, *counts, *expected])
    top = drawings.round_top(highest)
    top = 2 * np.ceil(max(top, 4) / 2) if series.measure.is_count else top
    edges = np.linspace(LEFT, RIGHT, len(counts) + 1)
    width = FILLED * (edges[1] - edges[0])
    lefts = edges[:-1] + (1 - FILLED) / 2 * (edges[1] - edges[0])

    def y(values: Floats) -> Floats:
        return BOTTOM - (BOTTOM - TOP) * np.clip(values / top, 0, 1)

    def columns(values: Floats, shown: Bools, lefts: Floats = lefts, width: float = width) -> str:
        tops = zip(lefts[shown], y(values)[shown], strict=True)
        return "".join(f"M{left:.1f},{BOTTOM}V{up:.1f}h{width:.1f}V{BOTTOM}Z" for left, up in tops)

    steps = zip(edges[:-1], edges[1:], y(expected), strict=True)
    return Bars(
        ordinary=columns(counts, (counts > 0) & ~is_small & ~signal),
        in_signal=columns(counts, (counts > 0) & ~is_small & signal),
        small=columns(counts, is_small & ~signal),
        small_in_signal=columns(counts, is_small & signal),
        missing="".join(
            f"M{left:.1f},{BOTTOM - 4}l{width:.1f},4m0,-4l{-width:.1f},4" for left in lefts[np.isnan(counts)]
        ),
        expected="".join(f"M{left:.1f},{up:.1f}H{right:.1f}" for left, right, up in steps if up == up),
        usual=columns(limit, limit > 0, edges[:-1], width / FILLED + 0.1),
        values=[
            drawings.Mark(amount(at, series.indicator), float(y(np.array(at)))) for at in (0, top / 2, top)
        ],
        dates=[
            drawings.Mark(label, round(LEFT + (RIGHT - LEFT) * share / 100, 1))
            for share, label in drawings.ticks(series.ends[rows], 5)
            if share < 88
        ],
    )
