"""Which column names the areas, which the pathogens, and which others tell an area's rows apart."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from math import log

import numpy as np

from phasewatch.core.cache import remembered
from phasewatch.core.countries import countries_of
from phasewatch.core.errors import quoted
from phasewatch.core.questions import Choice, Guess
from phasewatch.core.selection import AREAS_IN_HEADER, NO_AREA
from phasewatch.sources.tables.dates import looks_like_date
from phasewatch.sources.tables.guesses.draft import MOST_SLIPS, Draft
from phasewatch.sources.tables.guesses.periods import share
from phasewatch.sources.tables.labels import Labels, combined, repeats, telling_apart
from phasewatch.sources.tables.numbers import is_blank, is_number
from phasewatch.sources.tables.table import Codes, Column, Table, plain
from phasewatch.sources.tables.vocabulary import AREA, CODE, DISEASES, PATHOGEN, REPLICATE, STRATUM, mentions

MOST_BLANK, MOST_PATHOGENS = 0.3, 500
GROUP_LABEL = re.compile(r"(?i)([a-z]+ )?(\d{1,3} ?(\+|(-|–|to) ?\d{1,3})|< ?\d+)( ?[a-z]+)?|[mf]|(fe)?male")


def choose_keys(draft: Draft) -> None:
    """The keys are the column of areas, those that tell its rows apart, and those to sum."""
    shape, summed = draft.layout.shape, [draft.labelled(name) for name in draft.sum_over]
    releases = [draft.labelled(draft.layout.release)] if draft.layout.release else []
    slots = reduce(combined, [*summed, *releases], draft.slots)
    labels = [one for one in draft.labels if one.column not in (*draft.sum_over, *draft.apart)]
    labels = [one for one in labels if not mentions(one.column, REPLICATE)]
    area = _area(draft, labels, slots)
    keys, others = ([area], [one for one in labels if one.column != area.column]) if area else ([], labels)
    places = [one for one in others if mentions(one.column, AREA)]
    if shape in ("long", "dates-across") and (repeated := repeats(slots, area)):
        # A remark beside one clashing row does not make that row a stratum.
        are_slips = shape == "long" and repeated < MOST_SLIPS / 2 * len(slots)
        keys += telling_apart(reduce(combined, keys, slots), places if are_slips else others)[0]
    if shape != "line-list" and keys == [area] and keys[0].names[0] == "":
        keys += [one for one in places if one.names[0] and not mentions(one.column, STRATUM | CODE)][:1]
    draft.layout = replace(draft.layout, keys=tuple(one.column for one in (*keys, *summed)))
    draft.has_area = area is not None


def _area(draft: Draft, labels: list[Labels], slots: Codes) -> Labels | None:
    given = draft.options.area_column
    if given and given not in (NO_AREA, AREAS_IN_HEADER):
        return draft.labelled(given, "area column")
    if given == NO_AREA or draft.across:
        return None
    pathogens = pathogen_column(draft.table, draft.options.pathogen_column)
    labels = [one for one in labels if not (pathogens and one.column == pathogens.name)]
    if draft.layout.shape == "line-list":
        # The place that is known for the most cases, and of those the finest.
        unknown = {one: np.array(list(map(is_blank, one.names)))[one.codes].mean() for one in labels}
        scores = {
            one: log(len(one.names)) / 1000 - share - mentions(one.column, CODE)
            for one, share in unknown.items()
            if mentions(one.column, AREA) and share <= MOST_BLANK
        }
    elif len(slots) == 1:
        return next((one for one in reversed(labels) if one.names[0]), None)
    else:
        scores = {one: score for one in labels if (score := _score(one, slots)) is not None}
        # Numbers that only restate a name, as its code or its population does, never take its place.
        names = [one for one in scores if not _is_numbered(one)]
        restating = [one for one in scores if any(_restates(one, name, slots) for name in names)]
        scores = {one: score for one, score in scores.items() if one not in restating}
    if not scores:
        return None
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    if _is_stratum(best) and len(best.names) > 1:
        keep = Choice("keep one", "where", f"{best.column}={best.names[-1]}")
        reason = f"{quoted(best.column)} holds groups, not places; each is shown as a series of its own."
        each = tuple(Choice(f"keep {quoted(name)}", "where", f"{best.column}={name}") for name in best.names)
        rivals = (keep, Choice("add them up", "sum_over", best.column))
        draft.guesses.append(Guess(reason, rivals, close=True, more=each))
    elif others and not _is_stratum(others[0]):
        rival = Choice(f"take them from {quoted(others[0].column)}", "area_column", others[0].column)
        draft.guesses.append(Guess(f"The areas are from {quoted(best.column)}.", (rival,)))
    if could_be_pathogens(best.column, best.names, draft) and not (pathogens or _is_stratum(best)):
        reason = f"The names in {quoted(best.column)} were taken for places, whose trends inform each other."
        draft.guesses.append(Guess(reason, (as_pathogens(best.column),), close=True))
    return best


def could_be_pathogens(column: str, names: Sequence[str], draft: Draft) -> bool:
    """Nothing in their shape tells the names of diseases from those of places, so the user is asked."""
    if draft.options.pathogen_column or mentions(column, AREA | STRATUM) or len(names) > MOST_PATHOGENS:
        return False
    are_words = np.mean([bool(re.search(r"[^\W\d]{4}", name)) for name in names]) > 0.5
    return bool(len(names) > 1 and are_words and np.mean(list(map(bool, countries_of(list(names))))) < 0.5)


def as_pathogens(column: str) -> Choice:
    return Choice("take them for diseases", "pathogen_column", column)


def _is_numbered(labels: Labels) -> bool:
    return all(is_number(name) for name in labels.names[:100] if name)


def _restates(numbers: Labels, names: Labels, slots: Codes) -> bool:
    if not _is_numbered(numbers) or len(numbers.names) < len(names.names):
        return False
    return repeats(combined(slots, names), numbers) == repeats(slots, names)


def _score(labels: Labels, slots: Codes) -> float | None:
    """A column of areas tells apart the rows of a date, holds names, and is headed as places are."""
    repeated, named = repeats(slots), mentions(labels.column, AREA)
    left = repeats(slots, labels) if repeated else 0
    too_many = not repeated and len(labels.names) > len(slots) / 3 + 1
    mostly_blank = labels.names[0] == "" and np.mean(labels.codes == 0) > MOST_BLANK
    if mostly_blank or too_many or not (named or left < 0.9 * repeated):
        return None
    some = labels.names[:: len(labels.names) // 100 + 1]
    codes = [2 * sum(map(str.isdigit, one)) >= len(one) or (len(one) < 4 and one.isupper()) for one in some]
    coded, suffices = mentions(labels.column, CODE) or np.mean(codes) > 0.7, left <= 0.01 * repeated
    grouping = _is_stratum(labels) or mentions(labels.column, STRATUM)
    return 4 * named + 3 * suffices - 4 * grouping - 3.5 * coded + log(len(labels.names)) / 20


def _is_stratum(labels: Labels) -> bool:
    by_labels = np.mean([bool(GROUP_LABEL.fullmatch(name)) for name in labels.names[:100]]) >= 0.5
    is_hinted = mentions(labels.column, STRATUM) or (len(labels.names) < 5 and "all" in labels.names)
    return bool(by_labels) or (is_hinted and not mentions(labels.column, AREA))


@remembered
def pathogen_column(table: Table, given: str | None = None) -> Column | None:
    """Unless it is `given`: by its labels, most of which name a disease, or by its heading."""
    if given:
        return None if given == NO_AREA else table.column(given, "pathogen column")
    worded = (one for one in table.edges if share(one, _is_a_name) > 0.5 and not mentions(one.name, AREA))
    for column in sorted(worded, key=lambda one: mentions(one.name, CODE)):
        labels = pathogens_in(column) if len(column.distinct) <= max(table.length / 3, 30) else []
        named = sum(mentions(label, DISEASES) for label in labels) > len(labels) / 2
        if len(labels) > 1 and (named or mentions(column.name, PATHOGEN)):
            return column
    return None


def _is_a_name(text: str) -> bool:
    return not (is_number(text) or looks_like_date(text))


def pathogens_in(column: Column) -> list[str]:
    return list({plain(text): text for text in column.texts if text}.values())
