"""Which columns hold the dates, how they are written, and which are mistyped."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import compress
from math import log

import numpy as np
import pandas as pd

from phasewatch.core.cache import remembered
from phasewatch.core.calendar import DAILY, MONTHS_PER_YEAR, WEEK
from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError, listed, quoted
from phasewatch.core.questions import Choice, Guess, OpenQuestion
from phasewatch.sources.grid import Days, calendar_of, is_one_period
from phasewatch.sources.tables import dates as spelling
from phasewatch.sources.tables import vocabulary as words
from phasewatch.sources.tables.dates import Written, day_of, is_season, looks_like_month, to_days
from phasewatch.sources.tables.guesses import periods
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.guesses.periods import HOW_TO_JOIN, mostly, refuse_other_periods, share, tell
from phasewatch.sources.tables.header import is_row_of_dates
from phasewatch.sources.tables.labels import repeats
from phasewatch.sources.tables.rows import DatedRows, dated_rows
from phasewatch.sources.tables.table import Column, Table
from phasewatch.sources.tables.vocabulary import mentions

ORDERS = (
    Choice("put the day first", "date_order", "dmy"),
    Choice("put the month first", "date_order", "mdy"),
)
CALENDARS = {"iso": "ISO weeks, each dated by its Sunday", "mmwr": "MMWR weeks, each dated by its Saturday"}
# A date is far from the rest after a gap of this many weeks or months, and surely mistyped after these days.
FAR_SPANS, NEARLY_A_YEAR = 4, 330
# A last case is far from the rest after this many times the longest of the gaps before it.
LONE_CASE_GAP = 10
LIFETIME_DAYS = 50 * 365
JUDGED_ROWS, JUDGED_TEXTS = 100_000, 2000


def choose_dates(draft: Draft) -> None:
    given, names = draft.options.date_column, [column.name for column in draft.table.columns]
    if not given and is_row_of_dates(names):
        _choose_spelling(draft, texts := spelling.heading_dates(names), "the header", texts)
        is_date = ~np.isnat(to_days(texts, draft.layout.date_order, draft.layout.weeks, draft.layout.months))
        draft.layout = replace(draft.layout, shape="dates-across", values=tuple(compress(names, is_date)))
        draft.dated = dated_rows(draft.table, draft.layout)
        return
    parts = [given] if given in names else (given or "").split(" + ")
    chosen = tuple(draft.table.column(part, "date column").name for part in parts if part)
    found = [chosen] if chosen else _candidates(draft.table)
    if len(found) > 1:
        found = [names for names in found if folded(names[0]) != folded(draft.options.release_column)]
        found = [names for names in found if not _holds_births(draft.table, names[0], found)]
        found = sorted(found, key=lambda names: len(found) == 2 and _is_release(draft.table, names[0], found))
    draft.date_candidates = list(found)
    _date_rows(draft)


def date_cases_by_onset(draft: Draft) -> None:
    draft.date_candidates.sort(key=lambda names: not mentions(names[0], words.ONSET))
    _date_rows(draft)


def question_dates(draft: Draft) -> None:
    """A column that only restates the date, as a week's first day does its last, is no rival."""
    codes, (chosen, *others) = draft.dated.codes, [names[0] for names in draft.date_candidates] or [""]
    others = [name for name in others if name != draft.layout.release or draft.layout.shape == "line-list"]
    enough = repeats(codes) - len(draft.dated.days) / 10
    rivals = [name for name in others if repeats(codes, draft.labelled(name)) < enough]
    if choices := tuple(Choice(f"go by {quoted(name)}", "date_column", name) for name in rivals[:3]):
        draft.guesses.append(Guess(f"The dates are from {quoted(chosen)}.", choices, close=True))


def _is_release(table: Table, name: str, candidates: list[tuple[str, ...]]) -> bool:
    """Whether a column follows another by a delay that varies, as the date of a release does."""
    own, *others = _beside_the_others(table, name, candidates)
    return any((own >= other).mean() > 0.9 and len(np.unique(own - other)) > 2 for other in others)


