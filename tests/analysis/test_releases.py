"""Data with several releases of a date: replays, exports and the track record."""

import json
import re
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from phasewatch import Settings, detect, load
from phasewatch.analysis.backtest import backtest_table
from phasewatch.analysis.run import run_method
from phasewatch.analysis.withdrawals import calls_on_the_day, withdrawn_calls
from phasewatch.core.phases import Phase
from tests.support import cli, table, wave
from tests.support.cases import failing
from tests.support.feeds import PATHS, files_in, raw, written


def arrivals(days, step, shares):
    """The cases that each report adds to each date, in two areas."""
    rng, dates = np.random.default_rng(3), pd.date_range("2024-01-06", periods=days, freq=f"{step}D")
    rows = [
        (day, day + pd.Timedelta(days=delay * step + step // 2), area, rng.poisson(size * mean * share))
        for area, size in (("North", 1), ("South", 2))
        for day, mean in zip(dates, wave(days, 90, 0.07), strict=True)
        for delay, share in enumerate(shares)
    ]
    added = pd.DataFrame(rows, columns=["date", "released", "area", "cases"])
    return added[added["released"] <= dates[-1] + pd.Timedelta(days=step // 2)]


def hub_table():
    added = arrivals(24, 7, [0.8, 0.15, 0.05])
    return pd.concat(
        added[added["released"] <= day]
        .groupby(["date", "area"], as_index=False)["cases"]
        .sum()
        .assign(as_of=day)
        for day in added["released"].unique()
    )


ADDED = arrivals(40, 1, [0.5, 0.3, 0.15, 0.05])
NAMES = {"date": "reference_date", "released": "report_date"}
# Each with its column of releases, and the options that it needs.
TABLES = {
    "hub": (hub_table(), "as_of", []),
    "known so far": (
        ADDED.assign(cases=ADDED.groupby(["date", "area"])["cases"].cumsum()).rename(columns=NAMES),
        "report_date",
        [],
    ),
    "additions": (ADDED.rename(columns=NAMES), "report_date", []),
    "line list": (
        ADDED.loc[ADDED.index.repeat(ADDED["cases"]), ["date", "released", "area"]].rename(
            columns={"date": "onset", "released": "reported"}
        ),
        "reported",
        ["--kind", "line-list", "--date-column", "onset"],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("layout", TABLES)
def test_a_replay_equals_a_run_on_the_releases_up_to_that_day(layout, saved):
    rows, column, options = TABLES[layout]
    whole, days = saved(rows.to_csv(index=False)), sorted(rows[column].unique())
    for day in (days[12], days[19], days[-2]):
        cut = saved(rows[rows[column] <= day].to_csv(index=False))
        for command in ("daily", "status"):
            replayed = cli(command, "--source", whole, *options, "--as-of", day.date())
            assert replayed.stdout == cli(command, "--source", cut, *options).stdout
        assert f"replay of the release of {day.day} {day:%B %Y}, as it was published" in replayed.stderr


@pytest.mark.parametrize("layout", ["known so far", "additions", "line list"])
def test_the_counts_are_what_had_been_reported(layout, saved):
    rows, _, options = TABLES[layout]
    for as_of in ("2024-01-25", "2030-01-01"):
        daily = table("daily", "--source", saved(rows.to_csv(index=False)), *options, "--as-of", as_of)
        reported = ADDED[ADDED["released"] <= as_of].groupby(["area", "date"])["cases"].sum()
        assert daily["count"].tolist() == reported.tolist()


def test_a_release_column_can_be_named(saved):
    rows = TABLES["hub"][0].rename(columns={"as_of": "drop"})
    options = ("--release-column", "drop", "--as-of", "2024-03-15", "--area", "north")
    status = table("status", "--source", saved(rows.to_csv(index=False)), *options)
    then = rows[(rows["drop"] == "2024-03-12") & (rows["area"] == "North")].iloc[-1]
    assert status[["date", "count"]].values.tolist() == [["2024-03-09", then["cases"]]]


@pytest.mark.slow
def test_a_replay_without_releases_says_that_its_counts_came_later():
    said = cli("report", "--source", "demo", "--as-of", "2021-06-01").stdout
    assert "a replay of 1 June 2021, from the counts as published later" in said


@pytest.mark.slow
def test_an_exports_command_pins_the_release_and_repeats_the_run(saved):
    rows = TABLES["hub"][0].assign(deaths=lambda rows: rows["cases"] // 2)
    path = saved(rows[rows["as_of"] <= "2024-05-01"].to_csv(index=False))
    arguments = [
        ("status", "--source", path, *named, "--format", "json") for named in ([], ["--indicator", "all"])
    ]
    exports = [json.loads(cli(*one).stdout) for one in arguments]
    path.write_text(rows.to_csv(index=False))
    assert [len(export["rows"]) for export in exports] == [2, 4]
    for export, unpinned in zip(exports, arguments, strict=True):
        assert "--as-of 2024-04-30" in export["command"] and export["data"]["release"] == "2024-04-30"
        again = cli(*shlex.split(export["command"])[1:], "--format", "json")
        assert json.loads(again.stdout)["rows"] == export["rows"] != json.loads(cli(*unpinned).stdout)["rows"]


@pytest.fixture
def misreported(saved):
    """Two waves. Two releases on the second rise lack most of their newest cases, and the next mends them."""
    dates = pd.date_range("2023-01-07", periods=50, freq="7D")
    final = pd.Series([round(5000 * 1.3 ** -abs(week % 24 - 12)) for week in range(50)], dates)
    releases = []
    for week in range(20, 50):
        known = final[: week + 1].rename("cases").rename_axis("date").reset_index()
        if week in (31, 32):
            known.loc[30:, "cases"] //= 2 ** np.arange(1, week - 28)
        releases.append(known.assign(as_of=dates[week] + pd.Timedelta(days=3)))
    return load(saved(pd.concat(releases).to_csv(index=False)))


@pytest.mark.slow
def test_calls_on_the_day_are_those_of_each_release(misreported):
    calls = calls_on_the_day(run_method(misreported, Settings()), "bllr")
    said = [detect(misreported, as_of=day.date()).status["phase"][0] for day in misreported.releases.days]
    assert [Phase(call).word for call in calls[20:]] == said


@pytest.mark.slow
def test_withdrawn_calls_and_the_backtest_use_the_true_releases(misreported):
    true, settled = (
        run_method(one, Settings()) for one in (misreported, replace(misreported, releases=None))
    )
    first = withdrawn_calls(true, "bllr")[0][0]
    assert (first.phase.word, first.is_erased) == ("controlled", True)
    assert withdrawn_calls(settled, "bllr")[0] == []
    false_switches = [
        backtest_table(run).query("current")["false_per_area_year"].item() for run in (true, settled)
    ]
    assert false_switches[0] > false_switches[1] == 0


def test_the_known_cases_of_releases(shared):
    assert failing("releases") == []


@pytest.mark.parametrize("day", ["2025-01-10", "2025-06-04"])
def test_a_replay_of_the_real_hub(day, shared, server, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
    server.files, path = files_in(shared / "feeds"), PATHS["cdc", "covid-admissions"]
    replayed, rows = cli("status", "--source", "cdc", "--as-of", day).stdout, raw(server.files, path)
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url + "/then")
    server.body = written(path, rows[pd.to_datetime(rows["as_of"]) <= day])
    again = cli("status", "--source", "cdc", "--refresh")
    # This server answers every path with the admissions, so only the file of thresholds fails to read.
    failures = re.findall(r"Could not download (\w+)", again.stderr)
    assert set(failures) <= {"forecasttools"} and again.stdout == replayed
