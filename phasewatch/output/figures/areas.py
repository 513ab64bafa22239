"""All areas of a run: on a map, and as strips of their phases over time."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

import pandas as pd

from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.run import Run
from phasewatch.core.phases import Phase
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.drawings import CountyDrawing, county_drawing
from phasewatch.output.figures.theme import INK, Figure, PhaseStyle, Trace
from phasewatch.output.wording.names import area_label, as_label
from phasewatch.output.wording.numbers import percent_chance
from phasewatch.output.wording.periods import short_end
from phasewatch.sources.maps import Shape
from phasewatch.sources.maps.outlines import merged
from phasewatch.sources.maps.shapes import Map, Ring

EDGE, BLANK_EDGE = "#8793a0", "#d9dee3"
MOST_LETTERS, LETTER_PIXELS = 22, 6.5
# Plotly takes many seconds over a trace for each of the country's counties.
MOST_SURFACES = 320
STRIP_PIXELS, MOST_TICKS = 17, 3


def map_figure(found: Map, assessments: Sequence[Assessment], links: Mapping[str, str]) -> Figure:
    """Plain polygons, because Plotly's own maps fetch from other hosts.

    An area answers the pointer all over its surface, and has its link as that trace's `meta`. The last trace
    holds a mark for each shape, with the link as `customdata`, by which the smallest can be reached too.
    """
    styles = {one.area: theme.STYLES[one.on_map] for one in assessments}
    hovers = {one.area: _hover(one) for one in assessments}
    marked = [(shape, shape.area) for shape in found.shapes if shape.area]
    has_surfaces = len(marked) <= MOST_SURFACES

    def text(shape: Shape, area: str) -> str:
        return hovers[area] + (_county_line(shape, area) if found.of_counties else "")

    def surface(shape: Shape, area: str, edge: str = EDGE) -> Trace:
        pointed = {"hoveron": "fills", "hoverinfo": "text", "text": text(shape, area), "meta": links[area]}
        return _polygons(shape.rings, styles[area].fill, edge, 0.6) | pointed

    marks: Trace = {
        "type": "scatter",
        "x": [shape.centre[0] for shape, _ in marked],
        "y": [shape.centre[1] for shape, _ in marked],
        "hoverinfo": "text",
        "hovertext": [text(shape, area) for shape, area in marked],
        "customdata": [links[area] for _, area in marked],
    }
    if found.of_counties:
        drawing = county_drawing(found)
        traces = [
            *([_polygons(drawing.blank, "white", BLANK_EDGE, 0.6)] if drawing.blank else []),
            *(
                [
                    *(surface(shape, area, "white") for shape, area in marked),
                    _polygons([ring for rings in drawing.areas.values() for ring in rings], None, EDGE, 0.8),
                ]
                if has_surfaces
                else _by_colour(drawing, styles)
            ),
            _polygons(drawing.borders, None, theme.MUTED, 0.4 if drawing.is_crowded else 0.8),
        ]
        # Counties have no room for symbols. Their marks are not drawn, but still answer the pointer.
        marks["mode"] = "none"
    else:
        traces = [
            surface(shape, shape.area) if shape.area else _polygons(shape.rings, "white", BLANK_EDGE, 0.6)
            for shape in found.shapes
        ]
        marks |= {
            "mode": "text",
            "text": [styles[area].glyph for _, area in marked],
            "textfont": {"color": INK, "size": 9},
        }
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    layout = theme.layout(
        margin={"l": 2, "r": 2, "t": 2, "b": 2},
        hovermode="closest",
        # A mark wins over a surface, so it must reach no further than its symbol.
        hoverdistance=1 if has_surfaces else 20,
        dragmode=False,
        xaxis={**hidden, "range": [0, found.width]},
        yaxis={**hidden, "range": [found.height, 0], "scaleanchor": "x"},
    )
    return {"data": [*traces, marks], "layout": layout}


def _by_colour(drawing: CountyDrawing, styles: Mapping[str, PhaseStyle]) -> list[Trace]:
    by_fill: dict[str, list[Ring]] = defaultdict(list)
    for area, rings in drawing.areas.items():
        by_fill[styles[area].fill] += rings
    if drawing.is_crowded:
        # Areas are a few pixels wide here, so lines between them would hide their colours.
        return [_polygons(merged(rings), fill, fill, 0.3) for fill, rings in by_fill.items()]
    return [_polygons(rings, fill, EDGE, 0.5) for fill, rings in by_fill.items()]


def _polygons(rings: list[Ring], fill: str | None, edge: str, width: float) -> Trace:
    x, y = (
        [value for ring in rings for value in (*(point[axis] for point in ring), None)] for axis in (0, 1)
    )
    filled = {"fill": "toself", "fillcolor": fill} if fill else {}
    return theme.line(x, y, "", edge, width, hoverinfo="skip", **filled)


def _hover(assessment: Assessment) -> str:
    trend = assessment.trend
    chance = f"<br>{percent_chance(trend.chance_of_growth)} chance of growth" if trend else ""
    return f"<b>{theme.as_text(assessment.area)}</b><br>{as_label(assessment.on_map)}{chance}"


def _county_line(shape: Shape, area: str) -> str:
    """The county under the pointer, which a code or the name of a larger area does not tell."""
    return "" if shape.name == area else f"<br>{theme.as_text(shape.name)}"


def strips_figure(run: Run, starts: Mapping[str, date | None], rows: slice) -> Figure:
    """`starts` gives the areas in order, each with the date on which its part in the latest wave began."""
    series, phases = run.series, sorted(Phase)
    calls = run.tracks["bllr"].calls[rows][:, series.columns(list(starts))].T
    styles = theme.phase_styles(run)
    fills = [styles[phase].wash if phase == Phase.CONTROLLED else styles[phase].fill for phase in phases]
    heatmap = {
        "type": "heatmap",
        "x": series.ends[rows].strftime("%Y-%m-%d").tolist(),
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
    longest = max(len(_shortened(area_label(area))) for area in starts)
    layout = theme.layout(
        margin={"l": 20 + round(LETTER_PIXELS * longest), "r": 78, "t": 40, "b": 6},
        height=STRIP_PIXELS * len(starts) + 114,
        xaxis=theme.axis(
            type="date",
            side="top",
            fixedrange=True,
            showgrid=False,
            **_date_ticks(series.ends[rows]),
            tickangle=0,
        ),
        yaxis=theme.axis(
            autorange="reversed",
            tickvals=places,
            ticktext=[theme.as_text(_shortened(area_label(area))) for area in starts],
            fixedrange=True,
            showgrid=False,
        ),
        annotations=[
            theme.label(short_end(day, series.calendar), 1, place, theme.MUTED, **side)
            for place, day in enumerate(starts.values())
            if day
        ],
    )
    footer = captions.settings(run), captions.source(series)
    return theme.captioned({"data": [heatmap], "layout": layout}, captions.title(series), *footer)


def _date_ticks(dates: pd.DatetimeIndex) -> dict[str, list[str]]:
    """Round dates, because Plotly's own ticks can fall twice in a month. Two lines fit a phone's width."""
    months = pd.date_range(dates[0], dates[-1], freq="MS")
    marks, pattern = (months, "{0:%b<br>%Y}") if len(months) >= MOST_TICKS else (dates, "{0.day}<br>{0:%b}")
    marks = marks[:: -(-len(marks) // MOST_TICKS)]
    return {"tickvals": marks.strftime("%Y-%m-%d").tolist(), "ticktext": list(map(pattern.format, marks))}


def _shortened(name: str) -> str:
    return name if len(name) <= MOST_LETTERS else f"{name[: MOST_LETTERS - 1]}…"
