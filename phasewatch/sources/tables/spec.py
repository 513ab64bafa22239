"""All that must be known to read a table. A feed writes its own, and `infer` works one out for a file."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from operator import itemgetter
from typing import Literal

from phasewatch.core.questions import Guess
from phasewatch.core.series import Indicator

Shape = Literal["long", "areas-across", "dates-across", "line-list"]
# The labels that tell one run of values from the others: a heading, if areas go across, or cells of a row.
Key = tuple[str, ...]
ONE_AREA = "all"


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Where the cells are, and how they are spelt.

    Attributes
    ----------
    dates
        A column of dates or weeks; or a year or season and a week; or a year, a month and a day.
    values, keys
        The columns that hold the values, and those whose labels make a `Key`.
    release, adds
        The column that says when a row was published, and whether rows add up rather than replace each other.
    delay_days
        If that column holds delays and not dates, the days in each unit of delay.
    where
        Columns and labels to keep. Several labels of one column are alternatives.
    weeks
        The calendar of week numbers. Without one, a cell such as 2024-05 is not a date.
    suppressed
        Numbers that stand for a value that was withheld.
    stray_dates
        Dates that are left out as mistyped.
    split_weeks
        Weeks that have a row for each of the two years that they lie in. Those rows add up.
    """

    shape: Shape = "long"
    dates: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()
    release: str | None = None
    adds: bool = False
    delay_days: int = 0
    where: tuple[tuple[str, str], ...] = ()
    date_order: str = "dmy"
    weeks: str | None = None
    decimal: str = "."
    suppressed: tuple[float, ...] = ()
    stray_dates: tuple[date, ...] = ()
    split_weeks: tuple[date, ...] = ()


@dataclass(frozen=True)
class TableSpec:
    """A layout, and what its values mean.

    Attributes
    ----------
    area_of
        The area that a key belongs to, or None to leave it out. The keys of one area are added up.
    absent
        Whether a date with no row is ``"missing"`` or ``"zero"``.
    restarts
        The dates on which a running total began again from zero.
    log_base
        If the values are logarithms, their base.
    guesses, measures, area_column
        For an account to the user: what was guessed, the other indicators, and where the areas are.
    """

    layout: Layout
    indicator: Indicator
    area_of: Callable[[Key], str | None] = itemgetter(0)
    absent: str = "missing"
    restarts: tuple[date, ...] = ()
    log_base: float | None = None
    guesses: tuple[Guess, ...] = ()
    measures: tuple[str, ...] = ()
    area_column: str | None = None
