"""Putting dated values on an unbroken grid of days, weeks or months."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from phasewatch.core.areas import ONE_AREA
from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import DAILY, WEEK, Calendar, Period
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.indicator import Indicator
from phasewatch.core.measure import Kind
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.core.windows import increments

Days = NDArray[np.datetime64]

MOST_CELLS = 20_000_000
LARGEST_VALUE = 1e18
# Nothing is measured this finely, and a ratio to such a value would overflow.
SMALLEST_VALUE = 1e-30
# The days between reports. Those of months are furthest apart when each is dated by, say, its first Monday.
MONTHLY_GAPS = range(26, 36)
REFUSED_GAPS = {"fortnights": range(13, 17), "quarters": range(84, 99), "years": range(357, 372)}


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

    The dates of single `events` are daily however sparse they are, unless all fall on one weekday, or all
    begin or end a month.
    The grid runs on to `until`, if that is later.
    """
    numbers = days.astype("datetime64[D]").astype(np.int64)
    distinct = np.unique(numbers)
    gaps = np.diff(distinct)
    usual_gap = np.quantile(gaps, 0.25, method="lower") if len(gaps) else 1
    if events and not (len(gaps) > 2 and _bound_months(pd.DatetimeIndex(days))):
        usual_gap = WEEK if len(gaps) > 2 and not (gaps % WEEK).any() else 1
    if usual_gap > WEEK + 2:
        return _month_grid(pd.DatetimeIndex(days), int(usual_gap), until)
    step, snapped, calendar = 1, numbers, DAILY
    if usual_gap >= WEEK - 2:
        weekday = np.bincount(distinct % WEEK).argmax()
        nearest = numbers + (weekday - numbers + 3) % WEEK - 3
        if len(distinct) - len(np.unique(nearest)) <= max(len(distinct) // 10, 1):
            step, snapped = WEEK, nearest
            calendar = Calendar.of_weeks(pd.Timestamp(nearest[0], unit="D"))
    last = snapped.max() if until is None else max(snapped.max(), until.astype(np.int64))
    dates = np.arange(snapped.min(), last + 1, step).astype("datetime64[D]").astype("datetime64[s]")
    return Grid(pd.DatetimeIndex(dates), calendar, (snapped - snapped.min()) // step, numbers - snapped)


def _bound_months(days: pd.DatetimeIndex) -> bool:
    return bool(days.is_month_start.all() or days.is_month_end.all())


def _month_grid(days: pd.DatetimeIndex, usual_gap: int, until: np.datetime64 | None) -> Grid:
    """A month is dated by its last day if most of the days are last days, and otherwise by its first."""
    distinct = days.unique().sort_values()
    month_gaps, day_gaps = np.diff(distinct.to_period("M").asi8), np.diff(distinct) // np.timedelta64(1, "D")
    if len(day_gaps) > 1 and (day_gaps == 4 * WEEK).mean() > 0.8:
        raise too_seldom("periods of four weeks")
    # The months of a rare disease may be far apart, where those without a case have no row.
    if np.gcd.reduce(month_gaps) > 1 or not (usual_gap in MONTHLY_GAPS or _bound_months(distinct)):
        named = (name for name, gaps in REFUSED_GAPS.items() if usual_gap in gaps)
        raise too_seldom(next(named, f"{usual_gap:,} or more days apart"))
    if not month_gaps.all():
        first, second = distinct[month_gaps.argmin() :][:2].date
        raise InputError(
            f"The dates are monthly, but {first} and {second} are in one month. Keep one of them."
        )
    calendar = Calendar(Period.MONTH, "end" if distinct.is_month_end.mean() > 0.5 else "start")
    last = distinct[-1] if until is None else max(distinct[-1], pd.Timestamp(until))
    dates = calendar.between(calendar.starts(distinct[0]), calendar.ends(last))
    rows = dates.get_indexer(calendar.shifted(days, 0))
    return Grid(dates, calendar, rows, np.zeros_like(rows))


def calendar_of(days: Days) -> Calendar | None:
    """Of those of the days that are known; None if they are not daily, weekly or monthly."""
    try:
        return None if np.isnat(days).all() else time_grid(days[~np.isnat(days)]).calendar
    except InputError:
        return None


def is_one_period(gaps: ArrayLike) -> bool:
    """Whether these numbers of days are each a day, each a week or each a month."""
    return any(np.allclose(gaps, Calendar(period).days, rtol=0.1) for period in Period)


def too_seldom(what: str) -> InputError:
    return InputError(f"The dates are {what}. Only daily, weekly and monthly series can be analysed.")


def empty_grid(dates: int, areas: int, most_cells: int = MOST_CELLS) -> Floats:
    if dates * areas > most_cells:
        raise InputError(
            f"{areas:,} areas by {dates:,} dates is past the limit of {most_cells:,} values. "
            "Split the data, or check the area column and look for a mistyped year."
        )
    return np.full((dates, areas), np.nan)


def area_in_words(area: str) -> str:
    """For a message. The one area of a table without places has no name that its user would know."""
    return "the series" if area == ONE_AREA else quoted(area)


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
            f"The value {values[row, column]:g} of {area_in_words(areas[column])} on {dates[row].date()} "
            "cannot be a measurement. Correct it, or leave it empty."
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
