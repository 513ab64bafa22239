"""False switches against delay, from a backtest."""

import pandas as pd

from phasewatch.methods.registry import METHODS
from phasewatch.output.figures import theme
from phasewatch.output.figures.theme import INK, MUTED, Figure


def track_record_figure(scores: pd.DataFrame) -> Figure:
    traces, labels = [], []
    for method, rows in scores[scores["sensitivity"] != "custom"].sort_values("delay_days").groupby("method"):
        colour, dash = (MUTED, "dash") if METHODS[method].is_published_one else (INK, "solid")
        traces.append(
            {
                **_points(rows, method.capitalize()),
                "mode": "lines+markers",
                "line": {"color": colour, "dash": dash},
                "marker": {"size": 7},
            }
        )
        first = rows.iloc[0]
        place = {"xref": "x", "yref": "y", "xanchor": "center", "yshift": 9}
        name = f"<b>{method.capitalize()}</b>"
        labels.append(theme.label(name, first["delay_days"], first["false_per_area_year"], colour, **place))
    current = _points(scores[scores["current"]], "Your settings")
    traces.append({**current, "mode": "markers", "marker": theme.your_settings_marker(INK)})
    layout = theme.layout(
        margin={"l": 36, "r": 8, "t": 28, "b": 44},
        hovermode="closest",
        xaxis=theme.axis(title={"text": "Mean delay, in days", "standoff": 6}, rangemode="tozero"),
        yaxis=theme.axis(rangemode="tozero"),
        annotations=[
            theme.label("<b>False switches</b> per area and year. Lower left is better.", 0, 1),
            *labels,
        ],
    )
    return {"data": traces, "layout": layout}


def _points(rows: pd.DataFrame, name: str) -> theme.Trace:
    return {
        "type": "scatter",
        "name": name,
        "x": rows["delay_days"].tolist(),
        "y": rows["false_per_area_year"].tolist(),
        "text": rows["sensitivity"].tolist(),
        "hovertemplate": f"{name}: %{{text}}<br>%{{x:.1f}} days, %{{y:.2f}} a year<extra></extra>",
    }
