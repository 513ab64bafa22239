"""Geometry for the drawings that pages and reports hold as plain SVG: the map, strips and small charts."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from phasewatch.analysis.late_reports import nowcast_columns
from phasewatch.analysis.run import Run
from phasewatch.analysis.spans import find_spans
from phasewatch.core.arrays import Floats
from phasewatch.core.phases import Calls, Phase
from phasewatch.output.figures.theme import INK
from phasewatch.output.wording import periods
from phasewatch.sources.maps import Shape
from phasewatch.sources.maps.outlines import merged
from phasewatch.sources.maps.shapes import Map, Ring

# Heights differ as well as colours, so that a strip still reads in black and white.
STRIP_HEIGHTS = {Phase.GROWING: 10, Phase.CONTROLLED: 5, Phase.TOO_FEW_CASES: 2}
MOST_TICKS = 6
MOST_SHAPES_WITH_ROOM = 1000
TICK_STEPS = (
    ("W-MON", periods.DAY_AND_MONTH),
    ("MS", periods.SHORT_MONTH),
    ("QS", periods.SHORT_MONTH),
    ("YS", periods.YEAR),
    ("5YS", periods.YEAR),
    ("50YS", periods.YEAR),
)


@dataclass(frozen=True)
class Mark:
    """A label, and its place along an axis."""

    label: str
    place: float


@dataclass(frozen=True)
class CountyDrawing:
    """The rings of each area, of the counties that are in none, and of the states.

    An area's label adds the county's name to a bare code.
    """

    areas: dict[str, list[Ring]]
    labels: dict[str, str]
    blank: list[Ring]
    borders: list[Ring]
    is_crowded: bool


@dataclass(frozen=True)
class SmallChart:
    """Paths in a box as wide as the number of dates and 100 high."""

    bands: dict[Phase, str]
    mean: str
    top: float
    nowcast: str


def outline(drawn: Shape | list[Ring]) -> str:
    rings = drawn.rings if isinstance(drawn, Shape) else drawn
    return "".join("M" + "L".join(f"{x:g},{y:g}" for x, y in ring) + "Z" for ring in rings)


def county_drawing(found: Map) -> CountyDrawing:
    rings: dict[str | None, list[Ring]] = defaultdict(list)
    for shape in found.shapes:
        rings[shape.area] += shape.rings
    areas = {area: merged(parts) for area, parts in rings.items() if area is not None}
    names = {shape.area: shape.name for shape in found.shapes}
    labels = {area: f"{area} ({names[area]})" if area.isdecimal() else area for area in areas}
    is_crowded = len(found.shapes) > MOST_SHAPES_WITH_ROOM
    # On a crowded map, the lines of empty counties would only turn it grey.
    return CountyDrawing(areas, labels, [] if is_crowded else rings[None], found.borders, is_crowded)


def strip_paths(calls: Calls, heights: dict[Phase, int] = STRIP_HEIGHTS, base: int = 10) -> dict[Phase, str]:
    """A path for each phase of one area, with a unit of width for each date."""
    spans = find_spans(calls[:, None])
    paths = {
        phase: "".join(
            f"M{first},{base}v-{height}h{last - first + 1}v{height}Z"
            for first, last in zip(
                spans.first[spans.phase == phase], spans.last[spans.phase == phase], strict=True
            )
        )
        for phase, height in heights.items()
    }
    return {phase: path for phase, path in paths.items() if path}


def ticks(dates: pd.DatetimeIndex, most: int = MOST_TICKS) -> list[tuple[float, str]]:
    """Round dates, each as a percentage of the way along and a label."""
    for frequency, pattern in TICK_STEPS:
        marks = pd.date_range(dates[0], dates[-1], freq=frequency)
        if len(marks) <= 2 * most or frequency == TICK_STEPS[-1][0]:
            marks = marks[:: -(-len(marks) // most) or 1]
            return [
                (100 * dates.searchsorted(mark) / len(dates), periods.written(mark, pattern))
                for mark in marks
            ]
    raise AssertionError("the last step always fits")


def small_chart(run: Run, column: int, rows: slice) -> SmallChart:
    mean, late = run.estimate.smoothed[rows, column], nowcast_columns(run)["nowcast"][rows, column]
    top = round_top(np.nanmax([*mean, *late, 0]))
    bands = strip_paths(run.tracks["bllr"].calls[rows, column], dict.fromkeys(STRIP_HEIGHTS, 100), 100)
    return SmallChart(bands, _line(np.maximum(mean, 0) / top), top, _line(late / top))


def spark(values: Floats) -> str:
    """An SVG image that stretches to its box, from zero to the largest value."""
    path = _line(np.maximum(values, 0) / (np.nanmax([*values, 0]) or 1), np.linspace(0, 100, len(values)))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100" preserveAspectRatio="none">'
        f'<path d="{path}" fill="none" stroke="{INK}" vector-effect="non-scaling-stroke"/></svg>'
    )


def round_top(largest: float) -> float:
    """A round number that is no smaller."""
    unit = 10 ** np.floor(np.log10(largest or 1))
    return float(
        unit * min(step for step in (1, 1.2, 1.6, 2, 2.4, 3, 4, 5, 6, 8, 10, 11) if step * unit >= largest)
    )


def _height(share: Floats | float) -> Floats | float:
    return 98 - 96 * share


def _line(heights: Floats, places: Floats | None = None) -> str:
    """Heights run from 0 to 1, and the line breaks where one is missing."""
    known, across = np.isfinite(heights), np.arange(len(heights)) + 0.5 if places is None else places
    return "".join(
        f"{'L' if row and known[row - 1] else 'M'}{across[row]:.1f},{_height(heights[row]):.1f}"
        for row in np.flatnonzero(known)
    )
