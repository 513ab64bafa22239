"""What the Now and Areas views say, without a browser."""

import re
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from plotly.io.json import to_json_plotly as to_json

from dashboard.address import Address
from dashboard.application import create_app
from dashboard.components import atlas, grids
from dashboard.components.field_values import shown as control
from dashboard.pages import now
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.assessment.record import Interval, Pace
from phasewatch.analysis.changes import changes_since_last_release, last_release
from phasewatch.analysis.verdicts import Verdict
from phasewatch.analysis.waves import wave_starts
from phasewatch.core.calendar import WEEKLY
from phasewatch.output.figures import theme
from phasewatch.output.figures.areas import strips_figure
from phasewatch.output.tables.status import status_table
from phasewatch.output.wording.sentences.pace import clear_pace, growth
from tests.test_dashboard import shown

DECEMBER = {"feed": "cdc", "as_of": "2024-12-18"}


@pytest.fixture(scope="module")
def server():
    return create_app("demo").server


@pytest.fixture
def feeds(server, shared, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    with server.test_request_context():
        yield


def test_every_area_that_any_card_has_is_offered(feeds):
    offered = control("area", now.with_defaults(Address({"feed": "ecdc"})), "now").options
    assert {"Austria", "Romania", "Malta"} <= {one["value"] for one in offered}


def test_a_place_is_not_given_anothers_values_or_notes(feeds):
    seen, page = shown("now", {"feed": "ecdc", "area": "Malta"})
    assert not seen.errors and "Malta has no reports of this." in page
    assert "RSV" not in to_json(now.answer(seen.address)[0])
    assert "Nebraska" not in to_json(now.answer(now.with_defaults(Address(DECEMBER | {"area": "Texas"}))))


def test_a_date_that_only_one_pathogen_reaches_is_accepted(feeds):
    seen, page = shown("now", {"feed": "cdc", "as_of": "2024-01-10"})
    assert not seen.errors and "Influenza" in to_json(now.answer(seen.address)[0])
    assert "card absent" in page


def test_one_file_that_fails_leaves_the_other_cards(shared, tmp_path, monkeypatch):
    shutil.copytree(
        shared / "feeds" / "CDCgov" / "rsv-forecast-hub", tmp_path / "CDCgov" / "rsv-forecast-hub"
    )
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(tmp_path))
    with create_app("demo").server.test_request_context():
        seen, page = shown("now", {"feed": "cdc"})
        assert not seen.problem and "RSV" in to_json(now.answer(seen.address)[0])
    assert page.count("card absent") == 2


@pytest.mark.parametrize("query", [{}, {"indicator": "flu-ed-visits"}])
def test_now_leaves_the_indicator_as_it_was(feeds, query):
    assert now.with_defaults(Address(DECEMBER | query)).query == DECEMBER | query


def test_what_changed_is_against_what_the_last_release_said(feeds):
    run, before = Address(DECEMBER).run_of_all, Address(DECEMBER | {"as_of": "2024-12-11"}).run_of_all
    assert last_release(run).whole.known_on == before.whole.known_on
    calls = [status_table(one).set_index("area")[["trend", "phase"]] for one in (run, before)]
    changes = changes_since_last_release(run)
    differing = (calls[0] != calls[1].reindex(calls[0].index)).any(axis="columns")
    assert {one.area for one in changes} == set(differing.index[differing])
    turned = [one.area for one in changes if (one.phase, one.phase_before) == ("upswing", "no-upswing")]
    said = to_json(now.what_changed(now.with_defaults(Address(DECEMBER)), [run]))
    assert len(turned) and all(area in said for area in turned) and "release of 11 December 2024" in said


def test_age_groups_and_local_areas_are_shown_where_they_are_published(feeds):
    bavaria = to_json(now.breakdowns(now.with_defaults(Address({"feed": "rki", "area": "Bayern"}))))
    assert "Age groups in Bayern" in bavaria and "60+" in bavaria
    minnesota = to_json(now.breakdowns(now.with_defaults(Address(DECEMBER | {"area": "Minnesota"}))))
    assert "the counties of Minnesota" in minnesota and "level=local" in minnesota


def test_a_states_replay_says_that_its_local_areas_were_revised_since(feeds):
    for query, is_said in ((DECEMBER, True), ({"feed": "cdc"}, False)):
        page = to_json(now.breakdowns(now.with_defaults(Address(query | {"area": "Minnesota"}))))
        assert ("not shown as they were published" in page) == is_said


def test_an_old_value_has_its_date(feeds):
    run = Address({"feed": "ecdc"}).run_of_all
    for one, row in zip(assess(run), status_table(run).itertuples(), strict=True):
        assert bool(re.search(r" 20\d\d\)$", atlas.latest(one))) == (row.last_report < row.date)


@pytest.mark.parametrize(("reading", "text"), [("growing", "+12% (−1 to +26)"), ("unclear", "–")])
def test_growth_comes_with_its_interval_and_never_for_an_unclear_trend(reading, text):
    rates = Pace(Interval(*np.log([1.122, 0.99, 1.26]) / 7), None)
    assert growth(clear_pace(SimpleNamespace(reading=Verdict(reading), pace=rates)), WEEKLY) == text


@pytest.mark.parametrize("weeks", [3, 6, 20, 52])
def test_the_strips_have_distinct_ticks_and_none_of_the_trends_colours(feeds, weeks):
    run = Address(DECEMBER | {"indicator": "flu-admissions"}).run_of_all
    figure = strips_figure(run, wave_starts(run), slice(-weeks, None))
    labels = figure["layout"]["xaxis"]["ticktext"]
    assert len(set(labels)) == len(labels) > 1
    assert theme.STYLES["growing"].fill not in to_json(figure)


def test_the_column_of_areas_makes_room_for_long_names():
    assert grids.areas(["Mecklenburg-Vorpommern"])["maxWidth"] > grids.areas(["Ohio"])["minWidth"]
    assert grids.areas(["x" * 60])["wrapText"]
