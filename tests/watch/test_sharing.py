"""Jobs that share a history, and what a history must not hold."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.releases.write_stored import URL, on_the_day_of, published
from tests.support import cli
from tests.watch.outbreaks import RISING, falling_for

SECRET = "k3y0f7h3l1nk"
OTHER_JOBS = [("--area", "East"), ("--indicator", "all"), ("--alert", "trend"), ("--language", "de")]


@pytest.mark.slow
@pytest.mark.parametrize("other", OTHER_JOBS, ids=lambda options: options[0])
def test_another_job_does_not_use_up_the_news(watch, today, other):
    alert = ("--alert", "phase")
    watch(RISING[:-2], *alert)
    assert "East" in watch(falling_for(2), *alert, *other).stdout
    assert "East" in watch(None, *alert).stdout
    assert watch(None, *alert).stdout == watch(None, *alert, *other).stdout == ""


@pytest.mark.slow
def test_a_secret_in_a_path_reaches_no_bulletin_or_history(server, tmp_path):
    options = ("--source", f"{server.url}/s/{SECRET}/cases.csv", "--history", tmp_path / "calls.sqlite")
    server.body = published(14).encode()
    said = cli("watch", *options).output
    server.body = published(20).encode()
    said += cli("watch", *options, "--refresh").output
    assert "East" in said and SECRET not in said + cli("report", *options).output
    assert SECRET.encode() not in (tmp_path / "calls.sqlite").read_bytes()


def test_an_older_history_loses_the_secret_and_keeps_its_series(server, tmp_path):
    history = shutil.copy(Path(__file__).parents[1] / "releases/stored-by-0.2/history.sqlite", tmp_path)
    url = f"{server.url}/s/{SECRET}/cases.csv"
    with closing(sqlite3.connect(history)) as database, database:
        for table, column in (("series", "latest_source"), ("checks", "source"), ("runs", "command")):
            database.execute(f"UPDATE {table} SET {column} = replace({column}, ?, ?)", (URL, url))
    server.body = published(23).encode()
    with on_the_day_of(23):
        said = cli("watch", "--source", url, "--history", history)
    assert "West" in said.stdout and "first calls" not in said.stderr
    assert SECRET.encode() not in Path(history).read_bytes()
