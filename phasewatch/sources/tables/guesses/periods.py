"""Which day of its week a date is, and the periods that cannot be analysed."""

import re
from collections.abc import Sequence
from typing import cast

from phasewatch.core.calendar import Calendar, DatedBy
from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError
from phasewatch.core.questions import Choice, Guess
from phasewatch.sources.grid import too_seldom
from phasewatch.sources.tables.dates import names_a_month
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.table import Column

DAYS_OF_A_WEEK: dict[DatedBy, str] = {"start": "first", "end": "last"}
HEADINGS: dict[DatedBy, re.Pattern[str]] = {
    "start": re.compile(r"start|begin|commenc|\bw[/. ]?[bc]\b"),
    "end": re.compile(r"(\b|week|wk)end(s|ed|ing)?(\b|date)|\bw[/. ]?e\b"),
}
# What the heading or the cells of such periods look like.
OTHER_PERIODS = {
    "fortnights": re.compile(r"fortnight(?!ly)|\bbi ?week\b|(?<![a-z])fn ?\d"),
    "quarters": re.compile(r"\bquarter\b|(?<![a-z])q[1-4]\b"),
    "years": re.compile(r"^(19|20)\d\d$"),
}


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
    if any(sum(map(names_a_month, texts)) > len(texts) / 2 for texts in runs):
        raise InputError(
            "The months are named without their year. Write each with it, as in 2024-01 or Jan 2024, "
            "or give a column of years beside a column of months."
        )
    for name, pattern in OTHER_PERIODS.items():
        is_headed = name != "years" and any(pattern.search(folded(one)) for one in headings)
        if is_headed or any(
            sum(bool(pattern.search(folded(one))) for one in run) > len(run) / 2 for run in runs
        ):
            raise too_seldom(name)
