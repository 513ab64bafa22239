"""What a map is made of, and the files that hold the boundaries."""

import json
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

FEWEST_MATCHES = 3

Stored = dict[str, Any]
Point = tuple[float, float]
Ring = list[Point]


@dataclass(frozen=True)
class Shape:
    """One unit of a map, with the caller's `area` for it, if any.

    The rings are closed, with y downwards as in SVG. Only counties have holes, which run the other way
    round. `centre` lies inside, for a label.
    """

    name: str
    area: str | None
    rings: list[Ring]
    centre: Point


@dataclass(frozen=True)
class Map:
    """Shapes in painting order: one that lies inside another comes after it, or fills its hole.

    A map of counties has the `borders` of their states, to be drawn on top.
    """

    title: str
    credit: str
    width: float
    height: float
    shapes: list[Shape]
    borders: list[Ring] = field(default_factory=list)

    @property
    def makers(self) -> str:
        """The names and the licence in the credit, without its English."""
        return self.credit.removeprefix("Boundaries: ").removesuffix(", simplified")

    @property
    def of_counties(self) -> bool:
        return bool(self.borders)


@cache
def stored_map(file: str) -> Stored:
    return json.loads((files("phasewatch.sources.maps") / f"{file}.json").read_text(encoding="utf-8"))