def _holds_births(table: Table, name: str, candidates: list[tuple[str, ...]]) -> bool:
    """Whether dates are scattered, in no rhythm or over a lifetime, far more widely than another column's."""
    own, *others = (one[~np.isnat(one)].astype(int) for one in _beside_the_others(table, name, candidates))
    if len(gaps := np.diff(np.unique(own))) < 3:
        return False
    is_scattered = not is_one_period(np.quantile(gaps, [0.2, 0.7])) or gaps.sum() > LIFETIME_DAYS
    # A few mistyped years may scatter an outbreak's dates too, but leave most of them in place.
    rivals = [one for one in others if len(one) > 2 and np.median(abs(own - np.median(one))) > NEARLY_A_YEAR]
    return is_scattered and any(own.std() > 3 * one.std() > 0 for one in rivals)


def _beside_the_others(table: Table, name: str, candidates: list[tuple[str, ...]]) -> list[Days]:
    columns = map(table.column, [name, *(names[0] for names in candidates if names[0] != name)])
    return [_either_order(column)[column.codes[:JUDGED_ROWS]] for column in columns]


def _either_order(column: Column) -> Days:
    readings = (to_days(column.texts, order, "iso", _holds_months(column)) for order in ("dmy", "mdy"))
    return min(readings, key=lambda days: np.isnat(days).sum())


def _holds_months(column: Column) -> bool:
    """Bare numbers need more than their looks."""
    is_written = mostly(column, lambda text: looks_like_month(text) and not text.isdigit())
    return is_written and spelling.are_months(column.distinct[:JUDGED_TEXTS].to_pylist())


def _date_rows(draft: Draft) -> None:
    draft.layout = replace(draft.layout, dates=draft.date_candidates[0], stray_dates=())
    periods.choose_years(draft)
    column = spelling.date_column(draft.table, draft.layout)
    _choose_spelling(draft, column.texts, column.name, periods.wanted_texts(draft, column))
    periods.question_mixed_periods(draft, column)
    draft.dated = dated_rows(draft.table, draft.layout)
    if stray := _stray_dates(draft.dated, draft.layout.shape == "line-list"):
        draft.layout = replace(draft.layout, stray_dates=stray)
        draft.dated = dated_rows(draft.table, draft.layout)


@remembered
def _candidates(table: Table) -> list[tuple[str, ...]]:
    """Best first: written dates or months, a year with a week or a day, day numbers, a year with a month."""
    columns = [one for one in table.edges if not mentions(one.name, words.BIRTH)]
    dated = [one for one in columns if share(one, spelling.looks_like_date) > 0.5 or _holds_months(one)]
    dated = [one for one in dated if share(one, is_season) < 1]
    varied = [one for one in dated if len(one.texts) > 3]
    finer, year_and_month = _parts_of_a_date(columns)
    only_months = all(map(_holds_months, varied))
    # A column of months beside a year and a week only says which month the week is in.
    if finer and only_months:
        return [finer]
    numbered = [one for one in columns if only_months and _holds_day_numbers(one, columns)]
    if year_and_month and not (varied or numbered):
        return [year_and_month]
    if found := list(dict.fromkeys([*varied, *numbered])) or dated:
        # The series' own column has a date in nearly every row, and the most distinct ones.
        sizes = {one: len(one.texts) * (1 - one.sample[""] / one.sample.total()) for one in found}
        found.sort(key=lambda one: -round(log(sizes[one] + 1), 1))
        return [(one.name,) for one in found]
    if counted := periods.counted_periods(columns):
        return [counted]
    names = [one.name for one in columns]
    refuse_other_periods(columns)
    raise InputError(
        f"No column holds dates with a year, and the header has none. The columns are {listed(names)}. "
        "Write dates such as 2024-01-31, weeks such as 2024-W05, or months such as 2024-01.",
        HOW_TO_JOIN,
    )


