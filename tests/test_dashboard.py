"""The dashboard's server side, without a browser."""

from urllib.parse import urlencode

import pytest
from plotly.io.json import to_json_plotly as to_json

from dashboard.address import SELECTION_NAMES, SETTING_NAMES
from dashboard.application import create_app
from dashboard.pages import VIEWS
from dashboard.visit import visit
from phasewatch.core.errors import InputError
from phasewatch.sources.feeds.dpc import source as dpc_source

OWN_PARAMETERS = (
    "view",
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
