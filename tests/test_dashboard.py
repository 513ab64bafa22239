"""The dashboard's server side, without a browser."""

from urllib.parse import urlencode

import pandas as pd
import pytest
from plotly.io.json import to_json_plotly as to_json

from dashboard.address import SELECTION_NAMES, SETTING_NAMES
from dashboard.application import create_app
from dashboard.components.forecast_record import in_words
from dashboard.pages import VIEWS
from dashboard.visit import visit
from phasewatch.core.errors import InputError
from phasewatch.sources.feeds.dpc import source as dpc_source

OWN_PARAMETERS = (
    "near",
    "area",
    "period",
    "scale",
    "sort",
    "feed",
    "model",
    "formula",
    "epsilon",
    "runs",
    "seed",
    "upload",
)
NONSENSE = ("nan", "-1", "1e999", "9" * 400, "<b>", "0001-01-01", "9999", "..", "\0")


@pytest.fixture(scope="module")
def server():
    return create_app("demo").server


def shown(name, query, drawn=None):
    """What a view makes of an address: the visit, and its answer and results as JSON.

    `drawn` keeps the pages by address, because bad values that are set aside all leave the same one.
    """
    view, drawn = VIEWS[name], {} if drawn is None else drawn
    seen = visit(urlencode(query), view)
    if seen.problem:
        return seen, ""
    try:
        if (address := urlencode(seen.address.query)) not in drawn:
            drawn[address] = to_json([view.answer(seen.address), view.results(seen.address)])
        return seen, drawn[address]
    except InputError as error:
        seen.problem = error
        return seen, ""


def test_replay_and_sliders_read_nothing_again(dpc, monkeypatch):
    query = {"level": "region", "area": "Lazio"}
    with create_app(dpc).server.test_request_context():
        for view in ("monitor", "areas"):
            shown(view, query)
        for name in ("fetch", "read_table", "_read"):
            monkeypatch.setattr(dpc_source, name, None)
        for view, change in (
            ("monitor", {"as_of": "2021-05-01"}),
            ("areas", {"as_of": "2021-05-02"}),
            ("monitor", {"method": "paper", "sigma": 0.05}),
        ):
            assert "Lazio" in shown(view, query | change)[1]


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
def test_nonsense_in_any_parameter_gives_a_page(server, view):
    drawn = {}
    with server.test_request_context():
        for place, name in enumerate((*SETTING_NAMES, *SELECTION_NAMES, *OWN_PARAMETERS, "where.x", "sum.x")):
            # Each value meets each parameter in some view.
            for value in NONSENSE[(place + list(VIEWS).index(view)) % 3 :: 3]:
                seen, content = shown(view, {"as_of": "2021-03-01", name: value}, drawn)
                assert seen.problem or content
                assert all(" --" not in message for message in seen.errors.values())
                if name in ("sigma", "mu", "area") and view == "monitor":
                    assert name in seen.errors and content, (name, value)


@pytest.mark.parametrize(
    ("query", "meant"),
    [("area=Simulated Caost", "Simulated Coast"), ("indicator=death", "deaths"), ("method=robsut", "robust")],
)
def test_a_near_miss_gets_a_suggestion(server, query, meant):
    reply = server.test_client().get(f"/export/phases.csv?{query}")
    assert (reply.status_code, reply.mimetype) == (400, "text/plain")
    assert f"Did you mean '{meant}'?" in reply.text


def test_barriers_and_a_threshold_are_judged_together(server):
    with server.test_request_context():
        assert not shown("data", {"threshold": 7, "barrier": 10})[0].errors
        errors = shown("data", {"threshold": 3, "barrier": 0.5})[0].errors
    assert errors["barrier"].startswith("Barriers at -0.5 and 0.5 cannot go with a threshold of 3")


def test_no_error_on_a_page_names_an_option(server):
    with server.test_request_context():
        for name in ("false_alarms_per_year", "false_alarm"):
            assert name.replace("_", "-") + " " not in shown("data", {name: -1})[0].errors[name].replace(
                "False-alarm", ""
            )


@pytest.mark.slow
def test_a_day_after_the_data_end_is_taken_unless_it_is_still_to_come(server):
    with server.test_request_context():
        assert not shown("now", {"as_of": "2026-03-01"})[0].errors
        assert "The data end on" in shown("now", {"as_of": "2199-03-01"})[0].errors["as_of"]


@pytest.mark.slow
def test_now_dates_each_pathogen_that_ends_apart_and_its_cards_give_the_chance(saved):
    rows = [
        f"{day:%F},{name},{100 + 9 * week}"
        for name, weeks in (("Influenza", 30), ("RSV", 23))
        for week, day in enumerate(pd.date_range("2024-01-06", periods=weeks, freq="7D"))
    ]
    path = saved("\n".join(["week_ending,pathogen,new_cases", *rows]))
    with create_app(str(path)).server.test_request_context():
        page = shown("now", {"kind": "new"})[1]
    assert "Influenza (to 27 July 2024)" in page and "RSV (to 8 June 2024)" in page
    assert "% chance of growth" in page and "could be either way" not in page


def test_areas_says_which_days_a_count_and_a_rate_cover(server):
    with server.test_request_context():
        page = shown("areas", {})[1]
    assert "Latest day" in page and "Last 7 days, per 100,000" in page


@pytest.mark.parametrize(
    ("share", "said"), [(0.99, "99 times in 100"), (0.9, "18 times in 20"), (1, "20 times in 20")]
)
def test_a_share_is_never_rounded_to_always(share, said):
    assert said in in_words({"within_90_1": share, "wis_ratio_1": float("nan")})
