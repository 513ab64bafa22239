"""Putting dated values on an unbroken grid of days or weeks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import DAILY, WEEK, Calendar
from phasewatch.core.errors import InputError
from phasewatch.core.indicator import Indicator
from phasewatch.core.measure import Kind
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.core.windows import increments

Days = NDArray[np.datetime64]

MOST_CELLS = 20_000_000
LARGEST_VALUE = 1e18
# Nothing is measured this finely, and a ratio to such a value would overflow.
SMALLEST_VALUE = 1e-30


@dataclass(frozen=True)
class Grid:
    """Evenly spaced `dates`, and for each of some days its nearest row and how many days after that it is."""

    dates: pd.DatetimeIndex
    calendar: Calendar
    rows: NDArray[np.intp]
    days_late: NDArray[np.intp]

    def rows_of(self, days: NDArray[np.integer], series: NDArray[np.integer]) -> NDArray[np.intp]:
        """The rows of some of the days. One that is off the grid yields to a day on it, and moves along."""
        rows = self.rows[days]
        if not self.days_late.any():
            return rows
        rows, late, series = np.broadcast_arrays(rows, self.days_late[days], series)
        slots = series * len(self.dates) + rows
        moved = rows + np.sign(late) * np.isin(slots, slots[late == 0])
        return np.clip(moved, 0, len(self.dates) - 1)


def time_grid(days: Days, events: bool = False, until: np.datetime64 | None = None) -> Grid:
    """A weekly series may be reported some days off its usual weekday, as around holidays.

    The dates of single `events` are daily however sparse they are, unless all fall on one weekday.
    The grid runs on to `until`, if that is later.
    """
    numbers = days.astype("datetime64[D]").astype(np.int64)
    distinct = np.unique(numbers)
    gaps = np.diff(distinct)
    usual_gap = np.quantile(gaps, 0.25, method="lower") if len(gaps) else 1
    if events:
        usual_gap = WEEK if len(gaps) > 2 and not (gaps % WEEK).any() else 1
    if usual_gap > WEEK + 2:
        raise too_seldom("monthly" if 28 <= usual_gap <= 31 else f"{usual_gap:,} or more days apart")
    step, snapped = 1, numbers
    if usual_gap >= WEEK - 2:
        weekday = np.bincount(distinct % WEEK).argmax()
        nearest = numbers + (weekday - numbers + 3) % WEEK - 3
        if len(distinct) - len(np.unique(nearest)) <= max(len(distinct) // 10, 1):
            step, snapped = WEEK, nearest
    last = snapped.max() if until is None else max(snapped.max(), until.astype(np.int64))
    dates = np.arange(snapped.min(), last + 1, step).astype("datetime64[D]").astype("datetime64[s]")
    calendar = Calendar.of_weeks(pd.Timestamp(dates[0])) if step == WEEK else DAILY
    return Grid(pd.DatetimeIndex(dates), calendar, (snapped - snapped.min()) // step, numbers - snapped)


def is_often_enough(days: Days) -> bool:
    """Whether those of the days that are known are daily or weekly."""
    try:
        return not np.isnat(days).all() and bool(time_grid(days[~np.isnat(days)]))
    except InputError:
        return False


def too_seldom(how: str) -> InputError:
    return InputError(
        f"The dates are {how}. Only daily and weekly series can be analysed, not months or years."
    )


def empty_grid(dates: int, areas: int, most_cells: int = MOST_CELLS) -> Floats:
    if dates * areas > most_cells:
        raise InputError(
            f"{areas:,} areas by {dates:,} dates is past the limit of {most_cells:,} values. "
            "Split the data, or check the area column and look for a mistyped year."
        )
    return np.full((dates, areas), np.nan)


def as_series(
    dates: pd.DatetimeIndex,
    calendar: Calendar,
    areas: list[str],
    values: Floats,
    indicator: Indicator,
    origin: Origin,
    restarts: Sequence[date] = (),
) -> SeriesSet:
    """The series of `values` as published, with a running total turned into its increments."""
    size = np.abs(values)
    absurd = (size > LARGEST_VALUE) | ((size < SMALLEST_VALUE) & (size > 0))
    if absurd.any():
        row, column = np.argwhere(absurd)[0]
        raise InputError(
            f"The value {values[row, column]:g} for {areas[column]} on {dates[row].date()} cannot be a "
            "measurement. Correct it, or leave it empty."
        )
    counts = as_counts(values, dates, indicator.measure.kind, restarts)
    return SeriesSet(dates, tuple(areas), counts, calendar, indicator, origin)


def as_counts(values: Floats, dates: pd.DatetimeIndex, kind: Kind, restarts: Sequence[date]) -> Floats:
    if kind != "cumulative":
        return values
    first, *later = np.split(values, dates.searchsorted(pd.DatetimeIndex(restarts)))
    return np.concatenate(
        [increments(first), *(increments(np.insert(one, 0, 0, axis=0))[1:] for one in later)]
    )
