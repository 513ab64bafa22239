"""What the charts of one area over time share: the axis of counts, shading, levels and late reports."""

from typing import Any

import numpy as np

from phasewatch.analysis.late_reports import nowcast_columns
from phasewatch.analysis.run import Run
from phasewatch.analysis.spans import find_spans
from phasewatch.core.phases import Calls
from phasewatch.core.series import SeriesSet
from phasewatch.output.figures import captions
from phasewatch.output.figures.theme import (
    FAINT,
    INK,
    MUTED,
    PHASE_STYLES,
    Trace,
)

WORTH_DRAWING = 0.01


def dates_and_edges(series: SeriesSet, rows: slice) -> tuple[np.ndarray, np.ndarray]:
    """The edges lie half a period before and after each date."""
    dates, step = (
        series.dates[rows].to_numpy().astype("datetime64[D]"),
        np.timedelta64(24 * series.step_days, "h"),
    )
    return dates, np.append(dates, dates[-1] + step) - step // 2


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
            "name": "Once late reports are in",
            "x": run.series.dates[rows][late].strftime("%Y-%m-%d").tolist(),
            "y": value[late].tolist(),
            "marker": {"color": "white", "size": 7, "line": {"color": INK, "width": 1.5}},
            "error_y": {**bars, "color": MUTED, "thickness": 1, "width": 0},
            "hovertemplate": f"%{{y:{captions.value_format(run.series)}}}",
        }
    ]


def shading(calls: Calls, edges: np.ndarray, bands: list[tuple[float, float]]) -> list[dict[str, Any]]:
    """One shape per kind of phase: a shape per phase makes Plotly slow on a series with hundreds."""
    spans = find_spans(calls[:, None])
    corners = [str(edge).replace("T", "_") for edge in edges[np.append(spans.first, spans.last[-1] + 1)]]
    shapes = []
    for phase, style in PHASE_STYLES.items():
        outline = "".join(
            f"M{corners[span]},{bottom}H{corners[span + 1]}V{top}H{corners[span]}Z"
            for span in np.flatnonzero(spans.phase == phase)
            for bottom, top in bands
        )
        if outline:
            look = {"fillcolor": style.wash, "line": {"width": 0}, "layer": "below"}
            shapes.append({"type": "path", "path": outline, "xref": "x", "yref": "paper", **look})
    return shapes


def level(panel: str, height: float, dash: str = "solid") -> dict[str, Any]:
    across = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "layer": "between"}
    return {
        **across,
        "yref": panel,
        "y0": height,
        "y1": height,
        "line": {"color": FAINT, "width": 1, "dash": dash},
    }


def count_axis(run: Run, column: int, rows: slice, log: bool) -> dict[str, Any]:
    ticks = captions.tick_format(run.series)
    if log:
        return {"type": "log", "dtick": 1, "tickformat": "~r", **ticks}
    trend = np.exp(fit.level + fit.level_sd) if (fit := run.estimate.fit) else run.estimate.smoothed
    counts, smoothed, late, fitted = (
        np.nanmax(values[rows, column], initial=0)
        for values in (run.series.counts, run.estimate.smoothed, nowcast_columns(run)["nowcast_high"], trend)
    )
    # A glitch in the raw counts must not flatten the whole curve.
    return {
        "type": "linear",
        "range": [0, 1.05 * float(min(max(counts, late, fitted), 2.5 * smoothed)) or 1],
        "nticks": 5,
        **ticks,
    }
