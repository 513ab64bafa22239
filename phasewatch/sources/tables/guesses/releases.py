"""Whether a table holds several releases of a date, and which column dates them."""

from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from phasewatch.core.calendar import Period
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.questions import Choice, Guess
from phasewatch.core.selection import NO_AREA
from phasewatch.sources.grid import Days, time_grid
from phasewatch.sources.tables import vocabulary as words
from phasewatch.sources.tables.dates import are_months, looks_like_date, written
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.labels import combined, telling_apart
from phasewatch.sources.tables.rows import dated_rows, release_days
from phasewatch.sources.tables.spec import Layout
from phasewatch.sources.tables.table import Column
from phasewatch.sources.tables.values import holds_small_numbers, is_numeric, read_numbers
from phasewatch.sources.tables.vocabulary import RELEASE, mentions

# A release may come this many days before the date, which can be the end of a week or of a month.
EARLY_DAYS, MONTHLY_EARLY_DAYS = 6, 30
DELAY_UNITS = {words.DAY: Period.DAY, words.WEEK: Period.WEEK, words.MONTH: Period.MONTH}


def choose_release(draft: Draft) -> None:
    given, layout = draft.options.release_column, draft.layout
    is_line_list = layout.shape == "line-list"
    draft.layout = replace(layout, adds=is_line_list)
    if given == NO_AREA:
        return
    if given:
        column = draft.table.column(given, "release column")
        if column.name in layout.dates or not layout.dates:
            raise InputError("The releases need a column of their own, beside the column of dates.")
    else:
        others = [one for one in draft.table.edges if one.name not in (*layout.dates, *layout.values)]
        dating = [one for one in others if layout.dates and _could_date(draft, one)]
        if not (fitting := [one for one in dating if _marks_releases(draft, one)]):
            return
        column = min(fitting, key=lambda one: not mentions(one.name, RELEASE))
    adds = is_line_list or (layout.shape == "long" and _holds_additions(draft, column))
    draft.layout = replace(_released_by(draft, column), adds=adds)
    draft.labels = [labels for labels in draft.labels if labels.column != column.name]
    days = draft.dated.days
    starts = days.astype("datetime64[M]") if layout.months else days
    if is_line_list and len(ahead := days[starts > np.fmax.reduce(_released(draft, column))]):
        # A case cannot be dated after every report.
        draft.layout = replace(draft.layout, stray_dates=(*layout.stray_dates, *ahead.tolist()))
        draft.dated = dated_rows(draft.table, draft.layout)
        draft.labels = [draft.labelled(labels.column) for labels in draft.labels]
    if not given:
        rivals = (Choice("ignore that", "release_column", NO_AREA),) if is_line_list else ()
        draft.guesses.append(Guess(f"{quoted(column.name)} says when each row became known.", rivals))


def _released_by(draft: Draft, column: Column) -> Layout:
    """A delay is in the unit that its heading names, and else in the dates' own step."""
    unit = None
    is_declared = draft.options.release_column and holds_small_numbers(column)
    if is_declared or (mentions(column.name, words.DELAY) and is_numeric(column)):
        named = [period for hint, period in DELAY_UNITS.items() if mentions(column.name, hint)]
        unit = named[0] if named else time_grid(draft.dated.days, draft.layout.adds).calendar.period
    return replace(draft.layout, release=column.name, delay_unit=unit)


def _released(draft: Draft, column: Column) -> Days:
    return release_days(draft.table, _released_by(draft, column), draft.dated)


def _could_date(draft: Draft, column: Column) -> bool:
    """Whether it holds dates, weeks, months or delays, that come after the rows' own dates."""
    is_week = draft.layout.weeks and all(cell and "week" in cell.form for cell in map(written, column.sample))
    is_period = is_week or (draft.layout.months and are_months(list(column.sample)))
    if not (is_period or any(map(looks_like_date, column.sample)) or _released_by(draft, column).delay_unit):
        return False
    dated, released = draft.dated, _released(draft, column)
    delays = (released - dated.days[dated.codes])[~np.isnat(released)].astype(int)
    early = MONTHLY_EARLY_DAYS if draft.is_monthly else EARLY_DAYS
    return len(delays) > len(released) / 2 and bool((delays >= -early).mean() > 0.9)


def _marks_releases(draft: Draft, column: Column) -> bool:
    """A case has many later dates, so the heading must tell. In a table, nothing else tells rows apart."""
    if draft.layout.shape == "line-list":
        return mentions(column.name, RELEASE) and not mentions(draft.layout.dates[0], RELEASE)
    labels = [one for one in draft.labels if one.column != column.name]
    without = telling_apart(draft.dated.codes, labels)[1]
    return telling_apart(combined(draft.dated.codes, draft.labelled(column.name)), labels)[1] < without / 2


def _holds_additions(draft: Draft, column: Column) -> bool:
    """What is known of a date grows with each release, but what each release adds tails off."""
    dated, name, slots = draft.dated, draft.layout.values[0], draft.dated.codes
    others = [one for one in draft.labels if one.column != column.name]
    slots = reduce(combined, telling_apart(combined(slots, draft.labelled(column.name)), others)[0], slots)
    order = np.argsort(_released(draft, column), kind="stable")
    numbers = read_numbers([draft.table.column(name)], dated.rows, ".")[0]
    values = pd.Series(numbers[order]).groupby(slots[order])
    if adds := bool(values.last().sum() < 0.7 * values.max().sum()):
        fall = f"The values fall from one {quoted(column.name)} to the next"
        draft.guesses.append(Guess(f"{fall}, so each was taken to add cases.", close=True))
    return adds
