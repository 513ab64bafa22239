"""Counts, growth rate, BLLR and LMS on one time axis."""

from typing import Any

import numpy as np

from phasewatch.analysis.run import Run
from phasewatch.core.arrays import Floats
from phasewatch.core.phases import Calls, Phase, switches
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.panels import (
    calls_shaded,
    count_axis,
    dates_and_edges,
    level,
    nowcast_traces,
    shading,
)
from phasewatch.output.figures.theme import (
    DAY_MS,
    DETECTOR_COLOURS,
    FAINT,
    INK,
    MUTED,
    Figure,
    PhaseStyle,
)

PANELS = {"y": (0.715, 0.96), "y2": (0.515, 0.66), "y3": (0.245, 0.46), "y4": (0.0, 0.19)}
STATISTIC_PANELS = {"bllr": "y3", "lms": "y4"}
MOST_DATED_CHANGES = 4


def monitor_figure(run: Run, column: int = 0, *, log: bool = False, rows: slice = slice(None)) -> Figure:
    """One area over `rows`. The LMS panel is shaded by LMS's phases, and the others by BLLR's."""
    series, estimate, rule = run.series, run.estimate, run.rule
    dates, edges = dates_and_edges(series, rows)
    styles = theme.phase_styles(run)
    day_format = "{0:%b %Y}" if series.calendar.is_monthly else "{0.day} {0:%b}"

    # Evenly spaced dates need not be sent one by one.
    evenly = {"x0": str(dates[0]), "dx": DAY_MS * series.step_days}
    across = {"x": dates.astype(str).tolist()} if series.calendar.is_monthly else evenly

    def line(values: Floats, name: str, panel: str, colour: str, width: float, digits: str) -> dict[str, Any]:
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            **across,
            "y": theme.packed(values[rows, column]),
            "yaxis": panel,
            "line": {"color": colour, "width": width},
            "hovertemplate": f"%{{y:{digits}}}",
        }

    growth = 100 * (estimate.growth_rate - 1)
    mean_name = "7-day mean" if series.calendar.is_daily else "used"
    traces = [
        line(series.counts, "Reported", "y", FAINT, 0.8, captions.value_format(series)),
        line(estimate.smoothed, mean_name, "y", INK, 1.8, captions.value_format(series)),
        line(growth, "Growth, %", "y2", MUTED, 1, "+.1f"),
    ]
    shapes = [level("y2", 0), level("y3", -rule.lower, "dot"), level("y3", rule.upper, "dot")]
    if rule.bllr_margin:
        shapes += [level("y4", -rule.lms_margin, "dot"), level("y4", rule.lms_margin, "dot")]
    else:
        shapes += [level("y3", rule.bllr_threshold), level("y4", rule.lms_threshold)]
    for detector, panel in STATISTIC_PANELS.items():
        track = run.tracks[detector]
        traces.append(line(track.statistic, detector.upper(), panel, DETECTOR_COLOURS[detector], 1.6, ".2f"))
        traces.append(
            _changes(
                track.calls[rows, column], track.statistic[rows, column], dates, panel, styles, day_format
            )
        )
        shaded = [PANELS[name] for name in (("y", "y2", "y3") if detector == "bllr" else ("y4",))]
        shapes += shading(track.calls[rows, column], edges, shaded, styles)

    traces += nowcast_traces(run, column, rows)

    relation = "switches at" if rule.bllr_margin else "between"
    titles = (
        "<b>Reported each day</b>, and 7-day mean (dark)"
        if series.calendar.is_daily
        else f"<b>Reported each {series.calendar.period}</b>",
        f"<b>Growth rate</b>, % per {series.calendar.period}",
        f"<b>BLLR</b> {relation} its barriers, −{rule.lower:.3g} and {rule.upper:.3g}",
        f"<b>LMS</b>, μ = {rule.mu:.3g}, shaded by its own phases",
    )
    room = 0.08 * (rule.lower + rule.upper)
    y_axes: tuple[dict[str, Any], ...] = (
        count_axis(run, column, rows, log),
        {"range": _typical_range(growth[rows, column]), "nticks": 4},
        {"range": [-rule.lower - room, rule.upper + room], "nticks": 6, "showgrid": False},
        {"nticks": 4, "showgrid": False},
    )
    layout = theme.layout(
        margin={"l": 44, "r": 8, "t": 4, "b": 36},
        hovermode="x unified",
        hoversubplots="axis",
        xaxis=theme.axis(type="date", anchor="y4", hoverformat=captions.date_format(series)),
        shapes=shapes,
        annotations=[
            theme.label(text, 0, top) for text, (_, top) in zip(titles, PANELS.values(), strict=True)
        ],
    )
    for (name, domain), settings in zip(PANELS.items(), y_axes, strict=True):
        layout[name.replace("y", "yaxis")] = theme.axis(domain=domain, fixedrange=True, **settings)
    key = theme.shading_key(run, calls_shaded(run, column, rows))
    footer = captions.settings(run), captions.source(series)
    return theme.captioned(
        {"data": traces, "layout": layout}, captions.title(series, series.areas[column]), *footer, key=key
    )


def _changes(
    calls: Calls,
    statistic: Floats,
    dates: np.ndarray,
    panel: str,
    styles: dict[Phase, PhaseStyle],
    day_format: str,
) -> dict[str, Any]:
    rows = switches(calls)
    rising = calls[rows] == Phase.GROWING
    dated = len(rows) <= MOST_DATED_CHANGES
    colours = np.where(rising, styles[Phase.GROWING].ink, styles[Phase.CONTROLLED].ink).tolist()
    return {
        "type": "scatter",
        "mode": "markers+text" if dated else "markers",
        "name": "Changes",
        "x": dates[rows].astype(str).tolist(),
        "y": statistic[rows].tolist(),
        "yaxis": panel,
        "text": [day_format.format(day) for day in dates[rows].tolist()],
        "textposition": np.where(rising, "top left", "top right").tolist(),
        "textfont": {"color": colours},
        "marker": {
            "symbol": np.where(rising, "triangle-up", "triangle-down").tolist(),
            "color": colours,
            "size": 10 if dated else 8,
        },
        "hoverinfo": "skip",
    }


def _typical_range(growth: Floats) -> list[float]:
    sizes = np.abs(growth[np.isfinite(growth)])
    reach = max(float(min(sizes.max(), 2 * np.quantile(sizes, 0.97))), 1.0) if len(sizes) else 1.0
    return [-1.05 * min(reach, 100), 1.05 * reach]
