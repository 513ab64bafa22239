"""The live feeds, served from loopback."""

import pandas as pd
import pytest

from phasewatch import load
from phasewatch.core.selection import Selection
from phasewatch.sources import open_source
from tests.support import age_copies, cli, refusal, table
from tests.support.feeds import PATHS, by_pandas, files_in, invented_files, raw, written

INVENTED = invented_files()
PATHOGENS = ["covid-admissions", "flu-admissions", "rsv-admissions"]
ONE_PER_FILE = [
    ("cdc", "covid-admissions", "observation"),
    ("cdc", "flu-admissions", "value"),
    ("ecdc", "flu-positivity", "countryname"),
    ("rki", "covid-admissions", "Datum"),
    ("rki", "rsv-cases", "Altersgruppe"),
]


@pytest.fixture
def feeds(server, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
    server.files, server.body = dict(INVENTED), None
    return server


@pytest.mark.slow
@pytest.mark.parametrize("is_real", [False, True], ids=["invented", "real"])
@pytest.mark.parametrize(("feed", "indicator"), PATHS)
def test_each_indicator_is_what_pandas_reads(feed, indicator, is_real, feeds, request):
    if is_real:
        feeds.files = files_in(request.getfixturevalue("shared") / "feeds")
    series = load(feed, indicator=indicator)
    expected = by_pandas(feeds.files, feed, indicator).asfreq("7D")
    assert series.dates.tolist() == expected.index.tolist()
    assert series.to_frame().fillna(-1).to_dict("list") == expected.fillna(-1).to_dict("list")
    assert series.totals == {"US", "EU/EEA", "Deutschland"} & set(expected)


@pytest.mark.slow
def test_a_positivity_has_its_tests_and_a_week_without_any_is_missing(feeds):
    path = PATHS["ecdc", "rsv-positivity"]
    rows = raw(INVENTED, path)
    spain = (rows["countryname"] == "Spain") & (rows["pathogen"] == "RSV") & (rows["age"] == "total")
    rows.loc[spain & (rows["yearweek"] == "2020-W50"), "value"] = 0
    feeds.files[path] = written(path, rows)
    tests = rows.loc[spain & (rows["indicator"] == "tests"), "value"].tolist()
    chosen = ("--source", "ecdc", "--area", "Spain", "--indicator")
    for indicator in ("rsv-positivity", "rsv-detections"):
        daily = table("daily", *chosen, indicator)
        assert daily.loc[daily["count"].isna(), "date"].tolist() == ["2020-12-13"]
    assert daily["tests"].isna().all()
    assert table("daily", *chosen, "rsv-positivity")["tests"].tolist() == tests
    assert table("status", *chosen, "rsv-positivity", "--as-of", "2020-11-29")["tests"][0] == tests[4]


def damaged(path, column):
    """Replies that must not replace a good copy. The server does not state their length."""
    whole, rows = INVENTED[path], raw(INVENTED, path)
    return {
        "empty": b"",
        "cut anywhere": whole[: len(whole) * 2 // 3],
        "cut after a row": written(path, rows[: len(rows) // 2]),
        "only a header": written(path, rows[:0]),
        "renamed column": written(path, rows.rename(columns={column: "other"})),
        "a web page": b"<html><body>We have moved.</body></html>",
    }


@pytest.mark.slow
@pytest.mark.parametrize(("feed", "indicator", "column"), ONE_PER_FILE)
def test_a_bad_reply_loses_nothing_and_says_so(feed, indicator, column, feeds):
    good, path = load(feed, indicator=indicator).to_frame(), PATHS[feed, indicator]
    for what, reply in damaged(path, column).items():
        feeds.faults = [reply]
        with pytest.warns(UserWarning, match="Could not download.*Using the copy") as said:
            kept = load(feed, indicator=indicator, refresh=True)
        pd.testing.assert_frame_equal(kept.to_frame(), good, obj=what)
        assert what != "renamed column" or "layout has changed" in str(said[0].message)
    feeds.log.clear()
    with pytest.warns(UserWarning, match="The last update was refused"):
        pd.testing.assert_frame_equal(load(feed, indicator=indicator).to_frame(), good)
    assert feeds.log == []


def test_a_changed_layout_with_no_copy_is_refused_by_name(feeds):
    path = PATHS["ecdc", "ili"]
    feeds.files[path] = damaged(path, "yearweek")["renamed column"]
    message = refusal("status", "--source", "ecdc", "--indicator", "ili")
    assert "ILIARIRates.csv" in message and "layout has changed" in message and "yearweek" in message


@pytest.mark.slow
def test_one_failing_file_leaves_the_other_indicators(feeds):
    feeds.files[PATHS["cdc", "covid-admissions"]] = b""
    arguments = ("--source", "cdc", "--indicator", "all")
    assert "Left out covid-admissions" in cli("status", *arguments).stderr
    assert sum("covid19" in path for path, _ in feeds.log) == 1
    left = {"flu-admissions", "rsv-admissions", "flu-ed-visits", "rsv-ed-visits"}
    assert set(table("status", *arguments)["indicator"]) == left
    page = cli("report", "--source", "cdc").stdout
    assert "Missing from this issue: covid-admissions" in page and "RSV admissions in the US" in page


@pytest.mark.slow
def test_a_file_that_lacks_one_indicator_gives_the_others_but_replaces_a_fuller_copy_only_on_request(feeds):
    path = PATHS["cdc", "covid-admissions"]
    rows = raw(INVENTED, path)
    without_visits = feeds.files[path] = written(path, rows[rows["target"].str.endswith("hosp")])
    result = cli("status", "--source", "cdc", "--indicator", "all")
    assert "Left out covid-ed-visits" in result.stderr and "covid-admissions" in result.stdout
    feeds.files[path] = INVENTED[path]
    load("cdc", refresh=True)
    feeds.files[path] = without_visits
    age_copies(days=1)
    with pytest.warns(UserWarning, match="with --refresh. Using the copy"):
        assert len(load("cdc", indicator="covid-ed-visits").dates) == 14
    with pytest.warns(UserWarning, match="has lost data|Going on without the companion") as said:
        load("cdc", refresh=True)
    assert len(said) == 2


def test_a_hub_may_call_its_dates_by_either_name(feeds):
    before, path = load("cdc").to_frame(), PATHS["cdc", "covid-admissions"]
    feeds.files[path] = written(path, raw(INVENTED, path).rename(columns={"target_end_date": "date"}))
    pd.testing.assert_frame_equal(load("cdc", refresh=True).to_frame(), before)


def test_a_folder_can_stand_for_the_publishers(tmp_path, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(tmp_path))
    path = tmp_path / PATHS["rki", "flu-cases"]
    path.parent.mkdir(parents=True)
    path.write_bytes(INVENTED[PATHS["rki", "flu-cases"]])
    assert load("rki", indicator="flu-cases").areas == ("Bayern", "Berlin", "Deutschland", "Thüringen")
    assert "PHASEWATCH_FEEDS" in refusal("status", "--source", "rki")


@pytest.mark.slow
def test_a_feed_that_has_stopped_says_so_before_any_answer(feeds):
    warning = "The data end on 1 February 2025"
    assert warning in cli("status", "--source", "cdc").stderr
    page = cli("report", "--source", "cdc").stdout
    assert page.index(warning) < page.index("admissions in the US")


def test_populations_are_each_areas_latest(feeds):
    people = {"Deutschland": 12001, "Bayern": 6001, "Berlin": 6001, "Thüringen": 9001}
    assert open_source("rki").populations(Selection()).people == people
    assert set(open_source("cdc").populations(Selection()).people) == set(load("cdc").areas)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("named", "given"),
    [
        ([], PATHOGENS[:1]),
        (["rsv-admissions", "flu-admissions"], ["rsv-admissions", "flu-admissions"]),
        (["flu-admissions", "FLU-admissions"], ["flu-admissions"]),
        (["ALL", "flu-admissions"], [name for feed, name in PATHS if feed == "cdc"]),
    ],
)
def test_indicator_is_repeatable_and_takes_all(named, given, feeds):
    flags = [word for name in named for word in ("--indicator", name)]
    assert table("status", "--source", "cdc", "--area", "texas", *flags)["indicator"].tolist() == given


def test_a_mistyped_indicator_or_area_is_refused(feeds):
    both = ("status", "--source", "cdc", "--indicator", "flu-admissions", "--indicator")
    assert "'rsv-admissions'" in refusal(*both, "rsv-admisions")
    assert "'Texas'" in refusal(*both, "rsv-admissions", "--area", "US", "--area", "Texs")


def test_feeds_lists_every_indicator_without_a_download(feeds):
    listed = table("feeds").set_index(["feed", "indicator"])
    assert feeds.log == [] and listed.notna().all(axis=None) and set(PATHS) < set(listed.index)
    assert listed.loc[("ecdc", "flu-positivity"), ["unit", "period", "licence"]].tolist() == [
        "%",
        "week",
        "EUPL-1.2",
    ]


@pytest.mark.slow
def test_the_demo_shows_three_pathogens_as_simulated():
    arguments = ("status", "--source", "demo", "--indicator", "all")
    status = table(*arguments).query("area == 'Simulated Nation'")
    assert status["indicator"].tolist() == PATHOGENS
    assert (status["nowcast"] > status["count"]).all() and status["activity"].notna().all()
    assert "These data are simulated" in cli(*arguments).stderr


def test_a_backtest_goes_on_without_an_indicator_that_has_no_turns(saved):
    rows = [
        f"{day:%F},{round(2000 * 1.3 ** -abs(week % 20 - 10))},{500 + week % 3}"
        for week, day in enumerate(pd.date_range("2023-01-01", periods=60, freq="7D"))
    ]
    arguments = ("backtest", "--source", saved("\n".join(["date,cases,deaths", *rows])), "--indicator", "all")
    result = cli(*arguments)
    assert "Left out deaths" in result.stderr and ",cases," in result.stdout
