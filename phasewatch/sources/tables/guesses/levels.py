"""What a level is of: a concentration, a share or a rate."""

import re
from dataclasses import replace

import numpy as np

from phasewatch.core.arrays import Floats
from phasewatch.core.checks import folded
from phasewatch.core.measure import Kind, Measure, Quantity
from phasewatch.core.questions import Choice, Guess
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.table import EDGE_COLUMNS
from phasewatch.sources.tables.values import in_percent
from phasewatch.sources.tables.vocabulary import CONCENTRATION, RATES, mentions

PERCENT = re.compile(r"%|per ?cent(?!ile)|\bpct\b")
SHARE = re.compile(r"proportion|fraction|\bshare\b|positivity")
PER_HEAD = re.compile(r"\bper ?(10[0,. ]*[0k]|1[,. ]?000|million|capita)|100[,. ]?000|100k")
CHANGE = re.compile(r"change|growth|\bdiff")
# "Per" may be "per week", and a ratio may be of anything.
RATE_WORDS = RATES - {"per", "ratio", "percent", "percentage", "pct", "share"} | {"incidence", "inzidenz"}


def measure_of(draft: Draft, heading: str, values: Floats, kind: Kind) -> Measure:
    """A ceiling that the user gives bounds the values, and leaves them what they are."""
    measure, text, is_marked = Measure.of_kind(kind), folded(heading), has_percent_signs(draft)
    is_part = not ((values < 0).any() or CHANGE.search(text))
    if kind == "level" and mentions(heading, CONCENTRATION) and not is_marked:
        measure = Measure(Quantity.CONCENTRATION)
    elif kind == "level" and is_part:
        is_share = is_marked or ((PERCENT.search(text) or SHARE.search(text)) and not PER_HEAD.search(text))
        if is_share and not (values > 100).any():
            return _share(draft, bool(PERCENT.search(text)), is_marked, float(np.fmax.reduce(values, None)))
        if PER_HEAD.search(text) or mentions(heading, RATE_WORDS):
            measure = Measure(Quantity.RATE)
    return replace(measure, ceiling=draft.options.ceiling or measure.ceiling)


def has_percent_signs(draft: Draft) -> bool:
    return any(in_percent(draft.table.column(name)) for name in draft.layout.values[:EDGE_COLUMNS])


def shows_a_share(draft: Draft, heading: str) -> bool:
    """Such values are no counts, even if they are whole and their heading says "new" or "weekly"."""
    return has_percent_signs(draft) or bool(PERCENT.search(folded(heading)))


def _share(draft: Draft, says_percent: bool, is_marked: bool, largest: float) -> Measure:
    """The values stay on their own scale, which only the heading can tell while they are all small."""
    ceiling = draft.options.ceiling or (100.0 if says_percent or is_marked or largest > 1 else 1.0)
    is_percent = is_marked or ceiling > 1
    if largest <= 1 and not (draft.options.ceiling or is_marked):
        readings = [("percentages", "100"), ("proportions of 1", "1")]
        (taken, _), (other, its_ceiling) = readings if is_percent else readings[::-1]
        rival = Choice(f"read them as {other}", "ceiling", its_ceiling)
        draft.guesses.append(Guess(f"No value is above 1, and they were taken for {taken}.", (rival,)))
    return Measure(Quantity.SHARE, unit="%" if is_percent else "", ceiling=ceiling)
