"""Monitor's words and controls, without a browser."""

import json

import pytest

from dashboard.address import Address
from dashboard.application import create_app
from dashboard.components import blocks
from dashboard.components.field_values import shown as control
from dashboard.components.fields import FIELDS
from dashboard.pages import monitor
from phasewatch.core.settings import DECLARED
from tests.support import cli
from tests.test_dashboard import shown


@pytest.fixture
def italy(dpc, shared, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    with create_app(dpc).server.test_request_context():
        yield


def text_of(part):
    if isinstance(part, list):
        return "".join(map(text_of, part))
    if isinstance(part, dict):
        return text_of(part["props"].get("children") or part["props"].get("content"))
    return str(part or "")


def texts(**query):
    """Of the answer, and of the results."""
    return map(text_of, json.loads(shown("monitor", query)[1]))


def test_the_headline_of_a_past_period_agrees_with_its_table(italy):
    answer, results = texts(period="2022")
    assert "on 31 December 2022" in answer and "since 31 December 2022" in answer
    assert "31 Dec 2022" in results
    assert "Exports ignore “Period”" in str(monitor.body())


def test_a_series_that_starts_after_the_date_says_so(italy):
    answer, _ = texts(
        level="region", area="Lombardia", indicator="ingressi_terapia_intensiva", as_of="2020-11-15"
    )
    assert "starts on 3 December 2020" in answer and "after 15 November 2020" in answer


def test_it_gives_the_forecast_the_chance_of_a_peak_and_the_reasons(italy):
    answer, results = texts(feed="cdc", indicator="flu-admissions", area="Minnesota", as_of="2025-01-15")
    assert (
        answer.index("admissions in the week to") < answer.index("forecast") < answer.index("season's peak")
    )
    assert "Why this call" in results and "pushed up by its own recent reports" in results
    assert "by LMS" not in results


@pytest.mark.parametrize(
    ("query", "visible"),
    [
        ({}, {"level"}),
        ({"feed": "cdc"}, {"level"}),
        ({"feed": "rki", "indicator": "flu-cases"}, {"where.age"}),
        ({"feed": "rki", "indicator": "flu-wastewater"}, set()),
        ({"feed": "demo"}, set()),
    ],
)
def test_level_and_age_are_offered_only_where_they_do_something(italy, query, visible):
    offered = {name for name in ("level", "where.age") if not control(name, Address(query), "monitor").hidden}
    assert offered == visible


def test_each_setting_has_its_option_and_its_control():
    options = cli("phases", "--help").stdout
    for name, declared in DECLARED.items():
        assert f"--{name.replace('_', '-')} " in options
        assert FIELDS[name].title == declared.title


def test_a_table_is_one_component():
    assert not hasattr(blocks.table("Rows", ["Name"], [["a"], ["b"]]), "children")


def test_the_table_of_phases_does_not_call_a_wait_no_data():
    with create_app("demo").server.test_request_context():
        _, results = texts(area="Simulated Islands", period="all", indicator="flu-admissions")
    assert "Too early to call" in results and "No data" not in results
