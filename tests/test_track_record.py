"""What the Track record view says, without a browser."""

import json
import re

import pytest
from plotly.io.json import to_json_plotly as to_json

from dashboard.address import Address
from dashboard.application import create_app
from dashboard.components.forecast_record import in_words
from dashboard.pages import track_record
from phasewatch import load
from phasewatch.analysis.past_forecasts import past_forecasts
from phasewatch.analysis.quantiles import MEDIAN
from phasewatch.analysis.run import run_method
from phasewatch.core.settings import Settings
from phasewatch.output.figures.past_forecasts import forecasts_drawn, past_forecasts_figure
from tests.support import table

QUERY = {"indicator": "flu-admissions", "as_of": "2023-03-01", "area": "Simulated Lakes"}


@pytest.fixture(scope="module")
def text_of():
    server = create_app("demo").server

    def text(part, **more):
        with server.test_request_context():
            return json.dumps(json.loads(to_json(part(Address(QUERY | more)))), ensure_ascii=False)

    return text


@pytest.mark.slow
def test_the_headline_says_whether_it_scores_the_trend_or_the_phase(text_of):
    assert re.search("When the trend said “growing”.*in the phase “upswing”", text_of(track_record.answer))
    assert "When the phase said “growing”" in text_of(track_record.answer, method="paper")


@pytest.mark.slow
def test_a_total_is_not_counted_as_an_area(text_of):
    series = load("demo", indicator="flu-admissions")
    assert len(series.totals) == 1
    areas = len(series.areas) - 1
    assert f"over {areas} areas and their total" in text_of(track_record.answer)
    assert f"a mean over {areas} areas" in text_of(track_record.results)


def test_an_areas_forecast_scores_are_the_commands(text_of):
    options = [part for name, value in QUERY.items() for part in (f"--{name.replace('_', '-')}", value)]
    scores = table("backtest", "--source", "demo", *options).query("current").iloc[0]
    assert in_words(scores) in text_of(track_record.results)


@pytest.mark.slow
def test_a_past_forecast_is_drawn_on_the_weeks_that_it_was_for():
    run = run_method(load("demo", indicator="flu-admissions"), Settings(), ("Simulated Lakes",))
    drawn = forecasts_drawn(run.series, list(past_forecasts(run)))
    *_, medians, _ = past_forecasts_figure(run.series, drawn)["data"]
    row = drawn[0].row
    assert medians["x"][:4] == [str(day.date()) for day in run.series.dates[row + 1 : row + 5]]
    assert medians["y"][:4] == drawn[0].quantiles[0, :, MEDIAN].tolist()
    days = list(filter(None, medians["x"]))
    assert days == sorted(set(days))
