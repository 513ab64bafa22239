"""Boundaries for a set of areas, ready to draw. ``data/make_maps.py`` exports the files beside this one."""

from collections.abc import Sequence

from phasewatch.core.counties import County
from phasewatch.core.countries import country_named, spelling
from phasewatch.sources.maps.county_codes import areas_by_county
from phasewatch.sources.maps.county_map import map_of_counties
from phasewatch.sources.maps.shapes import FEWEST_MATCHES, Map, Shape, Stored, stored_map

__all__ = ["Map", "Shape", "map_for"]

FILES = ("us-states", "europe", "german-states", "italian-regions", "italian-provinces")


def map_for(areas: Sequence[str], counties: Sequence[County] = ()) -> Map | None:
    """The map that holds most of the areas: over half, at least three, and more than any other map.

    An area may cover two shapes, as Trentino-Alto Adige does. Areas that are US counties, or that
    `counties` says are made of them, get the counties of their states.

    >>> map_for(["Georgia", "TX", "new york"]).title
    'the US states'
    """
    areas = list(dict.fromkeys(areas))
    if by_county := areas_by_county(areas, counties):
        return map_of_counties(by_county)
    matches = {file: _matches(stored_map(file)["shapes"], areas) for file in FILES}
    counts = {file: len(set(found) - {None}) for file, found in matches.items()}
    best, runner_up, *_ = sorted(FILES, key=lambda file: -counts[file])
    if counts[best] < FEWEST_MATCHES or counts[best] <= max(len(areas) / 2, counts[runner_up]):
        return None
    stored = stored_map(best)
    shapes = [_shape(shape, area) for shape, area in zip(stored["shapes"], matches[best], strict=True)]
    return Map(stored["title"], stored["credit"], stored["width"], stored["height"], shapes)


def _matches(shapes: list[Stored], areas: list[str]) -> list[str | None]:
    """The area for each shape."""
    by_spelling = {spelling(area): area for area in areas}
    by_country = {code: area for area in areas if (code := country_named(area))}
    by_number = _numbered(shapes, areas)

    def area_of(shape: Stored) -> str | None:
        named = (by_spelling[name] for name in map(spelling, shape["names"]) if name in by_spelling)
        return next(named, None) or by_country.get(shape["country"]) or by_number.get(shape["number"])

    return [area_of(shape) for shape in shapes]


def _numbered(shapes: list[Stored], areas: list[str]) -> dict[int, str]:
    """The areas by number, if their numbers are the map's.

    Wards, clinics and other countries' districts are numbered too. FIPS codes give themselves away by their
    gaps, so the numbers must cover most of the map and fall in none of the gaps.
    """
    known = {shape["number"] for shape in shapes} - {None}
    numbered = {int(area): area for area in areas if area.strip().isdecimal() and len(area.strip()) <= 2}
    gaps = {number + 1 for number in known} - known
    return numbered if len(known & set(numbered)) > len(known) / 2 and gaps.isdisjoint(numbered) else {}


def _shape(stored: Stored, area: str | None) -> Shape:
    rings = [[(x, y) for x, y in ring] for ring in stored["rings"]]
    return Shape(stored["names"][0], area, rings, tuple(stored["centre"]))
