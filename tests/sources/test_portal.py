"""CDC's local areas from a stand-in for its portal, and the check of the feeds."""

import io
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch.core.errors import NotPublished, SourceUnavailable
from phasewatch.core.selection import Selection
from phasewatch.sources import Refresh, open_source
from phasewatch.sources.download.copies import cache_folder
from tests.support import age_copies, cli, refusal, table
from tests.support.feeds import LOCAL, LOCATIONS, PATHS, SATURDAYS, invented_files, raw, written
from tests.support.portal import PORTAL, Portal

INVENTED = invented_files()
ROWS = raw(INVENTED, LOCAL).assign(unused="text")
EARLIER = ROWS[ROWS["week_end"] < SATURDAYS[-1].date()]


@pytest.fixture(autouse=True)
def portal(server, monkeypatch):
    """Its pages are shorter than we ask for."""
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
    with closing(Portal(ROWS, most_rows=20)) as standing_in:
        server.files, server.body = {**INVENTED, PORTAL: standing_in, LOCAL: None}, None
        yield standing_in


def local(**refresh):
    return open_source("cdc", Refresh(**refresh)).series(
        Selection(indicator="covid-ed-visits", level="local")
    )


def assert_holds(series, rows):
    wide = rows.query("hsa != 'All'").pivot_table("percent_visits_covid", "week_end", "hsa")
    wide = wide.set_axis(pd.to_datetime(wide.index)).asfreq("7D")
    assert series.areas == tuple(wide.columns) and list(series.dates) == list(wide.index)
    np.testing.assert_allclose(series.counts, wide / 100)


def test_a_first_download_pages_through_only_what_is_used(portal):
    silent = ROWS.query("fips == '27137'").assign(fips="27001", hsa="Silent")
    portal.publish(pd.concat([ROWS, silent.drop(columns=ROWS.filter(like="percent").columns)]))
    series = local()
    assert_holds(series, ROWS)
    assert series.counties[0].code == "01073" and series.origin.warnings == ()
    assert [int(one["$offset"]) for one in portal.asked] == [0, 20, 40, 4 * len(SATURDAYS)]
    assert set(portal.asked[0]) == {"$select", "$where", "$order", "$limit", "$offset"}
    assert set(portal.asked[0]["$select"].split(",")) == set(ROWS) - {"unused"}


def test_an_unchanged_set_costs_one_row_and_an_update_is_taken(portal):
    portal.publish(EARLIER)
    local()
    portal.asked.clear()
    local()
    age_copies(7)
    assert_holds(local(), EARLIER)
    assert [one["$limit"] for one in portal.asked] == ["1"]
    portal.publish(ROWS)
    age_copies(7)
    assert_holds(local(), ROWS)


def test_a_missing_week_is_missing(portal):
    portal.publish(gapped := ROWS[ROWS["week_end"] != SATURDAYS[5].date()])
    assert_holds(series := local(), gapped)
    assert np.isnan(series.counts[5]).all()


def test_an_update_that_loses_a_week_is_refused(portal):
    local()
    portal.publish(EARLIER)
    age_copies(7)
    assert_holds(series := local(), ROWS)
    assert "refused" in series.origin.warnings[0]


@pytest.mark.slow
@given(page=st.integers(0, 2), share=st.floats(0, 0.999))
def test_a_page_cut_anywhere_is_never_taken_for_whole(server, portal, page, share):
    whole = portal({"$order": ":id", "$offset": 20 * page})[2]
    server.faults = [*[None] * page, whole[: int(share * len(whole))]]
    with pytest.raises(SourceUnavailable, match="cut off"):
        local()
    assert not list(cache_folder().glob("*.zip"))


@pytest.mark.parametrize("fault", ["cut off", 202, 500, (429, {"Retry-After": "0"})])
def test_a_passing_fault_repeats_only_its_page(server, portal, fault):
    server.faults = [None, fault]
    assert_holds(local(), ROWS)
    assert [one["$offset"] for one in portal.asked[:4]] == ["0", "20", "20", "40"]


