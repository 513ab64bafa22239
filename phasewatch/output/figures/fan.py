"""The forecast's fan, at the end of a chart of one area."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from phasewatch.analysis.forecast import forecast_of
from phasewatch.analysis.quantiles import INTERVALS, MEDIAN
from phasewatch.analysis.run import Run
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.theme import Trace

COLOUR, BAND = "#0b6e75", "rgba(11,110,117,0.17)"
# The outer band can be far taller than the counts. The axis follows it to this multiple of the median.
MOST_REACH = 1.7


@dataclass(frozen=True)
class Fan:
    """`reach` is how high the axis should go."""

    traces: list[Trace] = field(default_factory=list)
    labels: list[dict[str, Any]] = field(default_factory=list)
    reach: float = 0.0


def fan_of(run: Run, column: int, rows: slice) -> Fan:
    """Empty without a forecast, or if the chart ends before the data do."""
    series = run.series
    if not run.method.gives_trend or series.dates[rows][-1] < series.dates[-1]:
        return Fan()
    forecast = forecast_of(run, np.arange(len(series.areas)) == column)
    if not len(forecast.columns):
        return Fan()
    # On a chart of days, a week stands at its middle, and a week's sum is shared among its days.
    per_week = series.calendar.per_span
    days = (forecast.target_dates - pd.Timedelta(days=per_week // 2)).strftime("%Y-%m-%d").tolist()
    counted_days = per_week * run.periods.open_share[-1, column] if series.measure.is_count else 1
    values = forecast.quantiles[0] / counted_days
    each = captions.if_all_reported(series) + (", a day" if series.calendar.is_daily else "")
    hover = f"%{{y:{captions.value_format(series)}}}"
    traces = [
        theme.line(
            days,
            values[:, place].tolist(),
            f"Forecast{each}: {end} end of {size}%",
            BAND,
            0,
            fill=fill,
            fillcolor=BAND,
            hovertemplate=hover,
        )
        for size, places in INTERVALS.items()
        for place, end, fill in zip(places, ("low", "high"), ("none", "tonexty"), strict=True)
    ]
    median = values[:, MEDIAN].tolist()
    traces.append(
        theme.line(days, median, f"Forecast{each}", COLOUR, 2, line={"dash": "dot"}, hovertemplate=hover)
    )
    outer = values[:, INTERVALS[90][1]].max()
    place = {"xref": "x", "yref": "y domain", "xanchor": "right", "yanchor": "top", "yshift": 2}
    label = theme.label("Forecast", days[-1], 1, COLOUR, **place)
    return Fan(traces, [label], float(min(outer, MOST_REACH * max(median))))
