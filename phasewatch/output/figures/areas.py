"""All areas of a run: on a map, and as strips of their phases over time."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pandas as pd

from phasewatch.analysis.run import Run
from phasewatch.core.phases import Phase
from phasewatch.output.drawings import county_drawing
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.theme import INK, PHASE_STYLES, STYLES, Figure, PhaseStyle, Trace
from phasewatch.output.words import percent_chance, reading_names, short_date
from phasewatch.sources.maps import Map, Shape
from phasewatch.sources.maps.outlines import merged
from phasewatch.sources.maps.shapes import Ring

EDGE, BLANK_EDGE = "#8793a0", "#d9dee3"
MOST_LETTERS = 18
STRIP_PIXELS = 17


def map_figure(run: Run, found: Map, table: pd.DataFrame, links: Mapping[str, str]) -> Figure:
    """Plain polygons, because Plotly's own maps fetch from other hosts. Each mark carries its area's link."""
    rows, names = {row.area: row for row in table.itertuples()}, reading_names(run)
    styles = {area: STYLES[row.reading] for area, row in rows.items()}
    hovers = {area: _hover(row, names) for area, row in rows.items()}
    marked = [(shape, shape.area) for shape in found.shapes if shape.area]
    marks: Trace = {
        "type": "scatter",
        "x": [shape.centre[0] for shape, _ in marked],
        "y": [shape.centre[1] for shape, _ in marked],
        "hoverinfo": "text",
        "customdata": [links[area] for _, area in marked],
    }
    if found.of_counties:
        traces = _county_traces(found, styles)
        # Counties have no room for symbols. Their marks are not drawn, but still answer the pointer.
        marks["mode"] = "none"
        marks["hovertext"] = [hovers[area] + _county_line(shape, area) for shape, area in marked]
    else:
        traces = [
            _polygons(shape.rings, styles[shape.area].fill, EDGE, 0.6)
            if shape.area
            else _polygons(shape.rings, "white", BLANK_EDGE, 0.6)
            for shape in found.shapes
        ]
        marks |= {
            "mode": "text",
            "text": [styles[area].glyph for _, area in marked],
            "textfont": {"color": INK, "size": 9},
            "hovertext": [hovers[area] for _, area in marked],
        }
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    layout = theme.layout(
        margin={"l": 2, "r": 2, "t": 2, "b": 2},
        hovermode="closest",
        hoverdistance=20 if found.of_counties else 40,
        dragmode=False,
        xaxis={**hidden, "range": [0, found.width]},
        yaxis={**hidden, "range": [found.height, 0], "scaleanchor": "x"},
    )
    return {"data": [*traces, marks], "layout": layout}


def _county_traces(found: Map, styles: Mapping[str, PhaseStyle]) -> list[Trace]:
    """A trace for each colour, since Plotly takes many seconds over one for each county."""
    drawing = county_drawing(found)
    by_fill: dict[str, list[Ring]] = defaultdict(list)
    for area, rings in drawing.areas.items():
        by_fill[styles[area].fill] += rings
    if drawing.is_crowded:
        # Areas are a few pixels wide here, so lines between them would hide their colours.
        fills = [_polygons(merged(rings), fill, fill, 0.3) for fill, rings in by_fill.items()]
    else:
        fills = [_polygons(rings, fill, EDGE, 0.5) for fill, rings in by_fill.items()]
    blank = [_polygons(drawing.blank, "white", BLANK_EDGE, 0.6)] if drawing.blank else []
    return [*blank, *fills, _polygons(drawing.borders, None, theme.MUTED, 0.4 if drawing.is_crowded else 0.8)]


def _polygons(rings: list[Ring], fill: str | None, edge: str, width: float) -> Trace:
    x, y = (
        [value for ring in rings for value in (*(point[axis] for point in ring), None)] for axis in (0, 1)
    )
    filled = {"fill": "toself", "fillcolor": fill} if fill else {}
    return theme.line(x, y, "", edge, width, hoverinfo="skip", **filled)


def _hover(row: Any, names: Mapping[str, str]) -> str:
    chance = "" if pd.isna(row.p_growing) else f"<br>{percent_chance(row.p_growing)} chance of growth"
    return f"<b>{theme.as_text(row.area)}</b><br>{names[row.reading]}{chance}"


def _county_line(shape: Shape, area: str) -> str:
    """The county under the pointer, which a code or the name of a larger area does not tell."""
    return "" if shape.name == area else f"<br>{theme.as_text(shape.name)}"


def strips_figure(run: Run, starts: Mapping[str, pd.Timestamp | None], rows: slice) -> Figure:
    """`starts` gives the areas in order, each with the date on which its part in the latest wave began."""
    series, phases = run.series, sorted(Phase)
    calls = run.tracks["bllr"].calls[rows][:, series.columns(list(starts))].T
    fills = [
        PHASE_STYLES[phase].wash if phase == Phase.CONTROLLED else PHASE_STYLES[phase].fill
        for phase in phases
    ]
    heatmap = {
        "type": "heatmap",
        "x": series.dates[rows].strftime("%Y-%m-%d").tolist(),
        "z": calls.tolist(),
        "zmin": -0.5,
        "zmax": len(phases) - 0.5,
        "colorscale": [
            [(place + end) / len(phases), fill] for place, fill in enumerate(fills) for end in (0, 1)
        ],
        "showscale": False,
        "ygap": 2,
        "hoverinfo": "skip",
    }
    places, side = list(range(len(starts))), {"xshift": 4, "yref": "y", "yanchor": "middle"}
    layout = theme.layout(
        margin={"l": 124, "r": 78, "t": 26, "b": 6},
        height=STRIP_PIXELS * len(starts) + 100,
        xaxis=theme.axis(
            type="date",
            side="top",
            fixedrange=True,
            showgrid=False,
            nticks=4,
            tickformat="%b %y",
            tickangle=0,
        ),
        yaxis=theme.axis(
            autorange="reversed",
            tickvals=places,
            ticktext=[theme.as_text(_shortened(area)) for area in starts],
            fixedrange=True,
            showgrid=False,
        ),
        annotations=[
            theme.label(short_date(day), 1, place, theme.MUTED, **side)
            for place, day in enumerate(starts.values())
            if day
        ],
    )
    footer = captions.settings(run), captions.source(series)
    return theme.captioned({"data": [heatmap], "layout": layout}, captions.title(series), *footer)


def _shortened(name: str) -> str:
    return name if len(name) <= MOST_LETTERS else f"{name[: MOST_LETTERS - 1]}…"
