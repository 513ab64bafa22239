"""A second indicator beside the selected one: from a feed on loopback, a table and the simulated source."""

import json
import shlex
import sqlite3
from collections import Counter
from contextlib import closing
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from click.testing import CliRunner

from dashboard.address import Address
from phasewatch import load
from phasewatch.analysis.batch import run_batch
from phasewatch.cli import main
from phasewatch.core.cache import forget_all
from phasewatch.core.errors import InputError
from phasewatch.core.selection import Selection
from phasewatch.core.settings import Settings
from phasewatch.sources import LIVE_FEEDS, Refresh, open_source
from phasewatch.sources.feeds import files
from phasewatch.sources.feeds.feed import paired
from phasewatch.sources.feeds.live import LiveSource
from tests.support import age_copies, cli, refusal, wave
from tests.support.feeds import ARCHIVE, PATHS, SATURDAYS, invented_files

FLU = ("--source", "cdc", "--indicator", "flu-admissions")
VISITS = PATHS["cdc", "flu-ed-visits"]
BROKEN = b"<html>We have moved.</html>"
WEEKS = pd.date_range("2024-01-07", periods=30, freq="7D", name="date")


@pytest.fixture
def hub(server, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
    server.files, server.body = invented_files(), None
    return server


def two_columns(weeks=30):
    cases = wave(30, rate=0.2).round()
    return pd.DataFrame({"cases": cases, "deaths": cases // 10}, WEEKS)[:weeks]


def exported(*arguments):
    return json.loads(cli(*arguments, "--format", "json").stdout)


@pytest.mark.slow
@pytest.mark.parametrize("pathogen", ["covid", "flu", "rsv"])
def test_admissions_and_visits_are_each_others_companions(pathogen, hub):
    names = (f"{pathogen}-admissions", f"{pathogen}-ed-visits")
    for name, other in (names, names[::-1]):
        alone = load("cdc", indicator=other, companion="None")
        assert alone.companion is None
        assert load("cdc", indicator=name).companion.fingerprint == alone.fingerprint


@pytest.mark.parametrize("feed", LIVE_FEEDS.values(), ids=LIVE_FEEDS)
def test_a_feed_declares_only_its_other_indicators(feed):
    for name, offer in feed.offers_at("nation").items():
        assert offer.companion in {None, *feed.indicators} - {name}


@pytest.mark.slow
def test_a_replay_cuts_the_companion_to_its_own_release(hub):
    series = load("cdc", indicator="flu-admissions", companion="covid-admissions")
    # Influenza has no releases here, and its last week ends before the companion's last release.
    for day, last in ((SATURDAYS[-2], -3), (SATURDAYS[-1], -2), (SATURDAYS[-1] + pd.Timedelta(days=4), -1)):
        assert series.until(day.date()).companion.dates[-1] == SATURDAYS[last]
    assert series.until(None) is series
    assert series.until(date.max).companion.counts is series.companion.counts


@pytest.mark.slow
@pytest.mark.parametrize("weeks_back", [2, 8], ids=["a release", "before the first release"])
def test_a_series_with_releases_cuts_a_companion_without_them(weeks_back, hub):
    day = SATURDAYS[-weeks_back]
    series = load("cdc", indicator="covid-admissions", companion="flu-admissions", as_of=day.date())
    assert series.companion.dates[-1] == day


def test_a_companion_that_had_not_begun_is_left_out():
    series = load("demo", companion="deaths")
    deaths = series.companion
    late = replace(series, companion=deaths.regridded(deaths.dates[100:], deaths.areas, deaths.counts[100:]))
    assert late.until(series.dates[99].date()).companion is None
    assert len(late.until(series.dates[100].date()).companion.dates) == 1


@pytest.mark.slow
def test_all_indicators_share_their_files_and_their_series(hub, monkeypatch):
    asked, parsed, fetch, read_table = Counter(), Counter(), files.fetch, files.read_table

    def counted_fetch(feed, path, *more, **how):
        asked[path] += 1
        return fetch(feed, path, *more, **how)

    hub.files[ARCHIVE.format(week=SATURDAYS[-2].date())] = hub.files[PATHS["cdc", "flu-admissions"]] + b"\n"
    for module in ("live", "archive"):
        monkeypatch.setattr(f"phasewatch.sources.feeds.{module}.fetch", counted_fetch)
    monkeypatch.setattr(
        files, "read_table", lambda content, **how: parsed.update([content]) or read_table(content, **how)
    )
    forget_all()
    runs = run_batch(open_source("cdc"), Selection(source="cdc"), Settings(), ["all"]).runs
    assert set(asked.values()) == set(parsed.values()) == {1}
    alone = {replace(run.whole, companion=None).fingerprint for run in runs}
    assert {run.whole.companion.fingerprint for run in runs} == alone


@pytest.mark.slow
def test_a_feeds_own_companion_never_fails_the_run(hub):
    hub.files[VISITS] = BROKEN
    result = cli("status", *FLU)
    assert "Going on without the companion 'flu-ed-visits'. Could not download" in result.stderr
    assert result.stdout == cli("status", *FLU, "--companion", "none").stdout
    assert cli("status", "--source", "cdc", "--indicator", "all").stderr.count("Could not download") == 1
    assert "'flu-ed-visits' cannot be read" in refusal("status", *FLU, "--companion", "flu-ed-visits")


@pytest.mark.slow
def test_one_that_is_not_published_is_passed_over_in_silence(hub):
    del hub.files[VISITS]
    assert "companion" not in cli("status", *FLU).stderr
    assert load("cdc", level="local").companion is None
    ecdc = LIVE_FEEDS["ecdc"]
    source = LiveSource(replace(ecdc, offers=paired({"ili": "flu-positivity"}, *ecdc.offers)), Refresh())
    assert source.released(Selection(indicator="ili")).companion.indicator.name == "flu-positivity"
    children = source.released(Selection(indicator="ili", where=("age=0-4",)))
    assert (children.companion, children.origin.warnings) == (None, ())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("indicator", "stale_files"), [("covid-admissions", 1), ("flu-admissions", 2), ("all", 4)]
)
def test_each_stale_copy_is_mentioned_once(indicator, stale_files, hub):
    arguments = ("status", "--source", "cdc", "--indicator", indicator)
    cli(*arguments)
    age_copies(3)
    hub.files = dict.fromkeys(hub.files, BROKEN)
    assert cli(*arguments).stderr.count("Using the copy") == stale_files


@pytest.mark.slow
def test_a_named_companion_has_the_same_level_and_age_group(hub):
    assert load("cdc", level="local", companion="flu-ed-visits").companion.counties
    children = load("ecdc", indicator="ili", companion="ari", where={"age": "0-4"})
    assert children.companion.indicator.part == "age 0-4"
    ages = load("ecdc", indicator="ili", companion="ari", ages_of="Italy")
    assert (ages.companion.indicator.name, ages.companion.areas) == ("ari", ("0-4", "total"))
    with pytest.raises(InputError, match="not published for local areas"):
        load("cdc", level="local", companion="flu-admissions")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            ("--companion", "death"),
            "The companion 'death' cannot be read. Unknown indicator 'death'. Did you",
        ),
        (("--companion", "death", "--indicator", "all"), "The companion 'death' cannot be read."),
        (("--companion", "flu-admissions"), "has a value for each week, and 'cases' for each day"),
        (("--companion", "Cases"), "The companion 'Cases' is the indicator itself"),
        (("--companion", "deaths", "--indicator", "deaths"), "is the indicator itself"),
    ],
)
def test_a_companion_that_cannot_be_one_is_refused(options, message):
    assert message in refusal("status", "--source", "demo", *options)


