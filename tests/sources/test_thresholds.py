"""CDC's thresholds through a loopback server. The files have the real layouts and invented numbers."""

import pytest

from phasewatch import detect, load
from phasewatch.sources.feeds.thresholds import ADMISSIONS, NOT_USED, POSTAL_CODES, VISITS
from tests.analysis.test_activity import LIMITS, said
from tests.support import cli
from tests.support.feeds import LOCATIONS, PATHS, SATURDAYS, invented_files, raw, written
from tests.support.servers import FileServer

FILES = {
    ADMISSIONS.path: """\
disease,state_abb,hhs_region,total_population,unit,level_low,level_moderate,level_high,level_very_high
COVID-19,AL,NA,5000000,count,10,40,100,200
COVID-19,AL,NA,5000000,rate,0.2,0.8,2,4
COVID-19,US,NA,NA,count,NA,NA,NA,NA
COVID-19,US,NA,NA,rate,1000,2000,3000,4000
RSV,AL,Region 4,5000000,count,100,200,300,400
""",
    VISITS.path: """\
disease,state_abb,perc_level_low,perc_level_moderate,perc_level_high,perc_level_very_high
ARI,AL,10,20,30,40
COVID-19,AL,0.1,0.2,0.4,1.5
Influenza,TX,0.3,1.25,2,3
""",
}


@pytest.fixture
def server(monkeypatch, tmp_path):
    with FileServer() as server:
        tabbed = {path: text.replace(",", "\t").encode() for path, text in FILES.items()}
        server.files, server.body = invented_files() | tabbed, None
        monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
        monkeypatch.setenv("PHASEWATCH_CACHE", str(tmp_path))
        yield server


def status(indicator="covid-admissions", **options):
    return detect(load("cdc", indicator=indicator, **options)).status.set_index("area")


def asked(server, file=ADMISSIONS):
    return [code for path, code in server.log if path == f"/{file.path}"]


def fail_with(server, *faults):
    """The data are cached first, by a replay, so that the faults meet the thresholds."""
    load("cdc", indicator="covid-admissions", as_of="2026-08-05")
    assert not asked(server)
    server.faults = list(faults)


@pytest.mark.slow
def test_a_first_download_gives_each_area_its_thresholds_in_our_units(server):
    now, people = status(), raw(server.files, LOCATIONS).set_index("location")["population"]["US"]
    assert now.loc["Alabama", [*LIMITS, "activity", "threshold_source"]].tolist() == [
        10,
        40,
        100,
        200,
        "medium",
        "cdc",
    ]
    assert now.loc["US", LIMITS].tolist() == pytest.approx([people * one / 100 for one in (1, 2, 3, 4)])
    assert now.loc["Texas", ["activity", "threshold_source"]].tolist() == ["", ""]
    assert status("rsv-admissions").loc["Alabama", "activity"] == "baseline"
    assert status("covid-ed-visits").loc["Alabama", LIMITS].tolist() == [0.001, 0.002, 0.004, 0.015]
    assert status("flu-ed-visits").loc["Texas", ["activity", "threshold_source"]].tolist() == ["low", "cdc"]


def test_a_companions_thresholds_are_not_fetched(server):
    assert load("cdc").companion.indicator.name == "covid-ed-visits"
    assert asked(server) == [200] and not asked(server, VISITS)


@pytest.mark.slow
def test_the_copy_is_kept_for_good(server):
    first = status()
    del server.files[ADMISSIONS.path]
    assert status(refresh=True).equals(first) and asked(server) == [200]


@pytest.mark.slow
def test_a_missing_file_is_done_without(server):
    del server.files[ADMISSIONS.path]
    assert set(status()["threshold_source"]) == set(status()["threshold_source"]) == {""}
    assert asked(server) == [404]


@pytest.mark.slow
@pytest.mark.parametrize(
    "fault",
    ["cut off", FILES[ADMISSIONS.path].replace(",", "\t").encode()[:-2], b"disease\tlow\nRSV\t1\n"],
    ids=["short of its length", "of no stated length", "another layout"],
)
def test_a_bad_reply_is_named_and_not_kept(server, fault):
    fail_with(server, *[fault] * 20)
    with pytest.warns(UserWarning, match=NOT_USED):
        assert load("cdc").indicator.thresholds is None
    server.faults.clear()
    assert status().loc["Alabama", "threshold_source"] == "cdc"


def test_a_server_that_asks_for_a_pause_gets_it(server):
    fail_with(server, (429, {"Retry-After": "600"}))
    for _ in range(2):
        with pytest.warns(UserWarning, match=NOT_USED):
            assert load("cdc").indicator.thresholds is None
    assert asked(server) == [429]


@pytest.mark.slow
def test_a_replay_has_them_from_their_date_on(server):
    assert status(as_of="2026-08-06").loc["Alabama", "threshold_source"] == "cdc"
    assert not asked(server, VISITS)
    assert set(detect(load("cdc"), as_of="2026-08-05").status["threshold_source"]) == {""}


def test_given_thresholds_come_before_cdcs(server):
    now = detect(load("cdc"), activity_thresholds=(1, 2, 3, 4)).status
    assert set(now["activity"]) == {"very-high"} and set(now["threshold_source"]) == {"given"}


@pytest.mark.slow
def test_the_bulletin_says_whose_they_are(server, tmp_path):
    series = load("cdc")
    assert "The thresholds are CDC's" in said(series.take(series.columns(["Alabama"])))
    cli("report", "--source", "cdc", "--output", str(tmp_path / "bulletin.html"))
    assert "COVID-19 admissions: The thresholds are CDC" in (tmp_path / "bulletin.html").read_text()


def test_postal_codes_follow_the_states():
    assert all(name[0] == code[0] and code[1] in name.upper()[1:] for name, code in POSTAL_CODES.items())


def test_empty_weeks_before_the_first_admission_are_dropped(server):
    path = PATHS["cdc", "rsv-admissions"]
    rows = raw(server.files, path)
    rows["observation"] = rows["observation"].mask(rows["target_end_date"] < SATURDAYS[3])
    server.files[path] = written(path, rows)
    series = load("cdc", indicator="rsv-admissions")
    assert series.dates[0] == SATURDAYS[3]
    assert (series.releases.counts(series.counts.shape) == series.counts).all()
