"""What release 0.2 (commit 16caacd) added and stored. Programs rely on it, so nothing here may change.

That release wrote the folder stored-by-0.2, through write_stored.py.
"""

import inspect
import io
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import phasewatch
from dashboard.application import create_app
from phasewatch.cli import main
from phasewatch.sources.download.copies import cache_folder
from tests.releases import test_0_1
from tests.releases.write_stored import SECRET, URL, WEEKS, counts, on_the_day_of, published
from tests.support import age_copies, cli, table

STORED = Path(__file__).with_name("stored-by-0.2")
ADDED_OPTIONS = "--history --weeks --sum-over --absent --release-column --generation-time"
OPTIONS = {
    **dict.fromkeys(("phases", "daily", "status", "backtest", "report"), ADDED_OPTIONS),
    "watch": f"{test_0_1.OPTIONS['status']} {ADDED_OPTIONS} --exit-code",
    "feeds": "--format -o --output",
}
ADDED_COLUMNS = {
    "phases": "label",
    "daily": "p_growing trend label nowcast nowcast_low nowcast_high activity",
    "status": "p_growing trend count rt rt_low rt_high label nowcast nowcast_low nowcast_high activity "
    "threshold_crossed season_peak season_peak_date threshold_epidemic threshold_medium threshold_high "
    "threshold_very_high past_rank",
    "backtest": "rose_when_growing rose_when_controlled brier calibration_error indicator",
}
COLUMNS = {name: f"{test_0_1.COLUMNS[name]} {added}".split() for name, added in ADDED_COLUMNS.items()}
TABLES = ("series", "releases", "counts", "runs", "checks", "area_calls", "notices", "calls")


@pytest.fixture
def history(tmp_path):
    return shutil.copy(STORED / "history.sqlite", tmp_path)


@pytest.fixture
def cache():
    shutil.copytree(STORED / "cache", cache_folder(), copy_function=shutil.copyfile)
    age_copies(0)


def contents(history):
    with closing(sqlite3.connect(history)) as database:
        return {name: pd.read_sql(f"SELECT * FROM {name}", database) for name in TABLES}


@pytest.mark.parametrize("command", OPTIONS)
def test_options(command):
    assert set(OPTIONS[command].split()) <= {
        flag for one in main.commands[command].params for flag in one.opts + one.secondary_opts
    }


@pytest.mark.slow
@pytest.mark.parametrize("command", COLUMNS)
def test_columns_keep_their_places(command):
    found = table(command, "--source", "demo", "--indicator", "flu-admissions", "--area", "Simulated Coast")
    assert list(found)[: len(COLUMNS[command])] == COLUMNS[command]


def test_the_list_of_feeds_and_the_arguments_of_the_api():
    assert cli("feeds").stdout.startswith("feed,indicator,label,unit,period,publisher,licence")
    added = {"weeks", "sum_over", "absent", "release_column", "history"}
    assert added <= set(inspect.signature(phasewatch.load).parameters)
    assert phasewatch.Settings().generation_time is None


def test_the_overviews_export_link():
    reply = create_app("demo").server.test_client().get("/export/now.html?feed=demo&area=Simulated+Lakes")
    assert reply.status_code == 200 and "Simulated Lakes" in reply.text


def test_its_cached_table_is_read_without_a_download(cache):
    assert phasewatch.load(URL).to_frame().to_numpy().tolist() == counts(20).to_numpy().tolist()


def test_its_upload_is_read(cache):
    client = create_app("demo").server.test_client()
    client.set_cookie("phasewatch-visitor", SECRET)
    exported = client.get(f"/export/daily.csv?upload={(STORED / 'upload.txt').read_text()}&area=East")
    assert pd.read_csv(io.BytesIO(exported.data))["count"].tolist() == counts(20)["East"].tolist()


def test_its_history_gives_earlier_releases_and_is_not_changed_by_reading(cache, history):
    then = phasewatch.load(URL, history=history, as_of=WEEKS[15].date())
    assert then.to_frame().to_numpy().tolist() == counts(15).to_numpy().tolist()
    assert Path(history).read_bytes() == (STORED / "history.sqlite").read_bytes()


@pytest.mark.parametrize("alerts", [(), ("--alert", "phase", "--alert", "trend")])
def test_watch_continues_its_history_and_keeps_every_row(history, saved, alerts):
    before = contents(history)
    with on_the_day_of(23):
        news = table(
            "watch", "--source", saved(published(23)), "--history", history, *alerts, "--format", "csv"
        )
    assert list(news)[: len(COLUMNS["status"])] == COLUMNS["status"]
    changed = news[news["previous_phase"] != news["phase"]]
    assert changed[["area", "previous_phase", "phase"]].to_numpy().tolist() == [
        ["West", "growing", "controlled"]
    ]

    after = contents(history)
    assert len(after.pop("series")) == len(before.pop("series")) == 1
    assert len(after["runs"]) == len(before["runs"]) + 1
    for name, rows in before.items():
        assert list(after[name])[: rows.shape[1]] == list(rows)
        assert len(rows.astype(str).merge(after[name].astype(str))) == len(rows), name
