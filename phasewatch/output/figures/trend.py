"""The counts with the model's trend and its band, the phases, and the chance of growth."""

import numpy as np
from scipy.special import ndtri

from phasewatch.analysis.assessment.outbreak import has_small_counts
from phasewatch.analysis.run import Run
from phasewatch.core.trends import CUT_POINTS
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.expected import SIGNAL, expected_traces, signal_traces
from phasewatch.output.figures.fan import fan_of
from phasewatch.output.figures.panels import (
    DISCOUNTED,
    LATE,
    calls_shaded,
    count_axis,
    dates_and_edges,
    discounted_traces,
    level,
    nowcast_traces,
    shading,
    with_one_tooltip,
)
from phasewatch.output.figures.theme import FAINT, INK, MUTED, Figure, Trace

COUNTS, CHANCE = (0.33, 0.95), (0.0, 0.23)
BAND = "rgba(27,39,51,0.13)"
MOST_DOTS = 400
KEYS = {LATE: "○ with late reports", DISCOUNTED: "× discounted", SIGNAL: "◆ signal"}


def trend_figure(run: Run, column: int = 0, *, log: bool = False, rows: slice = slice(None)) -> Figure:
    """For a method that has a model."""
    series, (dates, edges) = run.series, dates_and_edges(run.series, rows)
    days, chance = dates.astype(str).tolist(), theme.listed(run.chance("bllr")[rows, column])
    fan, counts = fan_of(run, column, rows), _counts_and_trend(run, column, rows, days)
    usual = expected_traces(run, column, rows, days)
    traces = [
        *usual,
        *fan.traces,
        *counts,
        theme.line(days, chance, "Chance of growth", INK, 1.4, yaxis="y2", hovertemplate="%{y:.0%}"),
    ]
    marks = captions.if_all_reported(series)
    marks += "".join(f"; {KEYS[trace['name']]}" for trace in counts if trace["name"] in KEYS)
    layout = theme.layout(
        margin={"l": 48, "r": 8, "t": 4, "b": 36},
        hovermode="x unified",
        hoversubplots="axis",
        xaxis=theme.axis(type="date", anchor="y2", hoverformat=captions.date_format(series)),
        yaxis=theme.axis(domain=COUNTS, fixedrange=True, **count_axis(run, column, rows, log, fan.reach)),
        yaxis2=theme.axis(
            domain=CHANCE, fixedrange=True, range=[-0.03, 1.03], tickvals=[0, 0.5, 1], tickformat=".0%"
        ),
        shapes=[
            *shading(
                run.tracks["bllr"].calls[rows, column], edges, [COUNTS, CHANCE], theme.phase_styles(run)
            ),
            *(level("y2", point, "dot") for point in (CUT_POINTS[0], CUT_POINTS[-1])),
        ],
        annotations=[
            theme.label(
                f"<b>Each {series.calendar.period}</b>, and its trend{marks}",
                0,
                COUNTS[1],
            ),
            *fan.labels,
            theme.label("<b>Chance of growth</b>, from the data up to each date", 0, CHANCE[1]),
        ],
    )
    bands = {"95% for the trend": _has_band(run, column), "50% and 90% for the forecast": fan.traces}
    key = f"Bands: {'; '.join(name for name in bands if bands[name])}" if any(bands.values()) else ""
    usual_key = "Gold: from what was expected for the time of year to its upper limit" if usual else ""
    footer = key, usual_key, captions.settings(run), captions.source(series)
    return theme.captioned(
        {"data": with_one_tooltip(traces, series), "layout": layout},
        captions.title(series, series.areas[column]),
        *footer,
        key=theme.shading_key(run, calls_shaded(run, column, rows)),
    )


def small_figure(run: Run, column: int, rows: slice) -> Figure:
    """For a card, whose own words name the indicator and the source."""
    dates, edges = dates_and_edges(run.series, rows)
    fan = fan_of(run, column, rows)
    days_shown = (dates[-1] - dates[0]) / np.timedelta64(1, "D")
    ticks = "%b %Y" if days_shown > 400 else "%b" if days_shown > 150 else "%-d %b"
    layout = theme.layout(
        margin={"l": 44, "r": 6, "t": 22, "b": 24},
        hovermode="x unified",
        xaxis=theme.axis(
            type="date",
            fixedrange=True,
            nticks=5,
            tickformat=ticks,
            hoverformat=captions.date_format(run.series),
        ),
        yaxis=theme.axis(fixedrange=True, **count_axis(run, column, rows, False, fan.reach)),
        shapes=shading(run.tracks["bllr"].calls[rows, column], edges, [(0, 1)], theme.phase_styles(run)),
        annotations=[
            theme.label(
                theme.as_text(f"{captions.title(run.series)}, each {run.series.calendar.period}"),
                0,
                1,
                MUTED,
                xshift=-42,
                yshift=4,
            ),
            *fan.labels,
        ],
    )
    counts = _counts_and_trend(run, column, rows, dates.astype(str).tolist())
    return {"data": with_one_tooltip([*fan.traces, *counts], run.series), "layout": layout}


def _has_band(run: Run, column: int) -> bool:
    """Among small counts the trend's band is as tall as the chart, and would hide what was expected."""
    return run.method.gives_trend and not has_small_counts(run, column)


def _counts_and_trend(run: Run, column: int, rows: slice, days: list[str]) -> list[Trace]:
    hover = {"hovertemplate": f"%{{y:{captions.value_format(run.series)}}}"}
    reported = theme.line(
        days, theme.listed(run.series.counts[rows, column]), "Reported", FAINT, 0.8, **hover
    )
    if len(days) <= MOST_DOTS:
        reported |= {"mode": "markers", "marker": {"color": MUTED, "size": 4 if len(days) > 60 else 6}}
    trend, band = run.estimate.smoothed[rows, column], []
    if run.method.gives_trend:
        trend = np.exp(run.fit.level[rows, column])
    if _has_band(run, column):
        margin = np.exp(ndtri(0.975) * run.fit.level_sd[rows, column])
        # A gap would make the fill run across it, so there the band closes to nothing.
        band = [
            theme.line(
                days, np.nan_to_num(edge).tolist(), "", BAND, 0, hoverinfo="skip", fill=fill, fillcolor=BAND
            )
            for edge, fill in ((trend / margin, "none"), (trend * margin, "tonexty"))
        ]
    return [
        *band,
        reported,
        theme.line(
            days, theme.listed(trend), f"Trend{captions.if_all_reported(run.series)}", INK, 2, **hover
        ),
        *nowcast_traces(run, column, rows),
        *discounted_traces(run, column, rows),
        *signal_traces(run, column, rows, days),
    ]
