"""All that must be known to read a table. A feed writes its own, and `infer` works one out for a file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from operator import itemgetter
from typing import Literal

from phasewatch.core.calendar import DatedBy, Period
from phasewatch.core.indicator import Indicator
from phasewatch.core.questions import Guess

Shape = Literal["long", "areas-across", "dates-across", "line-list"]
# The labels that tell one run of values from the others: a heading, if areas go across, or cells of a row.
Key = tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Where the cells are, and how they are spelt."""

    shape: Shape = "long"
    # A column of dates, weeks or months; a year or season and a week; or a year, a month and perhaps a day.
    dates: tuple[str, ...] = ()
    values: tuple[str, ...] = ()  # Several in a long table are groups, and each key ends with a heading.
    keys: tuple[str, ...] = ()  # The columns whose labels make a `Key`.
    release: str | None = None  # The column that says when a row was published.
    adds: bool = False  # Whether later rows add to earlier ones, rather than replace them.
    delay_unit: Period | None = None  # It is given if `release` holds delays and not dates.
    where: tuple[tuple[str, str], ...] = ()  # Several labels of one column are alternatives.
    # The columns of `where` whose other rows still show which dates and areas the table covers.
    sparse: tuple[str, ...] = ()
    places: tuple[str, ...] = ()  # The keys and sparse columns that name places.
    date_order: str = "dmy"
    weeks: str | None = None  # With a calendar of weeks, a cell such as 2024-05 is a week.
    months: bool = False  # Whether it is a month instead, as May 2024 then is. With neither, it is no date.
    year: int | None = None  # That of the first week or month, if they are written without one.
    season_start: int = 0  # The weeks before this one are in the second year of their season.
    decimal: str = "."
    blank_is_zero: bool = False
    suppressed: tuple[float, ...] = ()  # Numbers that stand for a value that was withheld.
    stray_dates: tuple[date, ...] = ()  # These are left out as mistyped.
    split_weeks: tuple[date, ...] = ()  # These have two rows, as at the turn of a year, which add up.

    @property
    def whole(self) -> "Layout":
        """With the rows that the filters on `sparse` columns leave out."""
        where = tuple(one for one in self.where if one[0] not in self.sparse)
        return replace(self, where=where, sparse=(), places=())

    @property
    def has_groups_across(self) -> bool:
        return self.shape == "long" and len(self.values) > 1


@dataclass(frozen=True)
class TableSpec:
    """A layout, and what its values mean."""

    layout: Layout
    indicator: Indicator
    # The area that a key belongs to, or None to leave it out. The keys of one area are added up.
    area_of: Callable[[Key], str | None] = itemgetter(0)
    absent: str = "missing"  # Whether a date with no row is "missing" or "zero".
    last_date: date | None = None  # Later rows are a template's, and have not been filled in.
    restarts: tuple[date, ...] = ()  # A running total began again from zero on these dates.
    log_base: float | None = None  # It is given if the values are logarithms.
    dated_by: DatedBy | None = None  # Which day of its week a date is, if the table or its user says so.
    coverage: str | None = None  # The column with the share of the sites that reported.
    # The rest is for the account that the user gets.
    guesses: tuple[Guess, ...] = ()
    measures: tuple[str, ...] = ()
    area_column: str | None = None
    # The columns with few values, by which rows could be kept, each with its values in the whole table.
    filters: tuple[tuple[str, tuple[str, ...]], ...] = ()
