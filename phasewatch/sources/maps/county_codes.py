"""Which US counties a set of areas stands for. The county file is read only if they look like counties."""

import re
from collections.abc import Sequence
from functools import cache

from phasewatch.core.counties import County, county_spelling
from phasewatch.core.countries import spelling
from phasewatch.sources.maps.shapes import FEWEST_MATCHES, stored_map

# A spreadsheet drops the leading zero, and a column with gaps gains a decimal.
CODE = re.compile(r"\s*([0-9]{4,5})(?:\.0)?\s*")
NAME = re.compile(r"([^,]+),([^,]+)(?:,\s*USA?\s*)?", re.IGNORECASE)
# Codes for a whole state, and for its cases of no known county.
NO_COUNTY = ("000", "999")
# These are newer than the boundaries: Alaska's two census areas of 2019 and Connecticut's planning regions.
NEWER_CODES = {"02063", "02066", *(f"091{region}0" for region in range(1, 10))}
# Counties have odd numbers as a rule, so up to half of a run of ZIP codes or German districts are counties'
# codes by chance.
LEAST_SHARE_OF_CODES = 0.9
# Many a city, such as Houston, shares its name with a county elsewhere in its state. But lists of counties
# often hold some health districts too.
LEAST_SHARE_OF_NAMES = 0.75


def areas_by_county(areas: Sequence[str], counties: Sequence[County]) -> dict[str, str]:
    """The area for each five-digit FIPS code on the map, or nothing if the areas are not counties."""
    if counties:
        chosen = set(areas)
        return {one.code: one.area for one in counties if one.area in chosen and one.code in _codes()}
    keys = {area: key for area in areas if (key := _code_in(area) or _name_in(area))}
    if len(keys) < FEWEST_MATCHES or len(keys) <= len(areas) / 2:
        return {}
    claims = {area: key for area, key in keys.items() if key not in NEWER_CODES and key[2:] not in NO_COUNTY}
    found = {_codes()[key]: area for area, key in claims.items() if key in _codes()}
    share = LEAST_SHARE_OF_CODES if all(map(str.isdecimal, claims.values())) else LEAST_SHARE_OF_NAMES
    return found if len(found) >= max(FEWEST_MATCHES, share * len(claims)) else {}


def _code_in(area: str) -> str | None:
    return match[1].zfill(5) if (match := CODE.fullmatch(area)) else None


def _name_in(area: str) -> str | None:
    match = NAME.fullmatch(area)
    state = match and _states().get(spelling(match[2]))
    return _name_key(state, match[1]) if match and state else None


def _name_key(state: str, name: str) -> str:
    return f"{state} {county_spelling(name)}"


@cache
def _states() -> dict[str, str]:
    """A state's two digits, by its names and its postal code."""
    shapes = stored_map("us-states")["shapes"]
    return {spelling(name): f"{shape['number']:02}" for shape in shapes for name in shape["names"]}


@cache
def _codes() -> dict[str, str]:
    """A county's code, by that code and by the key of its name."""
    codes = {_name_key("11", "Washington"): "11001"}
    for digits, state in stored_map("us-counties")["states"].items():
        for code, county in state["counties"].items():
            codes[code] = codes[_name_key(digits, county["name"])] = code
            # "Norfolk, VA" is the city, but "Baltimore, MD" is the county of that name.
            if county["name"].endswith(" city"):
                codes.setdefault(_name_key(digits, county["name"].removesuffix(" city")), code)
    return codes
