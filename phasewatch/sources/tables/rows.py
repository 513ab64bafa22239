"""The rows that a layout keeps, and the date of each."""

from dataclasses import dataclass

import numpy as np

from phasewatch.core import checks
from phasewatch.core.arrays import Bools
from phasewatch.core.calendar import Calendar
from phasewatch.core.errors import InputError, counted, listed
from phasewatch.sources.grid import Days
from phasewatch.sources.tables.dates import date_column, heading_dates, to_days
from phasewatch.sources.tables.spec import Layout
from phasewatch.sources.tables.table import Codes, Column, Rows, Table, plain
from phasewatch.sources.tables.values import is_numeric, read_numbers

# If more rows than this share overrun the header, the separator itself is in doubt.
MOST_OVERLONG = 0.2
LONGEST_DELAY = 5000


@dataclass(frozen=True)
class DatedRows:
    """`codes` place each row among the distinct `days`. If dates go across, a column has a day instead."""

    rows: Rows
    days: Days
    codes: Codes
    warnings: list[str]


def dated_rows(table: Table, layout: Layout) -> DatedRows:
    """Any wanted row that is left out, and is not empty, is reported."""
    keep, warnings = wanted_rows(table, layout.where), []

    def leave_out(unusable: Bools, reason: str, shown: list[Column]) -> None:
        places = np.flatnonzero(keep & unusable)
        cells = zip(*(column.cells(places) for column in shown), strict=True)
        if examples := [first for row in cells if (first := next(filter(None, row), ""))]:
            rows = counted(len(examples), "row")
            warnings.append(f"Left out {rows} with {reason}: {listed(dict.fromkeys(examples), 3)}.")
        keep[places] = False

    if layout.shape == "dates-across":
        days = to_days(heading_dates(layout.values), layout.date_order, layout.weeks, layout.months)
        codes: Codes = np.zeros(table.length, np.int32)
        has_values = np.any([table.column(name).filled for name in layout.values], axis=0)
        if layout.blank_is_zero:
            # An area may have had no case at all, but what follows the last is a footer.
            is_inside = np.logical_or.accumulate(has_values[::-1])[::-1] | bool(layout.where)
            has_values |= is_inside & table.columns[0].filled
        leave_out(~has_values, "no values", table.edges)
    else:
        column = date_column(table, layout)
        days, codes = to_days(column.texts, layout.date_order, layout.weeks, layout.months), column.codes
        leave_out(column.filled & np.isnat(days)[codes], "no readable date", [column])
        leave_out(~column.filled, "an empty date, starting with", table.edges)
        if layout.stray_dates:
            stray = np.isin(days, np.array(layout.stray_dates, days.dtype))
            leave_out(stray[codes], "a date far from the rest, which looks mistyped", [column])
    if overlong := int((table.overlong & keep).sum()):
        if not is_numeric(table.columns[-1]):
            warnings.append(f"Kept {counted(overlong, 'row')} with more cells than the header.")
        elif overlong <= max(MOST_OVERLONG * keep.sum(), 1):
            leave_out(table.overlong & keep, "more cells than the header", table.edges)
        else:
            raise InputError(
                f"{counted(overlong, 'row')} have more cells than the header, as when numbers or names hold "
                "the separator. Put those cells in quotes, or name every column."
            )
    if not keep.any():
        raise InputError(" ".join(["No row is left to analyse.", *warnings]))
    rows = slice(None) if keep.all() else np.flatnonzero(keep)
    if layout.shape == "dates-across":
        return DatedRows(rows, days, codes[rows], warnings)
    used, recode = np.zeros(len(days), bool), np.zeros(len(days), np.int32)
    used[codes[rows]] = True
    distinct, recode[used] = np.unique(days[used], return_inverse=True)
    return DatedRows(rows, distinct, recode[codes[rows]], warnings)


def release_days(table: Table, layout: Layout, dated: DatedRows) -> Days:
    """The day on which each of the rows was published; NaT where that is not known."""
    column = table.column(str(layout.release))
    if not layout.delay_unit:
        return to_days(column.texts, layout.date_order, layout.weeks, layout.months)[column.codes[dated.rows]]
    unit, days = Calendar(layout.delay_unit), dated.days[dated.codes]
    delays = read_numbers([column], dated.rows, ".")[0]
    delays[delays * unit.days >= LONGEST_DELAY] = np.nan
    if unit.is_monthly:
        # What came in during a month is known on its last day.
        return (days.astype("datetime64[M]") + (delays + 1).astype("timedelta64[M]")).astype(days.dtype) - 1
    return days + (delays * unit.days).astype("timedelta64[D]")


def exact_where(table: Table, conditions: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    """Each COLUMN=VALUE in the file's own spelling."""
    exact = []
    for name, _, value in (condition.partition("=") for condition in conditions):
        column = table.column(name, "column to filter")
        texts = dict.fromkeys(filter(None, column.texts) if value else column.texts)
        exact.append((column.name, checks.choice(f"value of '{column.name}',", value.strip(), texts)))
    return tuple(exact)


def meeting(table: Table, where: tuple[tuple[str, str], ...]) -> Bools:
    keep = np.ones(table.length, bool)
    for name in dict(where):
        column, labels = table.column(name), {plain(text) for key, text in where if key == name}
        keep &= np.array([plain(text) in labels for text in column.texts])[column.codes]
    return keep


def wanted_rows(table: Table, where: tuple[tuple[str, str], ...]) -> Bools:
    if not (keep := meeting(table, where)).any():
        raise InputError(f"No row meets all of {listed(map('='.join, where))}. Drop one filter.")
    return keep
