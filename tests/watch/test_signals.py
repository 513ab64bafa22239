"""Alerts on signals, and on records among small counts."""

import pytest

from tests.support.notified import WEEKS, notified

pytestmark = pytest.mark.usefixtures("today")


def told(watch, counts, weeks_ago, *alerts):
    counts[: WEEKS[-1 - weeks_ago]].to_csv(watch.source)
    return watch(None, *(word for alert in alerts for word in ("--alert", alert))).stdout.splitlines()


@pytest.mark.slow
def test_a_signal_is_told_once(watch):
    assert not any("unusually" in line for line in told(watch, notified(), 3, "signal"))
    (line,) = told(watch, notified(), 2, "signal")
    assert line.startswith("Legionellosis new_cases in North: unusually high") and "too low" not in line
    assert told(watch, notified(), 1, "signal") == []
    assert watch.query("SELECT sum(signal) AS signals FROM calls")["signals"].item() == 2


@pytest.mark.slow
def test_a_first_run_tells_a_signal_that_is_on(watch):
    assert sum("unusually high" in line for line in told(watch, notified(), 0, "signal")) == 1


@pytest.mark.slow
def test_a_signal_that_came_and_went_between_runs_is_told(watch):
    counts = notified([12, 0, 0])
    told(watch, counts, 3, "signal")
    (line,) = told(watch, counts, 0, "signal")
    assert "There was a signal in the week to 29 June 2025, with 12 against" in line


@pytest.mark.slow
def test_a_record_among_small_counts_is_told(watch):
    told(watch, notified([9]), 1, "record")
    assert any(
        "North" in one and "That is a record" in one for one in told(watch, notified([9]), 0, "record")
    )
