"""How long a series' periods are, where each begins and ends, and how many make a year."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

WEEK = 7
MONDAY, SATURDAY = 0, 5
DAYS_PER_YEAR = 365.25
WEEKS_PER_YEAR, MONTHS_PER_YEAR = 52, 12
# A source that is silent for more spans than this has stopped, and its last phase is no longer current.
SILENT_SPANS = 2

DatedBy = Literal["start", "end"]
Dates = TypeVar("Dates", pd.Timestamp, pd.DatetimeIndex)


class Period(StrEnum):
    DAY = "day"
    WEEK = "week"
    MONTH = "month"


@dataclass(frozen=True)
class Calendar:
    """Each row of a series is one `period`, and its date is that period's first day or its last.

    Values are compared and forecast by the span, which is a month in monthly data and otherwise a week.

    >>> first = pd.Timestamp("2024-02-01")
    >>> [str(Calendar(period, "start").ends(first).date()) for period in Period]
    ['2024-02-01', '2024-02-07', '2024-02-29']
    """

    period: Period
    dated_by: DatedBy = "end"

    @classmethod
    def of_weeks(cls, date: pd.Timestamp) -> "Calendar":
        """For weeks of which only a date is known. No common calendar ends its weeks on a Monday."""
        return cls(Period.WEEK, "start" if date.weekday() == MONDAY else "end")

    @property
    def is_daily(self) -> bool:
        return self.period == Period.DAY

    @property
    def is_weekly(self) -> bool:
        return self.period == Period.WEEK

    @property
    def is_monthly(self) -> bool:
        return self.period == Period.MONTH

    @property
    def days(self) -> float:
        """The mean length of a period."""
        return DAYS_PER_YEAR / MONTHS_PER_YEAR if self.is_monthly else WEEK if self.is_weekly else 1

    @property
    def span(self) -> Period:
        return Period.MONTH if self.is_monthly else Period.WEEK

    @property
    def span_days(self) -> float:
        return self.per_span * self.days

    @property
    def per_span(self) -> int:
        """How many rows make a span."""
        return WEEK if self.is_daily else 1

    @property
    def spans_per_year(self) -> int:
        return MONTHS_PER_YEAR if self.is_monthly else WEEKS_PER_YEAR

    @property
    def per_year(self) -> int:
        """How many rows back the same span of last year lies."""
        return self.spans_per_year * self.per_span

    @property
    def longest_silence(self) -> int:
        """In rows."""
        return SILENT_SPANS * self.per_span

    def rows(self, days: float) -> int:
        """How many rows make about so many days; at least one."""
        return max(1, round(days / self.days))

    def starts(self, dates: Dates) -> Dates:
        """The first day of each date's period."""
        if self.is_monthly:
            return dates - _days(dates.day - 1)
        return dates - _days(self.days - 1 if self.dated_by == "end" else 0)

    def ends(self, dates: Dates) -> Dates:
        """The last day of each date's period."""
        return self.starts(dates) + _days(self.lengths(dates) - 1)

    def span_starts(self, dates: Dates) -> Dates:
        """The first day of the span that ends with each date's period."""
        return self.starts(self.shifted(dates, 1 - self.per_span))

    def lengths(self, dates: pd.Timestamp | pd.DatetimeIndex) -> NDArray[np.int64]:
        """In days."""
        return np.full(np.shape(dates), dates.days_in_month if self.is_monthly else self.days, np.int64)

    def shifted(self, dates: Dates, periods: int) -> Dates:
        """The dates of the periods that come so many later."""
        if not self.is_monthly:
            return dates + _days(periods * self.days)
        starts = self.starts(dates) + pd.DateOffset(months=periods)
        return starts if self.dated_by == "start" else self.ends(starts)

    def between(self, first: pd.Timestamp, last: pd.Timestamp) -> pd.DatetimeIndex:
        """The date of every period from that of `first`, up to `last`."""
        months = "MS" if self.dated_by == "start" else "ME"
        return pd.date_range(first, last, freq=months if self.is_monthly else f"{self.days}D", unit="s")


def _days(number: float | NDArray | pd.Index) -> NDArray[np.timedelta64]:
    return np.asarray(number, np.int64).astype("timedelta64[D]")[()]


DAILY = Calendar(Period.DAY)
WEEKLY = Calendar(Period.WEEK)
