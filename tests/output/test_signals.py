"""Signals in the commands, the bulletin and the dashboard."""

import io
import re

import numpy as np
import pandas as pd
import pytest

from dashboard.application import create_app
from phasewatch import Settings, detect, load
from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.scan_record import scan_record
from phasewatch.analysis.signals import expected_by_chance
from tests.support import cli, refusal, table
from tests.support.notified import OUTBREAK, WEEKS, notified
from tests.support.simulations import steady_counts
from tests.test_dashboard import shown


@pytest.fixture
def source(saved):
    return "--source", saved(notified().to_csv())


@pytest.mark.slow
def test_the_list_gives_the_start_and_the_excess_that_daily_adds_up_to(source):
    (signal,) = table("signals", *source).to_dict("records")
    assert list(signal)[:8] == [
        "indicator",
        "area",
        "since",
        "count",
        "expected",
        "upper_limit",
        "excess",
        "strength",
    ]
    assert list(signal.values())[:4] == ["Legionellosis", "North", str(WEEKS[-3].date()), OUTBREAK[-1]]
    weeks = table("daily", *source, "--indicator", "legionellosis", "--area", "North").query("signal")
    assert signal["excess"] == pytest.approx(sum(OUTBREAK) - weeks["expected"][-3:].sum())
    assert table("status", *source).query("signal")["area"].tolist() == ["North"]
    assert detect(load(source[1], indicator="Legionellosis")).signals["excess"].item() == pytest.approx(
        signal["excess"]
    )


def test_any_case_is_a_signal_where_that_is_asked_for_and_the_strongest_comes_first(source):
    found = table("signals", *source, "--any-case", "measles")
    assert found[["indicator", "area"]].to_numpy().tolist() == [
        ["Legionellosis", "North"],
        ["Measles", "West"],
    ]
    assert found["strength"].is_monotonic_decreasing and found["upper_limit"].iloc[1] == 0
    assert "Did you mean 'Measles'?" in refusal("signals", *source, "--any-case", "measels")


@pytest.mark.slow
def test_a_past_signal_is_listed_with_its_end(saved):
    source = "--source", saved(notified([9, 12, 0, 0, 0, 0]).to_csv())
    assert table("signals", *source).empty
    past = table("signals", *source, "--start", WEEKS[-8].date())
    assert past[["since", "end", "count"]].to_numpy().tolist() == [[*WEEKS[-6:-4].strftime("%F"), 12]]


def test_a_signal_that_outlasts_its_excess_says_so(saved):
    cases = [1, 0, 0, 1] * 40 + [9] * 16 + [1, 0]
    frame = pd.DataFrame({"date": pd.date_range("2021-01-03", periods=len(cases), freq="7D"), "cases": cases})
    report = ("report", "--source", saved(frame.to_csv(index=False)), "--blank", "zero")
    assert "the signal may be ending" in cli(*report).stdout
    assert "the signal may be ending" not in cli(*report, "--as-of", frame["date"].iloc[-2].date()).stdout


def test_a_short_history_is_said(source):
    assert "under two years" in cli("signals", *source, "--as-of", WEEKS[40].date()).stderr
    assert "There can be no signal" in cli("signals", *source, "--as-of", WEEKS[4].date()).stderr
    assert "under two years" not in cli("signals", *source).stderr


def test_a_bulletin_leads_with_the_signal_and_draws_bars(source):
    page = cli("report", *source, "--indicator", "Legionellosis", "--area", "North").stdout
    assert "unusually high" in re.search("<h2>(.*?)</h2>", page)[1] and 'class="bars"' in page
    assert f"the total is {sum(OUTBREAK)}, against about" in page and "too low to call" not in page


def test_a_line_lists_bulletin_gives_the_days_since_the_last_case(saved):
    days = pd.Timestamp("2025-06-01") + pd.to_timedelta([0, 2, 2, 3, 5, 5, 5, 6, 9, 12], "D")
    path = saved(pd.DataFrame({"case_id": [f"c{n}" for n in range(10)], "onset": days}).to_csv(index=False))
    page = cli("report", "--source", path, "--kind", "line-list", "--as-of", "2025-06-20").stdout
    assert "10 cases since 1 June 2025" in page and "13 June 2025, 7 days before 20 June 2025" in page


@pytest.mark.parametrize(("mean", "frequency"), [(0.3, "7D"), (30, "7D"), (5, "D")])
def test_the_number_that_is_expected_by_chance_is_about_right(mean, frequency):
    chosen = Chosen.of(steady_counts(mean, 0.2, 400, 200, frequency), Settings())
    assert 0.5 < expected_by_chance(chosen) / chosen.scan.signal[-250:].sum(axis=1).mean() < 2


def test_the_track_record_counts_signals_and_the_added_outbreaks_that_it_finds():
    chosen = Chosen.of(steady_counts(20, 0.1, 266, 20), Settings())
    record = scan_record(chosen)
    assert record.years == pytest.approx(100, rel=0.02)
    assert record.signals == np.sum(np.diff(chosen.scan.signal.astype(int), axis=0) == 1)
    assert 0.4 * record.added < record.found_early <= record.found < record.added


@pytest.mark.slow
def test_the_view_counts_the_signals_and_exports_what_the_command_gives(source):
    server = create_app(str(source[1])).server
    with server.test_request_context():
        page = shown("signals", {"any_case": "Measles"})[1]
    assert "2 signals in 12 series" in page and "indicator=Legionellosis" in page
    exported = server.test_client().get("/export/signals.csv?any_case=Measles").data
    assert pd.read_csv(io.BytesIO(exported)).equals(
        pd.read_csv(io.StringIO(cli("signals", *source, "--any-case", "Measles").stdout))
    )


def test_the_list_of_feeds_gives_each_simulated_indicator_its_own_period():
    for one in table("feeds").query("feed == 'demo'").itertuples():
        assert load("demo", indicator=one.indicator).calendar.period == one.period
