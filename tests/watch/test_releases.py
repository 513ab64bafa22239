"""The releases that a history keeps, and what the other commands make of them."""

from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.application import create_app
from phasewatch import load
from tests.support import cli, refusal, table
from tests.test_dashboard import shown
from tests.watch.conftest import Watcher
from tests.watch.outbreaks import RISING, WEEKS, falling_for

pytestmark = pytest.mark.usefixtures("today")
PAST = RISING.shift(-52, freq="7D")


def published_on(counts):
    return counts.index[-1].date() + timedelta(4)


def first_seen(weeks):
    """The newest week has a fifth of its cases still to come."""
    counts = PAST[:weeks].copy()
    counts.iloc[-1] = np.round(0.8 * counts.iloc[-1])
    return counts


@pytest.mark.slow
def test_only_what_changed_is_stored(watch):
    for counts in (RISING[:-1], RISING[:-1], RISING, falling_for(3)):
        watch(counts)
    assert watch.query("SELECT count(*) AS n FROM counts GROUP BY release")["n"].tolist() == [46, 2, 3]


@pytest.mark.slow
@pytest.mark.parametrize("is_dated", [True, False], ids=["with --as-of", "as an archive"])
def test_late_reports_are_learnt_from_the_history(watch, is_dated):
    for weeks in range(14, 25):
        counts = first_seen(weeks)
        watch(counts, *["--as-of", published_on(counts)] * is_dated)
    assert table("status", "--source", watch.source)["nowcast"].isna().all()
    assert table("status", *watch.options)["nowcast"].tolist() == pytest.approx(
        PAST.iloc[-1].tolist(), rel=0.01
    )
    replay = ["--as-of", published_on(PAST[:20])]
    assert table("status", *watch.options, *replay)["count"].tolist() == first_seen(20).iloc[-1].tolist()
    assert "as it was published" in cli("status", *watch.options, *replay).stderr


@pytest.mark.slow
@settings(max_examples=10)
@given(st.integers(0, 2**32 - 1))
def test_every_release_comes_back_whole_in_whatever_order_it_was_stored(tmp_path_factory, seed):
    rng, watch = np.random.default_rng(seed), Watcher(tmp_path_factory.mktemp("history"))
    releases = []
    for end in range(16, 20):
        counts = PAST.assign(North=PAST["East"] + 9)[rng.integers(4) : end].drop(
            columns=["North"] * rng.integers(2)
        )
        counts = counts + (rng.random(counts.shape) < 0.2)
        counts.iloc[rng.integers(1, 9), 0] = np.nan
        releases.append(counts)
    for place in rng.permutation(len(releases)):
        watch(releases[place], "--as-of", published_on(releases[place]))
    watch.publish(releases[-1])
    for counts in releases:
        daily = table("daily", *watch.options, "--as-of", published_on(counts))
        replayed = daily.pivot(index="date", columns="area", values="count")
        assert replayed.index.tolist() == counts.index.strftime("%Y-%m-%d").tolist()
        assert replayed.fillna(-1).to_dict("list") == counts.fillna(-1).to_dict("list")


def test_data_newer_than_the_history_are_used_and_not_written(watch):
    watch(RISING[:-1], "--as-of", WEEKS[-2].date())
    stored = watch.history.read_bytes()
    watch.publish(falling_for(2))
    series = load(watch.source, history=watch.history)
    assert series.counts.tolist() == falling_for(2).to_numpy().tolist()
    assert series.until(WEEKS[-2].date()).counts.tolist() == RISING[:-1].to_numpy().tolist()
    assert watch.history.read_bytes() == stored


def test_a_history_that_is_not_there_is_not_made_by_reading(watch):
    watch.publish(RISING)
    assert "There is no history" in refusal("status", *watch.options)
    assert not watch.history.exists()


@pytest.mark.slow
def test_now_does_not_take_a_first_run_for_a_week_without_change(watch):
    watch(falling_for(1))
    with create_app(str(watch.source), str(watch.history)).server.test_request_context():
        assert all(said in shown("now", {})[1] for said in ("No upswing", "is new in East. "))


@pytest.mark.slow
def test_now_does_not_take_the_watched_areas_for_all(watch):
    for counts in (RISING[:-1], falling_for(1)):
        watch(counts, "--area", "West")
    with create_app(str(watch.source), str(watch.history)).server.test_request_context():
        assert all(said in shown("now", {})[1] for said in ("No upswing", "is new in East. "))


@pytest.mark.slow
def test_now_shows_a_change_that_only_the_history_knows(watch):
    watch(falling_for(4)[:-1], "--as-of", WEEKS[-2].date())
    with create_app(str(watch.source), str(watch.history)).server.test_request_context():
        assert "is new in East" not in shown("now", {})[1]
    watch(RISING)
    with create_app(str(watch.source), str(watch.history)).server.test_request_context():
        assert "is new in East, because of a revision" in shown("now", {})[1]
        assert "as it was published" in shown("monitor", {"as_of": WEEKS[-2].date()})[1]
    with create_app(str(watch.source)).server.test_request_context():
        assert "No other area changed" in shown("now", {"history": watch.history})[1]
