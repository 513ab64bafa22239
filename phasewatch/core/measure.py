"""What a value is."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from math import inf
from typing import Literal, Self

from phasewatch.core.translation import N_

# The three readings that a user chooses among, and that a history stores.
Kind = Literal["new", "cumulative", "level"]


class Quantity(StrEnum):
    """Only counts add up over time and over areas. `READING` is any other value that a user's table holds."""

    COUNT = "count"
    HEAD_COUNT = "head count"
    SHARE = "share"
    RATE = "rate"
    CONCENTRATION = "concentration"
    READING = "reading"


@dataclass(frozen=True)
class Measure:
    """What each value of a series is.

    Attributes
    ----------
    is_running_total
        Whether the counts were published as a total so far. The series holds its increments.
    ceiling
        The largest value that there can be, such as 100 for a percentage.
    denominator
        What a share is a share of, if that is known.
    window_days
        How many days each daily value covers, if it is a rolling sum or mean.
    is_line_list
        Whether the counts are of rows, so that a date without a row has no case.
    has_declared_zeros
        Whether the user has said that blank cells or absent rows are zero.
    incomparable
        The first and last days of each time whose values are no yardstick for other times, as when
        reporting was voluntary.
    """

    quantity: Quantity = Quantity.COUNT
    is_running_total: bool = False
    unit: str = ""
    ceiling: float = inf
    denominator: Literal["", "visits", "tests"] = ""
    window_days: int = 1
    is_line_list: bool = False
    has_declared_zeros: bool = False
    incomparable: tuple[tuple[date, date], ...] = ()

    @classmethod
    def of_kind(cls, kind: Kind) -> Self:
        return cls(Quantity.READING) if kind == "level" else cls(is_running_total=kind == "cumulative")

    @property
    def kind(self) -> Kind:
        return "cumulative" if self.is_running_total else "new" if self.is_count else "level"

    @property
    def is_count(self) -> bool:
        return self.quantity == Quantity.COUNT

    @property
    def is_head_count(self) -> bool:
        """Such as the people in hospital, which have a rate per head but do not add up over time."""
        return self.quantity == Quantity.HEAD_COUNT

    @property
    def zero_may_be_missing(self) -> bool:
        """Whether a zero could stand for a report that did not come."""
        return not (self.is_line_list or self.has_declared_zeros)

    @property
    def dips_on_holidays(self) -> bool:
        """Wastewater is sampled whether or not the clinics are open."""
        return self.quantity != Quantity.CONCENTRATION

    @property
    def is_mean_of_sites(self) -> bool:
        """Whether fewer sites give a noisier value, with no count of events to show it."""
        return self.quantity == Quantity.CONCENTRATION

    @property
    def scales_with_coverage(self) -> bool:
        """Whether half the sites report half the value. Their share or rate is as good as ever."""
        return self.quantity in (Quantity.COUNT, Quantity.HEAD_COUNT, Quantity.READING)


COUNT = Measure()
RUNNING_TOTAL = Measure(is_running_total=True)
HEAD_COUNT = Measure(Quantity.HEAD_COUNT)
SHARE_OF_VISITS = Measure(Quantity.SHARE, unit=N_("share of visits"), ceiling=1.0, denominator="visits")
TEST_POSITIVITY = Measure(Quantity.SHARE, unit="%", ceiling=100.0, denominator="tests")
