"""The cache, upload and history that each release wrote, through write_stored.py, still open whole."""

import io
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import phasewatch
from dashboard.application import create_app
from phasewatch.sources.download.copies import cache_folder
from tests.releases.test_0_2 import COLUMNS
from tests.releases.write_stored import SECRET, URL, WEEKS, counts, on_the_day_of, published
from tests.support import age_copies, table

TABLES = ("series", "releases", "counts", "runs", "checks", "area_calls", "notices", "calls")


@pytest.fixture(params=["0.2", "0.3"])
def stored(request):
    return Path(__file__).with_name(f"stored-by-{request.param}")


@pytest.fixture
def history(stored, tmp_path):
    return shutil.copy(stored / "history.sqlite", tmp_path)


@pytest.fixture
def cache(stored):
    shutil.copytree(stored / "cache", cache_folder(), copy_function=shutil.copyfile)
    age_copies(0)


def contents(history):
    with closing(sqlite3.connect(history)) as database:
        return {name: pd.read_sql(f"SELECT * FROM {name}", database) for name in TABLES}


def test_its_cached_table_is_read_without_a_download(cache):
    assert phasewatch.load(URL).to_frame().to_numpy().tolist() == counts(20).to_numpy().tolist()


def test_its_upload_is_read(stored, cache):
    client = create_app("demo").server.test_client()
    client.set_cookie("phasewatch-visitor", SECRET)
    exported = client.get(f"/export/daily.csv?upload={(stored / 'upload.txt').read_text()}&area=East")
    assert pd.read_csv(io.BytesIO(exported.data))["count"].tolist() == counts(20)["East"].tolist()


def test_its_history_gives_earlier_releases_and_is_not_changed_by_reading(stored, cache, history):
    then = phasewatch.load(URL, history=history, as_of=WEEKS[15].date())
    assert then.to_frame().to_numpy().tolist() == counts(15).to_numpy().tolist()
    assert Path(history).read_bytes() == (stored / "history.sqlite").read_bytes()


@pytest.mark.slow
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
