"""An area's present season over its earlier ones, with the thresholds of activity."""

import numpy as np
import pandas as pd

from phasewatch.analysis.run import Run
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.panels import level
from phasewatch.output.figures.season_lines import season_lines
from phasewatch.output.figures.theme import FAINT, INK, MUTED, Figure

# Labels nearer than this share of the chart's height would overlap.
CLOSEST = 0.06


def seasons_figure(run: Run, column: int) -> Figure | None:
    series = run.series
    if not (seasons := season_lines(run, column)):
        return None
    top = 1.12 * max(np.nanmax([0, *values]) for _, values in seasons.lines.values())
    traces, labels, hover = [], [], f"%{{y:{captions.value_format(series)}}}"
    for name, (days, values) in seasons.lines.items():
        dates = (seasons.start + pd.to_timedelta(days.round(), "D")).strftime("%Y-%m-%d").tolist()
        is_present = name == list(seasons.lines)[-1]
        colour, width = (INK, 2.5) if is_present else (FAINT, 1.2)
        traces.append(theme.line(dates, theme.listed(values), name, colour, width, hovertemplate=hover))
        if np.isfinite(values).any():
            peak, place = (
                int(np.nanargmax(values)),
                {"xref": "x", "yref": "y", "xanchor": "center", "yshift": 2},
            )
            text = f"<b>{name}</b>" if is_present else name
            labels.append(
                theme.label(text, dates[peak], float(values[peak]), INK if is_present else MUTED, **place)
            )
    shapes, last = [], -np.inf
    for name, value in seasons.thresholds.items():
        if last + CLOSEST * top < value < top:
            shapes.append(level("y", last := value, "dot"))
            labels.append(theme.label(name, 1, value, MUTED, yref="y", yanchor="middle", xshift=4))
    ticks = captions.tick_format(series)
    layout = theme.layout(
        margin={"l": 48, "r": 64, "t": 8, "b": 28},
        hovermode="x unified",
        xaxis=theme.axis(
            type="date",
            tickformat="%b",
            hoverformat="%B" if series.calendar.is_monthly else "%-d %B",
            fixedrange=True,
        ),
        yaxis=theme.axis(range=[0, float(top)], nticks=5, showgrid=False, fixedrange=True, **ticks),
        shapes=shapes,
        annotations=labels,
    )
    title = captions.title(series, series.areas[column])
    return theme.captioned(
        {"data": traces, "layout": layout},
        title,
        f"Each {series.calendar.span}, by season",
        captions.source(series),
    )
