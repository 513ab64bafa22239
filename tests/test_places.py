"""An address names an area as the command line does."""

import pytest

from dashboard.application import create_app
from dashboard.components import places
from phasewatch import load
from phasewatch.core.countries import spelling
from tests.support.feeds import invented_files
from tests.test_dashboard import shown


@pytest.fixture
def feeds(server, monkeypatch):
    server.files = invented_files()
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)


@pytest.mark.parametrize("feed", ["cdc", "ecdc", "rki"])
def test_each_word_that_a_search_knows_is_one_that_the_library_takes(feeds, feed):
    series = load(feed)
    for option in places.options(series):
        words = option["words"].split()
        assert spelling(option["label"]) in words
        assert all(series.areas_meant(word) == [option["value"]] for word in words), option


def test_every_county_can_be_found(shared, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    series = load("cdc", level="local")
    words = {word for option in places.options(series) for word in option["words"].split()}
    assert {one.code for one in series.counties if one.area in series.areas} <= words
    assert {"wrightmn", "gwinnettgeorgia"} <= words
    with create_app("cdc").server.test_request_context():
        seen, _ = shown("data", {"level": "local", "area": "Wright, MN"})
        assert not seen.errors and [seen.address.area] == series.areas_meant("27171")


def test_an_address_takes_a_code_and_keeps_near_an_area_of_another_level(saved):
    rows = [
        f"2024-01-{day:02},{area},{day * size}"
        for day in range(1, 29)
        for area, size in (("Ohio", 1), ("Texas", 9), ("Utah", 3))
    ]
    with create_app(str(saved("\n".join(["date,state,new_cases", *rows])))).server.test_request_context():
        for query, area in (
            ({"area": "OH"}, "Ohio"),
            ({"near": "Summit, UT"}, "Utah"),
            ({"near": "Lazio"}, "Texas"),
        ):
            seen, _ = shown("data", {"kind": "new", **query})
            assert (seen.address.area, seen.errors) == (area, {})
