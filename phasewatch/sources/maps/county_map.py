"""The map of US counties, cropped to the states that hold the areas."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, lru_cache
from itertools import accumulate
from math import cos, radians, sin

from phasewatch.sources.maps.outlines import merged
from phasewatch.sources.maps.shapes import Map, Point, Ring, Shape, Stored, stored_map

LONGER_SIDE, MARGIN = 500, 6
MOST_STATES_NAMED = 3
# States that lie further apart than this share of the country's width are hard to place without the rest.
WIDEST_CROP = 0.5


def map_of_counties(areas: Mapping[str, str]) -> Map:
    """`areas` gives the area for a county's FIPS code."""
    blank, codes = _cropped(_states_shown(areas))
    shapes = [replace(shape, area=areas.get(code)) for shape, code in zip(blank.shapes, codes, strict=True)]
    return replace(blank, shapes=shapes)


def _states_shown(areas: Mapping[str, str]) -> tuple[str, ...]:
    held = defaultdict(set)
    for code, area in areas.items():
        held[code[:2]].add(area)
    # Some areas reach over a border. One state is enough if it has a part of every area.
    every_area = set(areas.values())
    for state, _ in Counter(code[:2] for code in areas).most_common():
        if held[state] == every_area:
            return (state,)
    country, states = tuple(_states()), tuple(sorted(held))
    return country if _extent(states) > WIDEST_CROP * _extent(country) else states


def _extent(states: tuple[str, ...]) -> float:
    centres = (county["centre"] for state in states for county in _states()[state]["counties"].values())
    return max(max(values) - min(values) for values in zip(*centres, strict=True))


@lru_cache(maxsize=8)
def _cropped(states: tuple[str, ...]) -> tuple[Map, list[str]]:
    """The map without areas, and the code of each of its shapes."""
    # The projection leans the states near either coast, so a part of the country is turned upright.
    tilts = [_states()[state]["tilt"] for state in states]
    tilt = 0 if len(states) == len(_states()) else radians(min(tilts) + max(tilts)) / 2
    cosine, sine = cos(tilt), sin(tilt)

    def turned(x: float, y: float) -> Point:
        return x * cosine + y * sine, y * cosine - x * sine

    borders = [ring for state in states for ring in _border(state)]
    across, down = zip(*(turned(*point) for ring in borders for point in ring), strict=True)
    left, top = min(across), min(down)
    width, height = max(across) - left, max(down) - top
    scale = (LONGER_SIDE - 2 * MARGIN) / max(width, height)

    @cache
    def placed(point: Point) -> Point:
        x, y = turned(*point)
        return round(MARGIN + (x - left) * scale, 1), round(MARGIN + (y - top) * scale, 1)

    shapes = {
        code: Shape(
            f"{county['name']}, {_states()[state]['name']}",
            None,
            [list(map(placed, ring)) for ring in _rings(county)],
            placed(tuple(county["centre"])),
        )
        for state in states
        for code, county in _states()[state]["counties"].items()
    }
    blank = Map(
        _title(states),
        stored_map("us-counties")["credit"],
        round(width * scale + 2 * MARGIN),
        round(height * scale + 2 * MARGIN),
        list(shapes.values()),
        [list(map(placed, ring)) for ring in borders],
    )
    return blank, list(shapes)


def _title(states: tuple[str, ...]) -> str:
    if len(states) > MOST_STATES_NAMED:
        return "the US counties"
    *others, last = sorted(_states()[state]["name"] for state in states)
    return f"the counties of {', '.join(others)} and {last}" if others else f"the counties of {last}"


def _border(state: str) -> list[Ring]:
    return merged(ring for county in _states()[state]["counties"].values() for ring in _rings(county))


def _rings(county: Stored) -> list[Ring]:
    """The file holds a ring as its first point and then the steps, which take fewer digits."""
    return [list(zip(accumulate(ring[::2]), accumulate(ring[1::2]), strict=True)) for ring in county["rings"]]


def _states() -> Stored:
    return stored_map("us-counties")["states"]