@pytest.mark.parametrize(
    ("fault", "said"),
    [(429, "asked not to be called"), (b'[{"hsa": "A"}', "cut off"), (b"[1]", "not a list")],
)
def test_a_failure_between_pages_keeps_the_copy(server, portal, fault, said):
    portal.publish(EARLIER)
    local()
    portal.publish(ROWS)
    server.faults = [None, None, fault]
    assert_holds(series := local(now=True), EARLIER)
    assert said in series.origin.warnings[0] and "Using the copy" in series.origin.warnings[0]


def test_a_throttled_portal_is_left_alone(server):
    server.faults = [None, 429]
    for _ in range(2):
        with pytest.raises(SourceUnavailable, match="429"):
            local(now=True)
    assert len(server.log) == 2


def test_an_update_between_pages_starts_the_download_again(server, portal):
    def updated_meanwhile(parameters):
        if len(portal.asked) == 1:
            portal.publish(ROWS[::-1])
        return portal(parameters)

    portal.publish(EARLIER)
    server.files[PORTAL] = updated_meanwhile
    assert_holds(local(), ROWS)


def test_a_server_that_ignores_the_offset_is_refused(server, portal):
    server.files[PORTAL] = lambda parameters: portal(parameters | {"$offset": 0})
    with pytest.raises(SourceUnavailable, match="do not come to an end"):
        local()


def test_a_renamed_column_is_named_as_the_likely_cause(portal):
    portal.publish(ROWS.rename(columns={"hsa": "area"}))
    with pytest.raises(SourceUnavailable, match="changed its columns"):
        local()


def test_a_file_that_is_gone_may_have_moved(server):
    server.files = {}
    with pytest.raises(NotPublished, match="rdmq-nq56"):
        local()
    said = refusal("status", "--source", "ecdc")
    assert "publisher may have moved it" in said and "--refresh" not in said


def test_a_copy_of_the_hubs_file_serves_until_the_portal_answers(server):
    server.files[LOCAL], server.faults = written(LOCAL, EARLIER), [404]
    assert_holds(local(), EARLIER)
    # Release 0.3 kept it under this name.
    assert (cache_folder() / "cdc-covid19-forecast-hub-latest.parquet.zip").exists()
    server.faults = [503] * 3
    assert_holds(series := local(now=True), EARLIER)
    assert "Using the copy" in series.origin.warnings[0]
    assert_holds(local(now=True), ROWS)


@pytest.mark.parametrize("path", [LOCAL, PORTAL.replace(".json", ".csv")])
def test_a_folder_gives_local_areas(tmp_path, monkeypatch, path):
    (tmp_path / path).parent.mkdir(parents=True)
    (tmp_path / path).write_bytes(written(path, ROWS))
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(tmp_path))
    assert_holds(local(), ROWS)


def test_the_check_dates_every_file_and_keeps_none():
    files = table("feeds", "--check").set_index("file")
    assert set(files.index) >= {*PATHS.values(), LOCATIONS, PORTAL.removesuffix(".json")}
    flu = files.loc[PATHS["cdc", "flu-admissions"]]
    assert set(files["status"]) == {"ok"} and flu["last_date"] == "2025-02-01"
    assert flu["age_days"] == (pd.Timestamp.today() - SATURDAYS[-1]).days
    assert not list(cache_folder().glob("*.zip"))


def test_the_check_fails_for_each_change_whatever_the_cache_holds(server):
    cli("status", "--source", "rki", "--indicator", "flu-cases")
    gone, changed = PATHS["rki", "flu-cases"], PATHS["ecdc", "ili"]
    server.files[gone] = None
    server.files[changed] = INVENTED[changed].replace(b"ARIconsultationrate", b"ARI")
    result = cli("feeds", "--check", status=2)
    failed = pd.read_csv(io.StringIO(result.stdout)).query("status == 'failed'").set_index("file")["problem"]
    assert set(failed.index) == {gone, changed}
    assert "may have moved" in failed[gone] and "layout has changed" in failed[changed]
