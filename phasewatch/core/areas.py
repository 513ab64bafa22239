"""Which areas are totals of the others."""

import re
from collections.abc import Sequence

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.checks import folded
from phasewatch.core.countries import country_named_or_coded, home_country, is_subdivision, spelling
from phasewatch.core.measure import Measure

# The name of a series that has no areas.
ONE_AREA = "all"
TOTAL_WORDS = (
    "total totals totale totaal tot all overall gesamt insgesamt tous ensemble tutti todos sum 00 both "
    "national nationwide nazionale nacional bundesweit statewide world worldwide global eu eea"
)
# Words that may stand beside one of those, as in "Grand total" or "All regions".
FILLER_WORDS = (
    "grand general generale areas regions states provinces counties districts countries age ages group "
    "groups sexes persons cases"
)
# A total may exceed its parts by this share, through parts that are missing or cases of unknown place.
UNASSIGNED = 0.1
# It has no reason to fall short of them by more than rounding, except on the odd day of corrections.
ROUNDING, ODD_ROWS = 0.01, 0.2
# With less than this, a sum is easily matched by chance.
FEWEST_CASES, FEWEST_ROWS = 30, 3


def totals_so_far(
    areas: Sequence[str], counts: Floats, measure: Measure, country: str | None = None
) -> Bools:
    """Shape (dates, areas): whether an area is a total of the others, judging by the rows up to each.

    A total of counts is about the sum of the others, or is named as a total and is no smaller than any of
    them. Other values do not add up, so only their names tell. `country` is the ISO code of the country that
    holds the areas, if the source states it.

    >>> counts = np.array([[10.0, 20, 30], [12, 25, 37], [9, 31, 40]])
    >>> totals_so_far(["Here", "There", "Everywhere"], counts, Measure())[:, 2].tolist()
    [False, False, True]
    """
    named = _named_as_totals(areas, country)
    totals = np.tile(named, (len(counts), 1))
    if not measure.is_count:
        return totals
    parts = counts[:, ~named] if named.any() else counts
    if named.any():
        totals[:, named] = _could_hold(counts[:, named], parts)
    if parts.shape[1] > 2:
        sums, matches = _sums_of_the_rest(parts)
        totals[:, np.flatnonzero(~named)[sums]] = matches
    return totals


def _named_as_totals(areas: Sequence[str], country: str | None) -> Bools:
    named = np.array([names_a_total(area) for area in areas])
    places = [area for area, is_word in zip(areas, named, strict=True) if not is_word]
    if any(map(_country_meant, places)) and (home := country or home_country(places)):
        named |= [_country_meant(area) == home and not _lies_in(area, home) for area in areas]
    return named & ~named.all()


def names_a_total(area: str) -> bool:
    """Whether all its words say so, as in "All age groups" and not in "Todos Santos"."""
    words = set(re.findall(r"\w+", folded(area))).difference(FILLER_WORDS.split())
    return bool(words) and words.issubset(TOTAL_WORDS.split())


def _country_meant(area: str) -> str | None:
    """As in "Italy" or "Total Italy". Two codes run together are a country and a neighbour it reports for."""
    if re.fullmatch("[A-Z]{4}", area):
        return country_named_or_coded(area[:2])
    return country_named_or_coded(" ".join(word for word in area.split() if not names_a_total(word)))


def _lies_in(area: str, country: str) -> bool:
    """A subdivision can share its country's name or code, or be written as in "US-CA" or "Spain (Madrid)"."""
    return "(" in area or any(is_subdivision(name, country) for name in (area, spelling(area)[2:]))


def _could_hold(candidates: Floats, parts: Floats) -> Bools:
    """Whether each candidate has been no smaller than the largest part, over the rows that report both."""
    margin = candidates - (1 - UNASSIGNED) * np.fmax.reduce(parts, axis=1, keepdims=True)
    return np.nancumsum(margin, axis=0) >= 0


def _sums_of_the_rest(counts: Floats) -> tuple[Bools, Bools]:
    """The columns worth testing, and for each whether it has so far been the sum of all the others."""
    reported = ~np.isnan(counts)
    whole = counts.sum(axis=1, where=reported, keepdims=True)
    # No other column can pass the test below, so leaving them out changes no row's answer.
    tested = (counts > whole / 3).any(axis=0)
    compared = (counts[:, tested] >= 0) & (reported.sum(axis=1, keepdims=True) > 2)
    own = np.where(compared, counts[:, tested], 0)
    excess = np.where(compared, 2 * own - whole, 0)
    cases, rows = own.cumsum(axis=0), (own > 0).cumsum(axis=0)
    matches = (
        (cases >= FEWEST_CASES)
        & (rows >= FEWEST_ROWS)
        & (np.abs(excess).cumsum(axis=0) <= UNASSIGNED * cases)
        & ((excess < -ROUNDING * own).cumsum(axis=0) <= ODD_ROWS * rows)
    )
    # Two equal areas are each the sum of the rest.
    return tested, matches & (matches.sum(axis=1, keepdims=True) == 1)
