"""One area's past forecasts over what happened, and their scores in plain words."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from dash import html

from dashboard.address import Address, remembered_run
from dashboard.components import blocks
from dashboard.view import Parts
from phasewatch.analysis.forecast import NoForecast, can_forecast
from phasewatch.analysis.forecast_scores import Scorecard
from phasewatch.analysis.past_forecasts import PastForecast, past_forecasts
from phasewatch.analysis.replay import steps
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.cache import remembered
from phasewatch.core.errors import counted
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import Settings
from phasewatch.methods.outlook.distribution import WEEKS_AHEAD
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.past_forecasts import forecasts_drawn, past_forecasts_figure
from phasewatch.output.wording.numbers import how_often
from phasewatch.output.wording.reasons import why_no_forecast


def forecast_record(address: Address, settings: Settings) -> Parts:
    area = address.area
    series = address.series.take(address.series.columns((area,)))
    heading = html.H2("Did the forecasts come true" + ("?" if area == ONE_AREA else f" for {area}?"))
    if not can_forecast(series):
        reason = f"There are none to check, because {why_no_forecast(NoForecast.MONTHLY)}."
        return [heading, html.P(reason, className="empty")]
    drawn, scores = _replayed(address.series, settings, area)
    if not drawn or pd.isna(scores["within_90_1"]):
        return [heading, html.P("No forecast for this area can be checked yet.", className="empty")]
    figure = theme.captioned(
        past_forecasts_figure(series, drawn),
        captions.title(series, area),
        "By week. Every fourth week's forecast is drawn.",
        captions.source(series),
    )
    rows = (
        [
            counted(ahead, "week").replace(" ", "\N{NO-BREAK SPACE}"),
            f"{scores[f'within_90_{ahead}']:.0%}",
            f"{scores[f'within_50_{ahead}']:.0%}",
            _against_no_change(scores[f"wis_ratio_{ahead}"]),
        ]
        for ahead in range(1, WEEKS_AHEAD + 1)
        if pd.notna(scores[f"within_90_{ahead}"])
    )
    heads = ("Ahead", "In the 90% range", "In the 50% range", "Error, against “no change”")
    return [
        heading,
        html.P(in_words(scores), className="measure"),
        blocks.chart(
            figure,
            "Past forecasts over what happened",
            "wide-chart",
            series.indicator.title,
            area,
            "forecasts",
        ),
        blocks.table("Scores of past forecasts", heads, rows, [1, 2, 3]),
        blocks.hint(
            "The scores cover all past forecasts, and not only those drawn. The error is the weighted "
            "interval score on a log scale, and “no change” expects the latest week to repeat. The model was "
            "trained on past seasons of the public feeds, so it may do worse on a new season."
        ),
    ]


def in_words(scores: Mapping[str, float]) -> str:
    held = f"Next week's value fell in the forecast's 90% range {how_often(scores['within_90_1'])}"
    if pd.isna(ratio := scores["wis_ratio_1"]):
        return f"{held}, where 18 in 20 is the aim."
    error = _against_no_change(ratio)
    than = "as" if error == "the same" else "than"
    return f"{held}, where 18 in 20 is the aim. The error was {error} {than} that of expecting no change."


def _against_no_change(ratio: float) -> str:
    if pd.isna(ratio):
        return ""
    percent = round(100 * (ratio - 1))
    return f"{abs(percent):,}% {'larger' if percent > 0 else 'smaller'}" if percent else "the same"


@remembered
def _replayed(whole: SeriesSet, settings: Settings, area: str) -> tuple[list[PastForecast], dict[str, float]]:
    """The forecasts to draw, and the scores that a backtest of this area gives."""
    run = remembered_run(whole, settings, (area,))
    card = Scorecard(run.series, np.ones(len(whole.dates), dtype=bool))
    for step in steps(run):
        card.add(step)
    return forecasts_drawn(run.series, list(past_forecasts(run))), card.summary()
