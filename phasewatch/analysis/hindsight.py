"""The phases that a series shows in hindsight, and how well day-by-day calls matched them."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import DAYS_PER_YEAR
from phasewatch.core.phases import Calls, Phase, is_call
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import carried_forward, rows_since, window_mean
from phasewatch.methods.corrections import without_corrections

SMOOTHING_DAYS = (7, 15)
SWING = np.log(2)


@dataclass(frozen=True)
class TruePhases:
    """Parallel arrays. A phase runs from the row `first` up to, but not including, `stop`."""

    column: NDArray[np.intp]
    first: NDArray[np.intp]
    stop: NDArray[np.intp]
    phase: Calls

    def __len__(self) -> int:
        return len(self.phase)


@dataclass(frozen=True)
class Score:
    phases: int
    delay_days: float
    false_per_area_year: float


def hindsight_phases(series: SeriesSet, start: date | None = None, end: date | None = None) -> TruePhases:
    """From each turning point to the next, inside `start` and `end` and with no long gap in the data."""
    column, row, phase = _turning_points(_smooth_height(series))
    gap = rows_since(~np.isnan(series.counts)) > series.calendar.longest_silence
    gaps_so_far = np.cumsum(gap, axis=0, dtype=np.int32)[row, column]
    keep = (column[1:] == column[:-1]) & (gaps_so_far[1:] == gaps_so_far[:-1]) & ~gap[row, column][:-1]
    if start:
        keep &= row[:-1] >= series.dates.searchsorted(pd.Timestamp(start))
    if end:
        keep &= row[1:] <= series.dates.searchsorted(pd.Timestamp(end))
    return TruePhases(column[:-1][keep], row[:-1][keep], row[1:][keep], phase[:-1][keep].astype(np.int8))


def score(calls: Calls, phases: TruePhases, step_days: float) -> Score:
    """Where no call is made, the last one stands."""
    called = is_call(calls)
    standing = carried_forward(np.where(called, calls, Phase.NO_DATA.code), called)
    # Every row of every phase, end to end.
    lengths = phases.stop - phases.first
    begins = np.cumsum(lengths) - lengths
    span = np.repeat(np.arange(len(lengths)), lengths)
    elapsed = np.arange(len(span)) - begins[span]
    right = standing[phases.first[span] + elapsed, phases.column[span]] == phases.phase[span]
    delays = np.minimum.reduceat(np.where(right, elapsed, lengths[span]), begins)
    false_switches = np.count_nonzero(right[:-1] & ~right[1:] & (elapsed[1:] > 0))
    years = len(span) * step_days / DAYS_PER_YEAR
    return Score(len(lengths), float(delays.mean()) * step_days, false_switches / years)


def false_rates_by_area(calls: Calls, phases: TruePhases, step_days: float) -> list[float]:
    """False switches a year, for each area that has a phase to score."""
    rates = []
    for column in np.unique(phases.column):
        own = phases.column == column
        alone = TruePhases(0 * phases.column[own], phases.first[own], phases.stop[own], phases.phase[own])
        rates.append(score(calls[:, [column]], alone, step_days).false_per_area_year)
    return rates


def _smooth_height(series: SeriesSet) -> Floats:
    # The rebound from a glitch in a total would pass for a wave.
    counts = without_corrections(series)[0] if series.measure.is_running_total else series.counts
    level = np.where(counts > 0, counts / series.covered, 0.0)
    if not series.measure.is_count:
        level = level / np.min(level, axis=0, where=level > 0, initial=1)  # A rate may be far below 1.
    for days in SMOOTHING_DAYS:
        half = series.calendar.rows(days) // 2
        level = window_mean(level, half, half)
    return np.log1p(level)


def _turning_points(height: Floats) -> NDArray[np.intp]:
    """Column, row and ensuing phase of each extreme that a swing followed, by area and date."""
    areas = height.shape[1]
    extreme = np.array([height[0], -height[0]])  # The lowest point, and the highest upside down.
    extreme_row, awaited = np.zeros((2, areas), dtype=np.intp), np.ones((2, areas), dtype=bool)
    ensuing, turns = (Phase.GROWING, Phase.CONTROLLED), []
    for row, now in enumerate(np.stack([height, -height], axis=1)):
        further = now < extreme
        extreme[further], extreme_row[further] = now[further], row
        swung = awaited & (now - extreme >= SWING)
        for side, column in np.argwhere(swung).tolist() if swung.any() else ():
            turns.append((column, extreme_row[side, column], ensuing[side]))
            awaited[side, column], awaited[1 - side, column] = False, True
            extreme[1 - side, column], extreme_row[1 - side, column] = now[1 - side, column], row
    return np.array(sorted(turns), dtype=np.intp).reshape(-1, 3).T
