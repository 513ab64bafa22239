"""What the charts of one area over time share: the axis of counts, shading, levels and late reports."""

from typing import Any

import numpy as np

from phasewatch.analysis.late_reports import nowcast_columns
from phasewatch.analysis.run import Run
from phasewatch.analysis.spans import find_spans
from phasewatch.core.phases import Calls, Phase
from phasewatch.core.series import SeriesSet
from phasewatch.methods.notes import Note, has
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.theme import (
    FAINT,
    INK,
    MUTED,
    PhaseStyle,
    Trace,
)
from phasewatch.output.wording.numbers import amount, percent_chance

WORTH_DRAWING = 0.01
LATE, DISCOUNTED = "Once late reports are in", "Unusual, and given little weight"


def dates_and_edges(series: SeriesSet, rows: slice) -> tuple[np.ndarray, np.ndarray]:
    """A period is drawn at its last day, and the edges lie half-way between those days."""
    dates, calendar = series.dates[rows], series.calendar
    around = dates.insert(0, calendar.shifted(dates[0], -1)).insert(
        len(dates) + 1, calendar.shifted(dates[-1], 1)
    )
    ends = calendar.ends(around).to_numpy().astype("datetime64[h]")
    return ends[1:-1].astype("datetime64[D]"), ends[:-1] + np.diff(ends) // 2


def nowcast_traces(run: Run, column: int, rows: slice) -> list[Trace]:
    """Hollow dots with bars, for the periods that late reports will still change."""
    value, low, high = (values[rows, column] for values in nowcast_columns(run).values())
    if not (
        late := np.flatnonzero(np.abs(value - run.series.counts[rows, column]) > WORTH_DRAWING * value)
    ).size:
        return []
    bars = {"array": (high - value)[late].tolist(), "arrayminus": (value - low)[late].tolist()}
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "name": LATE,
            "x": run.series.ends[rows][late].strftime("%Y-%m-%d").tolist(),
            "y": value[late].tolist(),
            "marker": {"color": "white", "size": 7, "line": {"color": INK, "width": 1.5}},
            "error_y": {**bars, "color": MUTED, "thickness": 1, "width": 0},
            "hovertemplate": f"%{{y:{captions.value_format(run.series)}}}",
        }
    ]


def discounted_traces(run: Run, column: int, rows: slice) -> list[Trace]:
    """Crosses on the reports that the method gave little weight."""
    (found,) = np.nonzero(has(run.estimate.notes[rows, column], Note.DIP | Note.SURGE))
    if not found.size:
        return []
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "name": DISCOUNTED,
            "x": run.series.ends[rows][found].strftime("%Y-%m-%d").tolist(),
            "y": run.series.counts[rows, column][found].tolist(),
            "marker": {"symbol": "x-thin", "size": 9, "line": {"color": INK, "width": 1.5}},
            "hovertemplate": f"%{{y:{captions.value_format(run.series)}}}",
        }
    ]


def shading(
    calls: Calls, edges: np.ndarray, bands: list[tuple[float, float]], styles: dict[Phase, PhaseStyle]
) -> list[dict[str, Any]]:
    """One shape per kind of phase: a shape per phase makes Plotly slow on a series with hundreds."""
    spans = find_spans(calls[:, None])
    corners = [str(edge).replace("T", "_") for edge in edges[np.append(spans.first, spans.last[-1] + 1)]]
    shapes = []
    for phase, style in styles.items():
        outline = "".join(
            f"M{corners[span]},{bottom}H{corners[span + 1]}V{top}H{corners[span]}Z"
            for span in np.flatnonzero(spans.phase == phase)
            for bottom, top in bands
        )
        if outline:
            look = {"fillcolor": style.wash, "line": {"width": 0}, "layer": "below"}
            shapes.append({"type": "path", "path": outline, "xref": "x", "yref": "paper", **look})
    return shapes


def calls_shaded(run: Run, column: int, rows: slice) -> Calls:
    """The wait for a first call has the phase of no data, but must not be named so in a key."""
    return run.tracks["bllr"].calls[rows, column][~run.too_early("bllr")[rows, column]]


def with_one_tooltip(traces: list[Trace], series: SeriesSet) -> list[Trace]:
    """Each date's values in one trace. Plotly would list a nearby report under a forecast's date."""
    lines: dict[str, list[str]] = {}
    heights: dict[str, float] = {}
    for trace in (one for one in traces if "hovertemplate" in one):
        is_chance = trace.get("yaxis") == "y2"
        for day, value in zip(trace["x"], trace["y"], strict=True):
            if value is not None and value == value:
                said = percent_chance(value) if is_chance else amount(value, series.indicator)
                lines.setdefault(day, []).append(f"{trace['name']}: {said}")
                heights[day] = heights.get(day, 0) if is_chance else value
    days = sorted(lines)
    texts = ["<br>".join(lines[day]) for day in days]
    tooltip = theme.line(
        days, [heights[day] for day in days], "", INK, 0, text=texts, hovertemplate="%{text}<extra></extra>"
    )
    silent = [
        {**{key: one[key] for key in one if key != "hovertemplate"}, "hoverinfo": "skip"} for one in traces
    ]
    return [*silent, tooltip]


def level(panel: str, height: float, dash: str = "solid") -> dict[str, Any]:
    across = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "layer": "between"}
    return {
        **across,
        "yref": panel,
        "y0": height,
        "y1": height,
        "line": {"color": FAINT, "width": 1, "dash": dash},
    }


def count_axis(run: Run, column: int, rows: slice, log: bool, reach: float = 0) -> dict[str, Any]:
    """It holds every reported value, and at least `reach`."""
    ticks = captions.tick_format(run.series)
    if log:
        return {"type": "log", "dtick": 1, "tickformat": "~r", **ticks}
    drawn = (run.series.counts, run.estimate.smoothed, nowcast_columns(run)["nowcast_high"])
    top = max(np.nanmax(values[rows, column], initial=reach) for values in drawn)
    return {"type": "linear", "range": [0, 1.05 * float(top) or 1], "nticks": 5, **ticks}
