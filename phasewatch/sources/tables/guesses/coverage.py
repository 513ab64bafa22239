"""Which column says how many of the sites reported, and whether it matters."""

import re
from contextlib import suppress

import numpy as np

from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.measure import Measure
from phasewatch.core.questions import Choice, Guess
from phasewatch.core.selection import NO_AREA
from phasewatch.sources.tables.coverage import SHAPES_WITH_COVERAGE, gather_coverage
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.guesses.measures import headed_as_label
from phasewatch.sources.tables.numbers import number
from phasewatch.sources.tables.table import Column

_PART = r"(%|perc|pct|share|proportion|fraction|rate)"
_REPORTING = (
    r"(reporting(?! ?(date|day|week|month|period|delay))|(sites|hospitals|facilities|labs) ?(that )?reported)"
)
HEADING = re.compile(
    rf"^(?!.*(vacc|immuni|dose)).*(coverage|completeness|{_PART}.*{_REPORTING}|{_REPORTING} ?\(?{_PART})"
)
# A smaller change than this, as a share of the highest coverage, is lost in the noise of most counts.
MATERIAL_CHANGE = 0.1
MOST_JUDGED = 3


def set_coverage_aside(draft: Draft, numeric: list[Column]) -> None:
    """Such columns are neither values nor labels, unless the table has no other values."""
    given, indicator = draft.options.coverage_column, folded(draft.options.indicator)
    if given == NO_AREA:
        return
    alike = [one for one in numeric if _looks_like_coverage(one) and folded(one.name) != indicator]
    if any(one not in alike and not headed_as_label(one) for one in numeric):
        draft.coverage = [one.name for one in alike]
    if given:
        name = draft.table.column(given, "coverage column").name
        if folded(name) == indicator:
            raise InputError(f"The column {quoted(name)} cannot be both the values and their coverage.")
        draft.coverage.insert(0, name)


def _looks_like_coverage(column: Column) -> bool:
    if not HEADING.search(folded(column.name[:200])):
        return False
    return not any(number(text, ".") > 100 or number(text, ".") < 0 for text in column.sample)


def choose_coverage(draft: Draft, measure: Measure, kept: list[bool]) -> str | None:
    """The column that the user named. One that only looks the part is never used unasked.

    `kept` says which of the keys belong to an area.
    """
    given, fits = draft.options.coverage_column, draft.layout.shape in SHAPES_WITH_COVERAGE
    if given and given != NO_AREA:
        if not fits:
            raise InputError("A coverage column needs a table with a row of values for each date.")
        return draft.coverage[0]
    for name in draft.coverage[:MOST_JUDGED] if fits and measure.scales_with_coverage else ():
        with suppress(InputError):
            shares = gather_coverage(draft.table, draft.layout, name).values[:, kept]
            low, high = np.fmin.reduce(shares), np.fmax.reduce(shares)
            if (low < (1 - MATERIAL_CHANGE) * high).any():
                widest = np.nanargmax(high - low)
                reason = (
                    f"The values were not corrected for {quoted(name)}, which looks like the share of sites "
                    f"that reported and varies from {low[widest]:.0%} to {high[widest]:.0%}. "
                    "A change in reporting may pass for a trend."
                )
                draft.guesses.append(
                    Guess(reason, (Choice("correct for it", "coverage_column", name),), True)
                )
                break
    return None
