"""Past forecasts, drawn over what then happened."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from phasewatch.analysis.past_forecasts import PastForecast
from phasewatch.analysis.quantiles import INTERVALS, MEDIAN
from phasewatch.core.series import SeriesSet
from phasewatch.methods.outlook.distribution import WEEKS_AHEAD
from phasewatch.methods.periods import periods_of
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.theme import INK, Figure, Trace

# Over more weeks than this, a fan would be too narrow to read.
WEEKS_SHOWN = 78
FAN_COLOUR, FAN_FILLS = "#0b7285", {90: "rgba(11,114,133,0.16)", 50: "rgba(11,114,133,0.34)"}


def forecasts_drawn(series: SeriesSet, forecasts: Sequence[PastForecast]) -> list[PastForecast]:
    """Those of the last `WEEKS_SHOWN` weeks that can be judged, far enough apart not to overlap."""
    per_week, last = series.calendar.per_span, len(series.dates) - 1
    drawn: list[PastForecast] = []
    for made in reversed(forecasts):
        is_clear = (drawn[-1].row if drawn else last) - made.row >= (WEEKS_AHEAD if drawn else 1) * per_week
        is_recent = not drawn or drawn[0].row - made.row < WEEKS_SHOWN * per_week
        if is_clear and is_recent and not np.isnan(made.quantiles).all():
            drawn.append(made)
    return drawn[::-1]


def past_forecasts_figure(series: SeriesSet, drawn: Sequence[PastForecast]) -> Figure:
    """For a series of one area, and at least one forecast."""
    per_week = series.calendar.per_span
    first = max(drawn[0].row - WEEKS_AHEAD * per_week, drawn[0].row % per_week)
    rows = slice(first, drawn[-1].row + 2 * WEEKS_AHEAD * per_week, per_week)
    value = f"%{{y:{captions.value_format(series)}}}"
    reported = theme.line(
        _days(series.ends[rows]),
        theme.listed(periods_of(series).whole[rows, 0]),
        "What happened",
        INK,
        2,
        hovertemplate=f"Week to %{{x|%-d %b %Y}}: {value}<extra></extra>",
    )
    x, y, made_on = [], [], []
    for made in drawn:
        x += [*_targets(series, made), None]
        y += [*theme.listed(made.quantiles[0, :, MEDIAN]), None]
        made_on += _days(series.ends[[made.row]]) * (WEEKS_AHEAD + 1)
    medians = theme.line(
        x,
        y,
        "Forecast",
        FAN_COLOUR,
        mode="lines+markers",
        marker={"size": 4},
        customdata=made_on,
        hovertemplate=f"Forecast for %{{x|%-d %b %Y}}, from %{{customdata|%-d %b}}: {value}<extra></extra>",
    )
    layout = theme.layout(
        margin={"l": 48, "r": 8, "t": 46, "b": 40},
        hovermode="closest",
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "reversed"},
        xaxis=theme.axis(type="date"),
        yaxis=theme.axis(rangemode="tozero", **captions.tick_format(series)),
    )
    return {
        "data": [*(_band(series, drawn, size) for size in FAN_FILLS), medians, reported],
        "layout": layout,
    }


def _band(series: SeriesSet, drawn: Sequence[PastForecast], size: int) -> Trace:
    """One interval of every forecast, as closed outlines with a gap after each."""
    low, high = INTERVALS[size]
    x: list[str | None] = []
    y: list[float | None] = []
    for made in drawn:
        days, ends = _targets(series, made), made.quantiles[0]
        x += [*days, *days[::-1], None]
        y += [*theme.listed(ends[:, high]), *theme.listed(ends[::-1, low]), None]
    name = f"{size}% range"
    return theme.line(x, y, name, FAN_COLOUR, 0, fill="toself", fillcolor=FAN_FILLS[size], hoverinfo="skip")


def _targets(series: SeriesSet, made: PastForecast) -> list[str]:
    return _days(pd.date_range(series.ends[made.row], periods=WEEKS_AHEAD + 1, freq="7D")[1:])


def _days(dates: pd.DatetimeIndex) -> list[str]:
    return dates.strftime("%Y-%m-%d").tolist()
