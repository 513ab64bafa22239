"""Which day of its week a date is, and the periods that cannot be analysed."""

import re
from collections.abc import Sequence

from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError
from phasewatch.sources.grid import too_seldom
from phasewatch.sources.tables.dates import names_a_month
from phasewatch.sources.tables.table import Column

# What the heading or the cells of such periods look like.
OTHER_PERIODS = {
    "fortnights": re.compile(r"fortnight(?!ly)|\bbi ?week\b|(?<![a-z])fn ?\d"),
    "quarters": re.compile(r"\bquarter\b|(?<![a-z])q[1-4]\b"),
    "years": re.compile(r"^(19|20)\d\d$"),
}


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