@pytest.mark.slow
def test_among_several_the_named_companion_runs_with_the_feeds_own(hub):
    about = exported("status", "--source", "cdc", "--indicator", "all", "--companion", "covid-admissions")
    used = {name: one["data"]["companion"]["indicator"] for name, one in about["indicators"].items()}
    assert used.pop("covid-admissions") == "covid-ed-visits"
    assert list(used.values()) == ["covid-admissions"] * 5
    assert "--companion covid-admissions" in about["command"]
    assert "--companion" not in about["indicators"]["covid-admissions"]["command"]


@pytest.mark.slow
def test_an_export_names_the_companion_and_its_command_gives_it_again(hub):
    own = exported("status", *FLU)
    assert own["data"]["companion"]["sha256"] == load("cdc", indicator="flu-ed-visits").origin.sha256
    assert "--companion" not in own["command"]
    assert "companion" not in exported("status", *FLU, "--companion", "none")["data"]
    # This companion's last release is later than influenza's last date.
    named = exported("status", *FLU, "--companion", "covid-admissions")
    assert exported(*shlex.split(named["command"])[1:]) == named


def test_another_column_is_read_with_the_same_options(saved):
    rows = pd.concat([two_columns().assign(sex="f"), (2 * two_columns()).assign(sex="m")])
    series = load(saved(rows.to_csv()), indicator="cases", companion="Deaths", where={"sex": "m"})
    assert series.companion.counts[:, 0].tolist() == (2 * two_columns()["deaths"]).tolist()


