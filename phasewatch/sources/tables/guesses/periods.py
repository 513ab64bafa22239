"""Which year a week is in, which day of its week a date is, and the periods that cannot be analysed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import cast

import numpy as np
import pandas as pd

from phasewatch.core.arrays import Bools
from phasewatch.core.calendar import Calendar, DatedBy
from phasewatch.core.checks import folded
from phasewatch.core.errors import for_command_line, quoted
from phasewatch.core.questions import Choice, Guess, OpenQuestion
from phasewatch.sources.grid import too_seldom
from phasewatch.sources.tables import dates as spelling
from phasewatch.sources.tables.dates import is_season, is_year, names_a_month, to_days, week_number
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.numbers import is_blank
from phasewatch.sources.tables.rows import wanted_rows
from phasewatch.sources.tables.table import Column
from phasewatch.sources.tables.vocabulary import AREA, DAY, MONTH, WEEK, mentions

DAYS_OF_A_WEEK: dict[DatedBy, str] = {"start": "first", "end": "last"}
HEADINGS: dict[DatedBy, re.Pattern[str]] = {
    "start": re.compile(r"start|begin|commenc|\bw[/. ]?[bc]\b"),
    "end": re.compile(r"(\b|week|wk)end(s|ed|ing)?(\b|date)|\bw[/. ]?e\b"),
}
# What the heading or the cells of such periods look like.
OTHER_PERIODS = {
    "fortnights": re.compile(r"fortnight(?!ly)|\bbi ?week\b|\dbiw\d|(?<![a-z])fn ?\d"),
    "quarters": re.compile(r"\bquarter\b|(?<![a-z])q[1-4]\b"),
    "years": re.compile(r"^(19|20)\d\d$"),
}


HOW_TO_JOIN = for_command_line('To join two columns, name both, as in --date-column "year + week".')
# The usual first weeks of a season, and all that it could be.
JULY, OCTOBER, SEASON_STARTS = 27, 40, range(10, 49)
GAPS = {"days": (1, 1), "weeks": (7, 7), "months": (28, 31), "quarters": (89, 92), "years": (365, 366)}


def share(column: Column, test: Callable[[str], bool]) -> float:
    cells = {text: times for text, times in column.sample.items() if not is_blank(text)}
    return sum(times for text, times in cells.items() if test(text)) / max(sum(cells.values()), 1)


def tell(draft: Draft, guess: Guess) -> None:
    """Once, though a line list's dates are chosen twice."""
    if guess not in draft.guesses:
        draft.guesses.append(guess)


def counted_periods(columns: Sequence[Column]) -> tuple[str, ...]:
    """Whatever their headings: a column of weeks or months, after that of their years if there is one."""
    years = [one.name for one in columns if mostly(one, is_year)][:1]
    for column in (one for one in columns if _lacks_a_year(one) and not mentions(one.name, DAY)):
        numbers = [number for text in column.texts if (number := week_number(text))]
        counts_on = len(numbers) > 2 and np.mean(np.abs(np.diff(numbers)) == 1) > 0.8 and max(numbers) >= 12
        if counts_on or mentions(column.name, WEEK | MONTH) or mostly(column, names_a_month):
            return (*years, column.name)
    return ()


def mostly(column: Column, test: Callable[[str], bool]) -> bool:
    return share(column, test) > 0.8


def _lacks_a_year(column: Column) -> bool:
    return mostly(column, lambda text: week_number(text) is not None or names_a_month(text))


def choose_years(draft: Draft) -> None:
    *years, periods = map(draft.table.column, draft.layout.dates)
    if len(years) > 1 or not _lacks_a_year(periods):
        return
    refuse_other_periods([periods])
    if not (years or draft.options.year):
        recent = [str(date.today().year - back) for back in range(3)]
        question = f"The weeks or months in {quoted(periods.name)} are written without their year."
        choices = tuple(Choice(f"begin in {year}", "year", year) for year in recent)
        raise OpenQuestion(
            question, choices, f"Give that of the first, as in {choices[0].flag}. {HOW_TO_JOIN}"
        )
    start = draft.options.season_start or _season_start(draft, years[0] if years else None, periods)
    draft.layout = replace(draft.layout, year=None if years else draft.options.year, season_start=start)


