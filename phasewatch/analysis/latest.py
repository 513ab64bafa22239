"""Each area's latest reported week or month, beside the one before and the same one of earlier years."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.analysis.standing import comparable, with_enough_tests
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.countries import countries_of
from phasewatch.core.holidays import christmas, public_holidays
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import last_row_where, ratio, row_numbers
from phasewatch.methods.periods import periods_of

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
        The highest week that ended before this one began, and how many such weeks were reported. Like
        `same_week`, they leave out the weeks that are not comparable with this one.
    leads_when_whole
        Whether it is also the highest once each is taken as whole, and so not merely the best covered.
    """

    row: NDArray[np.integer]
    value: Floats
    previous: Floats
    dipped: Bools
    same_week: Floats
    highest_before: Floats
    weeks_before: NDArray[np.integer]
    leads_when_whole: Bools

    @property
    def change_pct(self) -> Floats:
        return 100 * ratio(self.value - self.previous, self.previous, self.previous > 0)

    def is_record(self, fewest_weeks: int) -> Bools:
        """Whether the week is higher than all before it, of which there must be so many."""
        return (
            (self.value > self.highest_before) & self.leads_when_whole & (self.weeks_before >= fewest_weeks)
        )


@remembered
def latest(series: SeriesSet) -> Latest:
    periods, per_week, year = periods_of(series), series.calendar.per_span, series.calendar.spans_per_year
    weekly, whole = (with_enough_tests(series, values) for values in (periods.reported, periods.whole))
    row = last_row_where(~np.isnan(series.counts))[-1]

    past = np.where(series.is_comparable[row], comparable(series, weekly), np.nan)

    def weeks_ago(weeks: int, values: Floats = weekly) -> Floats:
        then = row - weeks * per_week
        return np.where(then >= 0, values[np.maximum(then, 0), np.arange(len(row))], np.nan)

    is_before = (row_numbers(weekly) <= row - per_week) & ~np.isnan(past)
    highest_whole = np.fmax.reduce(whole, axis=0, where=is_before, initial=np.nan)
    return Latest(
        row=row,
        value=weeks_ago(0),
        previous=weeks_ago(1),
        dipped=np.array([weeks_ago(weeks) < weeks_ago(weeks + 1) for weeks in range(3)]),
        same_week=np.array([weeks_ago(years * year, past) for years in range(1, YEARS_COMPARED + 1)]),
        highest_before=np.fmax.reduce(weekly, axis=0, where=is_before, initial=np.nan),
        weeks_before=is_before.sum(axis=0) // per_week,
        leads_when_whole=whole[row, np.arange(len(row))] > highest_whole,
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