def test_standard_input_gives_both_columns():
    arguments = shlex.split("status --source - --indicator cases --companion deaths --format json")
    result = CliRunner().invoke(main, arguments, input=two_columns().to_csv())
    assert json.loads(result.stdout)["data"]["companion"]["indicator"] == "deaths"


def test_a_table_of_one_indicator_has_no_companion(saved):
    with pytest.raises(InputError, match="holds one indicator, so 'visits' cannot be its companion"):
        load(saved(two_columns().to_csv()), area_column="(header)", companion="visits")


@pytest.mark.slow
def test_watch_knows_a_series_whatever_its_companion_and_stores_only_the_series(tmp_path):
    source, history = tmp_path / "weekly.csv", tmp_path / "calls.sqlite"
    two_columns().to_csv(source)
    for companion in ((), ("--companion", "deaths")):
        cli("watch", "--source", source, "--history", history, "--indicator", "cases", *companion)
    with closing(sqlite3.connect(history)) as database:
        assert database.execute("SELECT indicator FROM series").fetchall() == [("cases",)]
        assert database.execute("SELECT count(*) FROM releases").fetchone() == (1,)
        assert len(set(database.execute("SELECT series, settings FROM checks"))) == 1


@pytest.mark.slow
@pytest.mark.parametrize(("companion", "cause"), [("deaths", "new-data"), ("none", "method")])
def test_a_change_on_the_same_counts_and_version_is_put_down_to_the_companion(companion, cause, saved):
    source = saved(two_columns().to_csv())
    history = source.with_suffix(".sqlite")
    arguments = ("--source", source, "--history", history, "--indicator", "cases", "--companion", companion)
    cli("watch", *arguments)
    with closing(sqlite3.connect(history)) as database, database:
        database.execute("UPDATE area_calls SET phase = 'growing'")
    assert [row["cause"] for row in exported("watch", *arguments)["rows"]] == [cause]


@pytest.mark.slow
def test_a_companion_that_is_watched_too_has_its_releases(tmp_path):
    source, history = tmp_path / "weekly.csv", tmp_path / "calls.sqlite"
    for weeks in (29, 30):
        two_columns(weeks).to_csv(source)
        day = WEEKS[weeks - 1].date()
        cli("watch", "--source", source, "--history", history, "--indicator", "all", "--as-of", day)
    assert (
        len(load(source, indicator="cases", companion="deaths", history=history).companion.releases.days) == 2
    )


def test_a_link_to_the_companion_itself_drops_it():
    address = Address("indicator=cases&companion=deaths")
    assert address.for_indicator("deaths").query == {"indicator": "deaths"}
    assert address.for_indicator("in_hospital").query["companion"] == "deaths"
