"""The history stays whole, and is never mistaken for another file."""

import multiprocessing
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import numpy as np
import pytest

from tests.support import cli, refusal
from tests.watch.outbreaks import RISING, falling_for

CALLS = "SELECT * FROM calls ORDER BY run, area"
needs_unix = pytest.mark.skipif(sys.platform == "win32", reason="needs Unix's signals and limits")


def command(watch):
    return [sys.executable, "-m", "phasewatch", "watch", *watch.options]


def run_for_ever(watch, started):
    """Each run writes a release and a change, so that a kill finds one under way."""
    for lap in range(10**6):
        watch.source = watch.source.with_name(f"lap-{lap % 2}.csv")
        watch()
        started.set()


@pytest.mark.slow
@needs_unix
def test_a_kill_at_a_random_moment_loses_no_earlier_run(watch):
    versions = (RISING, falling_for(3))
    for lap, counts in enumerate(versions):
        watch.source = watch.source.with_name(f"lap-{lap}.csv")
        watch(counts)
    # The libraries load once, so that each kill lands in a run and not in an import.
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload([__name__, "phasewatch.watch.record", "tests.support.compiled"])
    for pause in np.random.default_rng(14).uniform(0, 0.2, 20):
        before, started = watch.query(CALLS), processes.Event()
        child = processes.Process(target=run_for_ever, args=(watch, started))
        child.start()
        was_running = started.wait(60)
        time.sleep(pause)
        child.kill()
        child.join()
        assert was_running
        cli("status", *watch.options)
        after = watch.query(CALLS)
        assert after[: len(before)].to_csv() == before.to_csv()
        assert after["run"].tolist() == np.repeat(watch.query("SELECT id FROM runs")["id"], 2).tolist()
    stored = watch.query(
        "SELECT value FROM counts WHERE area = 'East' AND date = (SELECT max(date) FROM counts)"
    )
    assert len(stored) == len(watch.query("SELECT * FROM releases"))


@pytest.mark.slow
@needs_unix
def test_a_full_disk_leaves_the_earlier_runs(watch):
    import resource

    watch(RISING)
    before, size = watch.query(CALLS), watch.history.stat().st_size
    watch.publish(RISING.assign(**{f"Town {number}": RISING["East"] + number for number in range(60)}))
    ended = subprocess.run(
        command(watch),
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
    )
    assert ended.returncode == 2 and ended.stderr.startswith("Error: Could not use the history")
    assert watch.query(CALLS).equals(before)
    assert watch().stdout.count("It was not recorded") == 60


@pytest.mark.slow
@pytest.mark.parametrize("is_new", [True, False])
def test_runs_at_once_are_all_kept_and_a_change_is_told_once(watch, is_new):
    if not is_new:
        watch(RISING[:-2])
    watch.publish(falling_for(2))
    racing = [subprocess.Popen(command(watch), stdout=subprocess.PIPE, text=True) for _ in range(3)]
    assert "".join(one.communicate()[0] for one in racing).count("It was growing") == (not is_new)
    assert [one.returncode for one in racing] == [0] * 3
    assert len(watch.query("SELECT * FROM runs")) == 3 + (not is_new)
    assert len(watch.query("SELECT * FROM releases")) == 1 + (not is_new)


@pytest.mark.parametrize("verb", ["watch", "status"])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("PRAGMA user_version = 4", "Upgrade phasewatch"),
        ("PRAGMA application_id = 7", "another program's database"),
        (None, "not a database"),
    ],
)
def test_a_file_that_is_not_ours_to_change_is_refused_and_left_alone(watch, verb, change, message):
    watch(RISING)
    if change:
        with closing(sqlite3.connect(watch.history)) as database:
            database.execute(change)
    else:
        watch.history.write_bytes(watch.source.read_bytes())
    stored = watch.history.read_bytes()
    assert message in refusal(verb, *watch.options)
    assert watch.history.read_bytes() == stored


@pytest.mark.parametrize("name", ["odd #1?%20.db", "~calls.db", ":memory:"])
def test_a_name_is_only_a_name(watch, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    watch.history = name
    (tmp_path / name).touch()
    watch.publish(RISING)
    cli("status", *watch.options)
    watch()
    assert (tmp_path / name).stat().st_size > 0


@pytest.mark.parametrize("verb", ["watch", "status"])
def test_a_damaged_page_gets_a_message(watch, verb):
    watch(RISING)
    page, size = watch.query(
        "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE name = 'counts'"
    ).iloc[0]
    with watch.history.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    assert "malformed" in refusal(verb, *watch.options)