def _choose_spelling(draft: Draft, texts: Sequence[str], name: str, wanted: Sequence[str]) -> None:
    """All `texts` tell the order of day and month. Only the `wanted` ones tell weeks from months."""
    cells = {text: cell for text in texts if (cell := spelling.written(text))}
    either = {text: cell for text, cell in cells.items() if cell.form == "either"}
    order = draft.options.date_order or _order(draft, either, name)
    if spelling.are_months(wanted) and any(cell.form == "week" for cell in cells.values()):
        cells = {text: cells[text] for text in wanted if text in cells}
    weeks = _calendar(draft, list(cells.values()), " ".join([name, *list(cells)[:3]]))
    months = not weeks and spelling.are_months(list(cells))
    is_undated = np.isnat(to_days(texts, order, weeks, months)).all()
    # The number of a fortnight or of a quarter would pass for that of a week or a month.
    if is_undated or (cells and all(cell.form == "week or month" for cell in cells.values())):
        refuse_other_periods([Column(name, texts)])
    if is_undated:
        problem = f"The column {quoted(name)} holds no dates: {listed(texts[:3])}. Choose another."
        raise InputError(problem, HOW_TO_JOIN)
    numbered = [cell for cell in cells.values() if weeks and cell.form.startswith("week")]
    if spare := [cell for cell in numbered if spelling.is_spare_week(cell, str(weeks))]:
        years = listed(str(cell.year) for cell in spare)
        tell(draft, Guess(f"The calendar has no week 53 in {years}, so it was joined to week 52.", (), True))
    zeros = [cell for cell in numbered if not cell.month]
    split = tuple(filter(None, (day_of(cell, order, weeks) for cell in zeros + spare)))
    draft.layout = replace(draft.layout, date_order=order, weeks=weeks, months=months, split_weeks=split)


def _calendar(draft: Draft, cells: list[Written], hints: str) -> str | None:
    weeks = [cell for cell in cells if cell.form.startswith("week")]
    if not weeks or draft.options.weeks:
        return draft.options.weeks if weeks else None
    is_past_december = any(cell.month > 12 for cell in weeks) and not mentions(hints, words.MONTH)
    if not (mentions(hints, words.WEEK) or is_past_december or any(cell.form == "week" for cell in weeks)):
        return None
    lacking = {one: any(spelling.is_spare_week(cell, one) for cell in weeks) for one in CALENDARS}
    by_name = "mmwr" if mentions(hints, words.MMWR) else "iso"
    calendar, other = sorted(CALENDARS, key=lambda one: (lacking[one], one != by_name))
    why = "" if lacking[calendar] == lacking[other] else ", as only that calendar has their week 53"
    rival = Choice(f"read {other.upper()} weeks", "weeks", other)
    tell(draft, Guess(f"The dates are {CALENDARS[calendar]}{why}.", (rival,)))
    return calendar


def _order(draft: Draft, cells: dict[str, Written], name: str) -> str:
    day_first = [text for text, cell in cells.items() if cell.month > 12 >= cell.day]
    month_first = [text for text, cell in cells.items() if cell.day > 12 >= cell.month]
    # A stray typo does not outvote the rest; it is reported as unreadable.
    if len(day_first) > 20 * len(month_first) or len(month_first) > 20 * len(day_first):
        return "dmy" if len(day_first) > len(month_first) else "mdy"
    # Dates with dots are day first everywhere.
    unclear = [text for text, cell in cells.items() if cell.month != cell.day and text.count(".") < 2]
    if examples := day_first[:1] + month_first[:1] or unclear[:1]:
        return _unclear_order(draft, cells, name, examples)
    return "dmy"


