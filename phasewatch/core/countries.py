"""Which country an area's name points to, from the registry of the ``holidays`` package."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache

import holidays
from holidays.registry import COUNTRIES

from phasewatch.core.checks import folded

# The registry has one English name a country. These are the official, former and native ones in common use.
OTHER_NAMES = {
    "AT": "Österreich",
    "BE": "België; Belgique",
    "BN": "Brunei Darussalam",
    "BR": "Brasil",
    "CD": "Congo (Kinshasa); Democratic Republic of the Congo",
    "CH": "Schweiz; Suisse; Svizzera",
    "CI": "Côte d'Ivoire",
    "CV": "Cape Verde",
    "CZ": "Czech Republic",
    "DE": "Deutschland",
    "ES": "España",
    "GB": "United Kingdom of Great Britain and Northern Ireland",
    "IT": "Italia",
    "KP": "Democratic People's Republic of Korea; Korea, North",
    "KR": "Republic of Korea; Korea, South",
    "LA": "Lao People's Democratic Republic",
    "MD": "Republic of Moldova",
    "MM": "Burma",
    "NL": "Nederland",
    "PL": "Polska",
    "PS": "West Bank and Gaza",
    "RU": "Russian Federation",
    "SY": "Syria",
    "TR": "Türkiye",
    "TZ": "United Republic of Tanzania",
    "US": "United States of America; USA",
    "VA": "Holy See; Vatican",
}
# The registry lists only the tier that has holidays of its own.
OTHER_SUBDIVISIONS = {
    "IT": "Abruzzo; Basilicata; Calabria; Campania; Emilia-Romagna; Friuli-Venezia Giulia; Lazio; Liguria; "
    "Lombardia; Marche; Molise; Piemonte; Puglia; Sardegna; Sicilia; Toscana; Trentino-Alto Adige; Umbria; "
    "Valle d'Aosta; Veneto"
}
# Any two letters are likely to be some place's code, so codes are believed only in a crowd.
FEWEST_CODES = 3
CLEAR_SHARE = 0.8
COULD_BE_ANYWHERE = re.compile(r".?|.*\d.*|central|coast|(north|south|east|west)(ern)?")


@lru_cache(maxsize=20_000)
def spelling(name: str) -> str:
    """What different ways of writing a name have in common.

    >>> spelling("Isle_of_Man"), spelling("Côte d’Ivoire")
    ('isleman', 'cotedivoire')
    """
    return "".join(word for word in re.findall(r"\w+", folded(name)) if word not in ("the", "of"))


def country_named(area: str) -> str | None:
    """The ISO code for a country's name, which may end in a bracket, as in "Iran (Islamic Republic of)"."""
    return _names().get(spelling(area)) or _names().get(spelling(area.partition("(")[0]))


def country_named_or_coded(area: str) -> str | None:
    return country_named(area) or _codes().get(spelling(area))


def spellings_of_country(code: str) -> set[str]:
    return {name for name, meant in (_names() | _codes()).items() if meant == code}


def is_subdivision(area: str, country: str) -> bool:
    return spelling(area) in _subdivisions_of(country)


def home_country(areas: Sequence[str]) -> str | None:
    """The country of which most of the areas are subdivisions, unless another reading fits as well.

    >>> home_country(["Georgia", "Texas"]), home_country(["Georgia", "Armenia"])
    ('US', None)
    """
    as_countries = Counter(filter(None, map(country_named_or_coded, areas)))
    votes = _subdivision_votes(areas)
    # The country itself is often listed beside its parts.
    ranked = sorted(((count + as_countries[code], code) for code, count in votes.items()), reverse=True)
    if not ranked:
        return None
    (most, country), runner_up = ranked[0], ranked[1][0] if len(ranked) > 1 else 0
    return country if most > max(len(areas) / 2, runner_up, as_countries.total()) else None


def countries_of(areas: Sequence[str]) -> list[str | None]:
    """The ISO code of each area's country, where the names tell it."""
    if home := home_country(areas):
        return [home] * len(areas)
    countries = [country_named_or_coded(area) for area in areas]
    found = sum(map(bool, countries))
    rival = max(_subdivision_votes(areas).values(), default=0)
    if found >= max(FEWEST_CODES, CLEAR_SHARE * len(areas)) and found > rival:
        return countries
    named = [country_named(area) for area in areas]
    if sum(map(bool, named)) > rival:
        return named
    # Georgia could be either.
    return [
        None if code and spelling(area) in _subdivisions() else code
        for area, code in zip(areas, named, strict=True)
    ]


def _subdivision_votes(areas: Sequence[str]) -> Counter[str]:
    names = [name for name in map(spelling, areas) if len(name) > 3 or len(areas) >= FEWEST_CODES]
    names = [name for name in names if not COULD_BE_ANYWHERE.fullmatch(name)]
    return Counter(country for name in names for country in _subdivisions().get(name, ()))


@cache
def _names() -> dict[str, str]:
    names = {spelling(name): code for name, (_, code, *_) in COUNTRIES.items()}
    return names | {spelling(name): code for code, more in OTHER_NAMES.items() for name in more.split(";")}


@cache
def _codes() -> dict[str, str]:
    return {spelling(alias): codes[0] for _, *codes in COUNTRIES.values() for alias in codes}


@cache
def _subdivisions_of(country: str) -> frozenset[str]:
    calendar = getattr(holidays, country)
    others = OTHER_SUBDIVISIONS.get(country, "").split(";")
    names = map(spelling, [*calendar.subdivisions, *calendar.subdivisions_aliases, *others])
    return frozenset(name for name in names if not COULD_BE_ANYWHERE.fullmatch(name))


@cache
def _subdivisions() -> dict[str, set[str]]:
    """The countries that have a subdivision of each name or code. This loads every country's module."""
    countries = defaultdict(set)
    for _, code, *_ in COUNTRIES.values():
        for name in _subdivisions_of(code):
            countries[name].add(code)
    return dict(countries)
