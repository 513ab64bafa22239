"""Which areas a name means, as people type it."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

import holidays

from phasewatch.core.checks import folded
from phasewatch.core.counties import County, county_spelling
from phasewatch.core.countries import country_named_or_coded, home_country, spelling, spellings_of_country
from phasewatch.core.errors import InputError, listed, quoted

# The English names of places that their publishers name in their own language, and other names in wide use.
OTHER_NAMES = {
    "Bayern": "Bavaria",
    "Hessen": "Hesse",
    "Mecklenburg-Vorpommern": "Mecklenburg-Western Pomerania",
    "Niedersachsen": "Lower Saxony",
    "Nordrhein-Westfalen": "North Rhine-Westphalia; NRW",
    "Rheinland-Pfalz": "Rhineland-Palatinate",
    "Sachsen": "Saxony",
    "Sachsen-Anhalt": "Saxony-Anhalt",
    "Thüringen": "Thuringia",
    "Lombardia": "Lombardy",
    "P.A. Bolzano": "Bolzano; South Tyrol; Alto Adige; Südtirol",
    "P.A. Trento": "Trento; Trentino",
    "Piemonte": "Piedmont",
    "Puglia": "Apulia",
    "Sardegna": "Sardinia",
    "Sicilia": "Sicily",
    "Toscana": "Tuscany",
    "Valle d'Aosta": "Aosta Valley",
    "District of Columbia": "Washington DC",
    "EU/EEA": "EU; Europe",
}
UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def areas_meant(
    name: str, areas: Sequence[str], country: str | None, counties: Sequence[County]
) -> list[str]:
    """None, one, or for a state all the areas within it. `country` holds the areas, if the source says so.

    >>> areas_meant("MN", ["Minnesota", "Ohio"], "US", ()), areas_meant("Germany", ["Deutschland"], "DE", ())
    (['Minnesota'], ['Deutschland'])
    """
    if name in areas:
        return [name]
    if counties and (within := _by_county(name, counties)):
        return [area for area in areas if area in within]
    found = next(filter(None, _readings(name, areas, country)), [])
    if len(found) > 1:
        raise InputError(f"{quoted(name)} could be any of {listed(found)}. Give one of those.")
    return found


def _readings(name: str, areas: Sequence[str], country: str | None) -> Iterator[list[str]]:
    """The areas that match, from the strictest reading of the name to the loosest."""
    yield [area for area in areas if folded(area) == folded(name)][:1]
    # Punctuation can be all that tells two numbers or age groups apart.
    if not (typed := spelling(name)) or re.search(r"\d", typed):
        return
    yield [area for area in areas if typed in _spellings(area)]
    if home := country or home_country(areas):
        codes = _subdivision_codes(home)
        yield [area for area in areas if typed in codes and codes.get(spelling(area)) == codes[typed]]
    if code := country_named_or_coded(name):
        # Among a country's own parts, another country's name or code is a coincidence, as with Georgia.
        yield [area for area in areas if country_named_or_coded(area) == code and home in (None, code)]


def _spellings(area: str) -> set[str]:
    others = OTHER_NAMES.get(area, "").split(";")
    return {spelling(one) for one in (area, area.casefold().translate(UMLAUTS), *others)}


@cache
def _subdivision_codes(country: str) -> dict[str, str]:
    """The code of each of a country's parts, by the spelling of its name and of that code."""
    calendar = getattr(holidays, country)
    codes = {spelling(code): code for code in calendar.subdivisions}
    return codes | {spelling(name): code for name, code in calendar.subdivisions_aliases.items()}


def _by_county(name: str, counties: Sequence[County]) -> set[str]:
    """The areas of a state, or of a county that is given by its code, or by its name and maybe its state."""
    if state := areas_meant(name, _states_of(counties), "US", ()):
        return {county.area for county in counties if county.state in state}
    if len(found := counties_meant(name, counties)) > 1:
        choices = listed(f"{county.name}, {county.state}" for county in found)
        raise InputError(f"Several counties are called {quoted(name)}. Choose from {choices}.")
    return {county.area for county in found}


def _states_of(counties: Sequence[County]) -> list[str]:
    return list(dict.fromkeys(county.state for county in counties))


def counties_meant(name: str, counties: Sequence[County]) -> list[County]:
    """None for the name of a state, although a county may have it too."""
    if name.strip().isdecimal():
        return [county for county in counties if county.code == name.strip().zfill(5)][:1]
    states, (place, comma, rest) = _states_of(counties), name.partition(",")
    if not states or areas_meant(name, states, "US", ()):
        return []
    wanted, spelt = areas_meant(rest.strip(), states, "US", ()) if comma else states, county_spelling(place)
    return [county for county in counties if county.state in wanted and county_spelling(county.name) == spelt]


def search_words(areas: Sequence[str], country: str | None) -> dict[str, set[str]]:
    """By area, the spellings of all the names and codes that `areas_meant` takes for it."""
    home = country or home_country(areas)
    codes, words = _subdivision_codes(home) if home else {}, {}
    for area in areas:
        own, nation = codes.get(spelling(area)), country_named_or_coded(area)
        words[area] = _spellings(area) | {name for name, code in codes.items() if code == own}
        words[area] |= spellings_of_country(nation) if nation and home in (None, nation) else set()
    return {area: found - {""} for area, found in words.items()}


def county_words(counties: Sequence[County]) -> dict[County, set[str]]:
    """The same for counties: the code, the name, and the name with its state."""
    states = search_words(_states_of(counties), "US")
    return {
        one: {one.code, *(county_spelling(one.name) + state for state in ("", *states[one.state]))}
        for one in counties
    }