def _season_start(draft: Draft, years: Column | None, periods: Column) -> int:
    """The first week that puts every season's rows in order, forwards or backwards; 0 for calendar years."""
    numbers = np.array(spelling.weeks_into_year(periods))[periods.codes]
    rows = pd.DataFrame({"season": years.codes if years else 0, "week": numbers})[numbers > 0]
    seasons = [one.to_numpy() for _, one in rows.drop_duplicates().groupby("season")["week"]]

    def fits(start: int) -> bool:
        steps = [np.diff((weeks - start) % 53) for weeks in seasons]
        return any(all((sign * one > 0).all() for one in steps) for sign in (1, -1))

    fitting, are_seasons = list(filter(fits, SEASON_STARTS)), bool(years and mostly(years, is_season))
    if not (are_seasons or (fitting and not fits(1))):
        return 0
    start = min(fitting, key=lambda week: abs(week - JULY), default=JULY)
    first = int(min(numbers[numbers >= start], default=start))
    is_close = bool(years and not are_seasons) or (not fitting and first < OCTOBER)
    why = "as the order of the rows shows" if fitting else "though the order of the rows does not show it"
    other = OCTOBER if are_seasons else 1
    rivals = (Choice(f"begin in week {other}", "season_start", str(other)),) if is_close else ()
    tell(draft, Guess(f"Each season runs from week {first} into the next year, {why}.", rivals, is_close))
    return start


def wanted_texts(draft: Draft, dates: Column, among: Bools | np.bool_ = np.True_) -> list[str]:
    uses = np.bincount(dates.codes[wanted_rows(draft.table, draft.layout.where) & among])
    return [dates.texts[code] for code in np.flatnonzero(uses)]


def question_mixed_periods(draft: Draft, dates: Column) -> None:
    """Asks which rows to keep, if each of a column's few labels goes with periods of another length."""
    for column in draft.table.edges:
        if not 2 < len(column.distinct) <= len(GAPS) + 1 or mentions(column.name, AREA):
            continue
        labels = {text: column.codes == code for code, text in enumerate(column.texts) if text}
        texts = {label: wanted_texts(draft, dates, rows) for label, rows in labels.items()}
        # A rare disease's rows are far apart, but on dates that a common one has too.
        if column.name in draft.apart and wanted_texts(draft, dates, column.filled) in texts.values():
            continue
        periods = {label: _period_of(own, draft.layout.date_order) for label, own in texts.items() if own}
        known = [name for name in GAPS if name in periods.values()]
        if len(known) >= max(len(periods) - 1, 2) and known != ["days", "weeks"]:
            mixed = f"{', '.join(known[:-1])} and {known[-1]}"
            usable = [(name, label) for name in known[:3] for label in periods if periods[label] == name]
            raise OpenQuestion(
                f"The table mixes {mixed}, which {quoted(column.name)} tells apart.",
                tuple(
                    Choice(f"keep the {name}", "where", f"{column.name}={label}")
                    for name, label in usable
                    if name not in OTHER_PERIODS
                ),
            )


def _period_of(texts: list[str], order: str) -> str | None:
    if all(map(is_year, texts)):
        return "years"
    days = to_days(texts, order, "iso", all(map(spelling.looks_like_month, texts)))
    gaps = np.diff(np.unique(days[~np.isnat(days)])).astype(int)
    usual = (name for name, (low, high) in GAPS.items() if ((low <= gaps) & (gaps <= high)).mean() > 0.7)
    return next(usual, None) if len(gaps) else None


def day_in_heading(heading: str) -> DatedBy | None:
    """None if it names neither end of a week, or both."""
    named = [day for day, pattern in HEADINGS.items() if pattern.search(folded(heading))]
    return named[0] if len(named) == 1 else None


def choose_day_of_week(draft: Draft, calendar: Calendar) -> DatedBy | None:
    """None unless the dates stand for weeks. A week's number is not a date, and leaves nothing to choose."""
    if not calendar.is_weekly or draft.layout.weeks:
        return None
    if given := cast(DatedBy | None, draft.options.dated_by):
        draft.guesses.append(Guess(f"Each date is the {DAYS_OF_A_WEEK[given]} day of its week."))
        return given
    cells = draft.table.column(draft.layout.dates[0]).sample if draft.layout.dates else draft.layout.values
    if any(map(spelling.ends_a_period, cells)):
        return "end"
    headed = day_in_heading(" ".join(draft.layout.dates))
    chosen = headed or calendar.dated_by
    (other,) = DAYS_OF_A_WEEK.keys() - {chosen}
    why = ", as the heading says" if headed else ""
    rival = Choice(f"take it for the {DAYS_OF_A_WEEK[other]} day", "dated_by", other)
    reason = f"Each date was taken for the {DAYS_OF_A_WEEK[chosen]} day of its week{why}."
    draft.guesses.append(Guess(reason, (rival,)))
    return chosen


def refuse_other_periods(columns: Sequence[Column]) -> None:
    """By name, so that the user does not look for a fault in how the dates are written."""
    headings = [column.name for column in columns]
    runs = [texts for texts in (headings, *(list(one.sample) for one in columns)) if len(texts) > 2]
    for name, pattern in OTHER_PERIODS.items():
        is_headed = name != "years" and any(pattern.search(folded(one)) for one in headings)
        if is_headed or any(
            sum(bool(pattern.search(folded(one))) for one in run) > len(run) / 2 for run in runs
        ):
            raise too_seldom(name)