def _unclear_order(draft: Draft, cells: dict[str, Written], name: str, examples: list[str]) -> str:
    """The firsts of some months are also the first days of January. Any other doubt is a question."""
    which = f"The dates in {quoted(name)}, such as {listed(examples)},"
    question = f"{which} could be day first or month first."
    usable = {one: found for one in ORDERS if (found := calendar_of(to_days(list(cells), one.value, None)))}
    monthly = [one for one, calendar in usable.items() if calendar.is_monthly]
    if len(monthly) == 1 and len(examples) == 1:
        (order,), (other,) = monthly, set(ORDERS).difference(monthly)
        if mentions(name, words.MONTH) or len({cell.year for cell in cells.values()}) > 1:
            return order.value
        if len(cells) == MONTHS_PER_YEAR and all(1 in (cell.month, cell.day) for cell in cells.values()):
            rival = replace(other, words="read them as twelve days")
            tell(draft, Guess(f"{which} were taken for a year's months.", (rival,), True))
            return order.value
        question += f" They are monthly if you {order.words}."
    elif len(usable) == 1:
        question += " Read the other way they are too far apart to be analysed."
    raise OpenQuestion(question, tuple(usable) or ORDERS)


def _stray_dates(dated: DatedRows, are_cases: bool) -> tuple[date, ...]:
    """A first or last date far from the rest, if it has few rows or leaves a hole in another year."""
    days, rows, gaps = pd.DatetimeIndex(dated.days), np.bincount(dated.codes), np.diff(dated.days).astype(int)
    stray, calendar = [], calendar_of(dated.days) or DAILY
    for end in (0, -1) if len(gaps) > 5 else ():
        step = pd.Timedelta(days=np.median(gaps))
        meant = (days[end] + pd.DateOffset(year=year) for year in range(days[1].year, days[-2].year + 1))
        leaves_hole = any(day not in days and day - step in days and day + step in days for day in meant)
        far = gaps[end] > max(FAR_SPANS * calendar.span_days, 0 if leaves_hole else 3 * gaps[1:-1].max())
        # Few areas may report in a season's first week, but they do so on the usual weekday.
        in_step = calendar.is_monthly or (calendar.is_weekly and gaps[end] % WEEK == 0)
        lone = rows[end] <= np.median(rows) / 2 and not in_step
        odd = not are_cases and (leaves_hole or lone)
        # Cases that tail off may end in a straggler, but a run of busy days does not.
        abrupt = are_cases and end == -1 and rows[end] == 1 and gaps[end] > LONE_CASE_GAP * gaps[-8:-1].max()
        if abrupt or (far and (odd or gaps[end] > NEARLY_A_YEAR)):
            stray.append(days[end].date())
    return tuple(stray)


def _holds_day_numbers(column: Column, among: list[Column]) -> bool:
    named = mentions(column.name, words.DATE | words.WEEK)
    is_measure = words.names_a_measure(column.name)
    if not (named or ((column is among[0] or mentions(column.name, words.MONTH)) and not is_measure)):
        return False
    texts = [text for text in column.distinct[:JUDGED_TEXTS].to_pylist() if text]
    days = to_days(texts, "dmy", "iso")
    known = np.unique(days[~np.isnat(days)])
    if len(known) <= max(0.7 * len(texts), 1):
        return False
    # Codes of places also run on by one, but in blocks far apart.
    gaps = np.diff(known).astype(int)
    return (named and not is_measure) or (
        is_one_period(np.median(gaps)) and gaps.mean() < 5 * np.median(gaps)
    )


def _parts_of_a_date(columns: list[Column]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The columns that make a day or a week, and those that make a month."""

    def part(hint: frozenset[str], low: int, high: int) -> str:
        def fits(cell: str) -> bool:
            text = spelling.date_part(cell)
            is_week = hint is words.WEEK and spelling.week_number(text) is not None
            return is_week or (text.isdecimal() and len(text) < 5 and low <= int(text) <= high)

        return next((one.name for one in columns if mentions(one.name, hint) and mostly(one, fits)), "")

    year, week = part(words.YEAR, 1900, 2199), part(words.WEEK, 0, 53)
    season = next((one.name for one in columns if mostly(one, is_season)), "")
    named = (one.name for one in columns if mostly(one, spelling.names_a_month) and len(one.sample) > 2)
    month = part(words.MONTH, 1, 12) or next(named, "")
    ways = ((year, month, part(words.DAY, 1, 31)), (year, week), (season, week))
    return next(filter(all, ways), ()), (year, month) if year and month else ()
