"""Each area's latest reported week, beside the week before and the same week of earlier years."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.analysis.seasons import YEAR
from phasewatch.analysis.weeks import weeks_of
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.countries import countries_of
from phasewatch.core.holidays import christmas, public_holidays
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import last_row_where, ratio, row_numbers

YEARS_COMPARED = 2


class Holiday(Enum):
    CHRISTMAS = auto()
    PUBLIC = auto()


@dataclass(frozen=True)
class Latest:
    """By area, as reported. In daily data a week is the seven days that end on `row`.

    Attributes
    ----------
    row
        That of the last report, or −1.
    dipped
        Shape (weeks ago, areas): whether each of the last three weeks was below the one before it.
    same_week
        Shape (years ago, areas).
    highest_before, weeks_before
        The highest week that ended before this one began, and how many such weeks were reported.
    """

    row: NDArray[np.integer]
    value: Floats
    previous: Floats
    dipped: Bools
    same_week: Floats
    highest_before: Floats
    weeks_before: NDArray[np.integer]

    @property
    def change_pct(self) -> Floats:
        return 100 * ratio(self.value - self.previous, self.previous, self.previous > 0)

    def is_record(self, fewest_weeks: int) -> Bools:
        """Whether the week is higher than all before it, of which there must be so many."""
        return (self.value > self.highest_before) & (self.weeks_before >= fewest_weeks)


@remembered
def latest(series: SeriesSet) -> Latest:
    weekly, per_week = weeks_of(series).values, series.calendar.per_span
    row = last_row_where(~np.isnan(series.counts))[-1]

    def weeks_ago(weeks: int) -> Floats:
        then = row - weeks * per_week
        return np.where(then >= 0, weekly[np.maximum(then, 0), np.arange(len(row))], np.nan)

    is_before = (row_numbers(weekly) <= row - per_week) & ~np.isnan(weekly)
    return Latest(
        row=row,
        value=weeks_ago(0),
        previous=weeks_ago(1),
        dipped=np.array([weeks_ago(weeks) < weeks_ago(weeks + 1) for weeks in range(3)]),
        same_week=np.array([weeks_ago(years * YEAR) for years in range(1, YEARS_COMPARED + 1)]),
        highest_before=np.fmax.reduce(weekly, axis=0, where=is_before, initial=np.nan),
        weeks_before=is_before.sum(axis=0) // per_week,
    )


def holiday_in(series: SeriesSet, column: int, day: pd.Timestamp) -> Holiday | None:
    """The holiday in the span that the series dates by `day`. A few days off hardly move a whole month."""
    calendar = series.calendar
    if calendar.is_monthly:
        return None
    days = pd.date_range(calendar.span_starts(day), calendar.ends(day))
    if christmas(days).any():
        return Holiday.CHRISTMAS
    country = series.country or countries_of(series.areas)[column]
    is_off = country and public_holidays(days, [series.areas[column]], country).any()
    return Holiday.PUBLIC if is_off else None
