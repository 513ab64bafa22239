"""The look that all figures and pages share."""

import base64
import html
from dataclasses import dataclass
from typing import Any

import numpy as np

from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict, phase_verdicts
from phasewatch.core.arrays import Floats
from phasewatch.core.phases import Calls, Phase
from phasewatch.output.wording.names import as_label

Figure = dict[str, Any]
Trace = dict[str, Any]

INK, MUTED, FAINT, GRID = "#1b2733", "#566370", "#9aa5b0", "rgba(27,39,51,0.08)"
DETECTOR_COLOURS = {"bllr": INK, "lms": "#7a4fa3"}
FONT = "-apple-system, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"
DAY_MS = 86_400_000
# "Share chart" would send the figure to Plotly's servers.
CONFIG = {
    "showSendToCloud": False,
    "displaylogo": False,
    "responsive": True,
    "modeBarButtons": [["zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]],
}


@dataclass(frozen=True)
class PhaseStyle:
    """`ink` is for text, `fill` for marks and `wash` for backgrounds."""

    ink: str
    fill: str
    wash: str
    glyph: str


# Orange against blue stays distinct under every common form of colour blindness.
PHASE_STYLES = {
    Phase.GROWING: PhaseStyle("#a84300", "#e8833a", "#fde5d0", "▲"),
    Phase.CONTROLLED: PhaseStyle("#17609f", "#5b9bd1", "#e0edf8", "▼"),
    Phase.TOO_FEW_CASES: PhaseStyle(MUTED, "#b4bbc2", "#e3e5e8", "–"),
    Phase.NO_DATA: PhaseStyle(MUTED, "#f6f7f8", "#f8f8f8", "×"),
}
STYLES = {Verdict(phase.word): style for phase, style in PHASE_STYLES.items()} | {
    Verdict.SIGNAL: PhaseStyle("#a3123a", "#c9234f", "#fbe3ea", "◆"),
    Verdict.RECORD: PhaseStyle("#a3123a", "#c9234f", "#fbe3ea", "★"),
    Verdict.LIKELY_GROWING: PhaseStyle("#a84300", "#f6c396", "#fef1e5", "△"),
    Verdict.UNCLEAR: PhaseStyle(MUTED, "#d8d5cf", "#f3f2f0", "◇"),
    Verdict.LIKELY_DECLINING: PhaseStyle("#17609f", "#b3d2ec", "#eef5fb", "▽"),
    Verdict.DECLINING: PHASE_STYLES[Phase.CONTROLLED],
    Verdict.TOO_EARLY: PhaseStyle(MUTED, "#eef0f2", "#f8f8f8", "…"),
    # Beside a trend, the phases have colours of their own, so that neither passes for the other.
    Verdict.UPSWING: PhaseStyle("#6b3a96", "#9d74c4", "#ece3f5", "■"),
    Verdict.NO_UPSWING: PhaseStyle("#3d6355", "#a9c4b9", "#f1f6f3", "□"),
}


def phase_styles(run: Run) -> dict[Phase, PhaseStyle]:
    return {phase: STYLES[verdict] for phase, verdict in phase_verdicts(run).items()}


def as_text(text: str) -> str:
    """Plotly reads tags, and TeX between dollar signs, in labels; this makes a user's text literal."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def packed(values: Floats) -> dict[str, str]:
    """Values as Plotly's binary array, which is several times quicker to write and read than JSON numbers."""
    return {"dtype": "f8", "bdata": base64.b64encode(values.astype("<f8").tobytes()).decode()}


def layout(**settings: Any) -> dict[str, Any]:
    return {
        "template": {"layout": {}},
        "font": {"family": FONT, "size": 12, "color": MUTED},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "showlegend": False,
        "hoverlabel": {"bgcolor": "white", "bordercolor": FAINT, "font": {"color": INK}},
        **settings,
    }


def your_settings_marker(outline: str | list[str]) -> dict[str, Any]:
    return {"symbol": "diamond", "size": 14, "color": "#ffd43b", "line": {"color": outline, "width": 2}}


def axis(**settings: Any) -> dict[str, Any]:
    return {"gridcolor": GRID, "zeroline": False, **settings}


def label(text: str, x: Any, y: Any, colour: str = INK, **settings: Any) -> dict[str, Any]:
    """An annotation without an arrow, placed on the paper unless `settings` say otherwise."""
    placed = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    font = {"color": colour, "size": 12}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font, **placed, **settings}


def shading_key(run: Run, calls: Calls) -> str:
    """For `captioned`: the phases among these calls, each beside its shade."""
    swatch = '<span style="color:{0.fill}">■</span> <span style="color:{0.ink}"><b>{1}</b></span>'
    found = (verdict for phase, verdict in phase_verdicts(run).items() if phase.code in calls)
    entries = [swatch.format(STYLES[verdict], as_label(verdict)) for verdict in found]
    return f"Shading: {'  '.join(entries)}" if entries else ""


def captioned(figure: Figure, title: str, *footer: str, key: str = "") -> Figure:
    """With its title above and its settings and source below, so that an exported image explains itself."""
    layout, lines = figure["layout"], [line for line in (key, *map(as_text, footer)) if line]
    margin = layout["margin"]
    corner = {
        "xref": "container",
        "yref": "container",
        "x": 0,
        "y": 1,
        "yanchor": "top",
        "pad": {"t": 5, "l": 2},
    }
    below = label(
        "<br>".join(lines),
        0,
        0,
        MUTED,
        yanchor="top",
        align="left",
        xshift=2 - margin["l"],
        yshift=-margin["b"],
    )
    below["font"]["size"] = 11
    layout |= {
        "title": {"text": f"<b>{as_text(title)}</b>", "font": {"size": 14, "color": INK}, **corner},
        "annotations": [*layout.get("annotations", []), below],
        "margin": margin | {"t": margin["t"] + 24, "b": margin["b"] + 15 * len(lines) + 2},
    }
    return figure


def line(x: Any, y: Any, name: str, colour: str, width: float = 1.5, **more: Any) -> Trace:
    style = {"color": colour, "width": width, **more.pop("line", {})}
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": style, **more}


def listed(values: Any) -> list[float | None]:
    """JSON has no NaN."""
    return [None if value != value else value for value in np.asarray(values, dtype=float).tolist()]


def message_figure(text: str) -> Figure:
    hidden, note = {"visible": False}, label(text, 0.5, 0.5, MUTED, xanchor="center")
    return {"data": [], "layout": layout(xaxis=hidden, yaxis=hidden, annotations=[note])}
