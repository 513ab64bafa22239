"""Error rate against delay."""

from math import ceil, floor, log10
from typing import Any

import pandas as pd

from phasewatch.output.figures import theme
from phasewatch.output.figures.theme import DETECTOR_COLOURS, MUTED, Figure, Trace

FORMULA_NAMES = {"wald": "Wald", "large-r": "Large R", "corrected": "Corrected", "siegmund": "Siegmund"}
FORMULA_DASHES = {"wald": "dash", "large-r": "dot", "corrected": "dashdot", "siegmund": "longdash"}


def curves_figure(lines: pd.DataFrame, marked: pd.DataFrame | None = None, unit: str = "step") -> Figure:
    """A line for each detector and solver in `lines`, and a diamond for each row of `marked`."""
    if marked is not None and marked.empty:
        marked = None
    if marked is not None:
        # Settings that lie on a curve extend it to themselves.
        lines = pd.concat([lines, marked[(marked["gamma"] == 0) & ~((marked["a"] - marked["b"]).abs() > 0)]])
    lines = lines[(lines["error_rate"] <= 1) & (lines["delay"] >= 1)].sort_values("delay")
    traces = []
    for (solver, detector), rows in lines.groupby(["solver", "detector"]):
        exact = solver == "exact"
        name = detector.upper() if exact else FORMULA_NAMES[solver]
        colour = DETECTOR_COLOURS[detector] if exact else MUTED
        style = {"color": colour, "width": 2.2 if exact else 1.3, "dash": FORMULA_DASHES.get(solver, "solid")}
        traces.append(_points(rows, name, mode="lines", line=style))
    shown = lines
    if marked is not None:
        marked = marked.dropna(subset=["error_rate", "delay"])
        diamond = theme.your_settings_marker(marked["detector"].map(DETECTOR_COLOURS).tolist())
        traces.append(_points(marked, "Your settings", mode="markers", marker=diamond))
        shown = pd.concat([lines, marked])
    rarest = floor(log10(shown["error_rate"].min())) if len(shown) else -1
    layout = theme.layout(
        margin={"l": 52, "r": 8, "t": 28, "b": 44},
        hovermode="closest",
        # No curve comes near the upper right, whereas labels at the lines' ends would meet the error bars.
        showlegend=True,
        legend={"x": 1, "y": 1, "xanchor": "right", "bgcolor": "rgba(255,255,255,0.8)"},
        xaxis=theme.axis(title={"text": f"Delay Δ, in {unit}s", "standoff": 6}, rangemode="tozero"),
        yaxis=theme.axis(type="log", dtick=ceil(-rarest / 10) or 1, exponentformat="power"),
        annotations=[theme.label(f"<b>Error rate r</b>, per {unit}. Lower left is better.", 0, 1)],
    )
    return {"data": traces, "layout": layout}


def simulated_traces(points: pd.DataFrame) -> list[Trace]:
    """Dots with bars of two standard errors, and a triangle where the rate is only known to be lower."""
    traces = []
    for detector, rows in points.dropna(subset="delay").groupby("detector"):
        colour, name = DETECTOR_COLOURS[detector], f"{detector.upper()}, simulated"
        means, bounds = rows.dropna(subset="error_rate"), rows.dropna(subset="error_rate_at_most")
        bars = {
            axis: {"array": (2 * means[column]).tolist(), "color": colour, "thickness": 1, "width": 3}
            for axis, column in (("error_x", "delay_se"), ("error_y", "error_rate_se"))
        }
        hollow = {"color": "white", "size": 7, "line": {"color": colour, "width": 1.5}}
        traces.append(_points(means, name, mode="markers", marker=hollow, **bars))
        if len(bounds):
            bounds = bounds.assign(error_rate=bounds["error_rate_at_most"])
            pointer = {**hollow, "symbol": "triangle-down", "size": 11}
            traces.append(_points(bounds, f"{name}: at most", mode="markers", marker=pointer))
    return traces


def _points(rows: pd.DataFrame, name: str, **look: Any) -> Trace:
    settings = [
        f"μ = {row.mu:.3g}" if pd.notna(row.mu) else f"a = {row.a:.3g}, b = {row.b:.3g}"
        for row in rows.itertuples()
    ]
    return {
        "type": "scatter",
        "name": name,
        "x": rows["delay"].tolist(),
        "y": rows["error_rate"].tolist(),
        "text": settings,
        "hovertemplate": f"{name}<br>%{{text}}<br>Δ = %{{x:.1f}}, r = %{{y:.2e}}<extra></extra>",
        **look,
    }
