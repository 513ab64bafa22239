"""The scan, on simulated series whose outbreaks are known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from phasewatch.methods.scan.evidence import against
from phasewatch.methods.scan.excess import scan
from phasewatch.sources.frames import from_pandas
from tests.support.simulations import steady_counts

# The manual's bounds on the share of weeks above the upper limit.
PASSED_AT_MOST = {"fast": 0.025, "balanced": 0.01, "cautious": 0.003}


def changed(series, rows, columns=0, *, times=1, more=0):
    counts = series.to_frame().copy()
    counts.iloc[rows, columns] = (counts.iloc[rows, columns] * times + more).round()
    return from_pandas(counts, "new")


@given(
    mean=st.floats(0.05, 500), extra=st.floats(0.01, 2), rise=st.floats(0.1, 30), count=st.integers(0, 900)
)
def test_the_evidence_is_the_ratio_of_two_negative_binomials(mean, extra, rise, count):
    size = 1 / extra
    wanted = np.diff([stats.nbinom.logpmf(count, size, size / (size + one)) for one in (mean, mean + rise)])
    line = against(np.array([mean]), np.array([extra * mean**2]), np.array([[rise]]))
    assert line.at(np.array([count])) == pytest.approx(wanted, abs=1e-6)
    assert line.at(line.reaches(2.7)) == pytest.approx(2.7)


@pytest.mark.slow
@pytest.mark.parametrize("noise", [0, 0.2])
@pytest.mark.parametrize("mean", [0.05, 2, 5000])
def test_without_an_outbreak_the_limit_is_passed_no_more_often_than_the_manual_says(mean, noise):
    series, passed = steady_counts(mean, noise, 208, 60), []
    for sensitivity, most in PASSED_AT_MOST.items():
        found = scan(series, sensitivity)
        passed.append((found.observed > found.upper_limit)[52:].mean())
        assert passed[-1] <= most
    assert passed == sorted(passed, reverse=True)
    assert found.expected[104:].mean() == pytest.approx(series.counts[104:].mean(), rel=0.05, abs=0.03)


@pytest.mark.slow
@settings(max_examples=8)
@given(seed=st.integers(0, 999), cut=st.integers(8, 170), frequency=st.sampled_from(["D", "7D", "MS"]))
def test_later_data_change_nothing(seed, cut, frequency):
    series = changed(steady_counts(6, 0.3, 180, 3, frequency, seed), slice(cut - 3, cut + 9), more=20)
    whole, early = scan(series), scan(from_pandas(series.to_frame()[:cut], "new"))
    for name in ("expected", "upper_limit", "signal"):
        np.testing.assert_allclose(getattr(early, name), getattr(whole, name)[:cut], rtol=1e-5)


@pytest.mark.slow
@settings(max_examples=10)
@given(seed=st.integers(0, 999), mean=st.sampled_from([0.1, 3, 80]))
def test_a_week_above_its_limit_has_a_signal(seed, mean):
    found = scan(changed(steady_counts(mean, 0.3, 120, 8, seed=seed), slice(90, 93), more=9 + 2 * mean))
    assert found.signal[90, 0] and found.signal[found.observed > found.upper_limit].all()


def test_a_long_outbreak_neither_flickers_nor_becomes_the_norm_and_then_ends():
    found = scan(changed(steady_counts(2, 0, 330, 6), slice(260, 300), more=7))
    assert found.signal[263:300, 0].all() and not found.signal[310:, 0].any()
    assert found.expected[299, 0] < 4


def test_a_lasting_change_becomes_the_norm_in_the_end():
    found = scan(changed(steady_counts(40, 0.1, 420, 6), slice(260, None), times=2.5))
    assert found.signal[262:300, 0].all() and found.signal[370:, 0].mean() < 0.1


def test_a_rise_in_all_areas_is_a_signal_in_each():
    found = scan(changed(steady_counts(50, 0.05, 200, 16), slice(190, None), slice(None), times=2.2))
    assert found.signal[192:].all()


@pytest.mark.slow
def test_a_usual_winter_is_no_signal_but_the_same_wave_in_summer_is():
    dates = pd.date_range("2015-01-03", periods=52 * 7 + 28, freq="7D")
    usual = 20 + 100 * np.exp(4 * (np.cos(2 * np.pi * dates.day_of_year.to_numpy() / 365) - 1))
    series = from_pandas(
        pd.DataFrame(np.random.default_rng(1).poisson(usual, (8, len(usual))).T, dates), "new"
    )
    assert scan(series).signal[156:].mean() < 0.02
    assert scan(changed(series, slice(-2, None), more=40)).signal[-2:, 0].all()


@pytest.mark.parametrize(("frequency", "periods"), [("D", 400), ("MS", 72)])
def test_days_and_months(frequency, periods):
    quiet = steady_counts(30, 0.05, periods, 10, frequency)
    assert scan(quiet).signal[periods // 2 :].mean() < 0.04
    assert scan(changed(quiet, slice(-2, None), times=3)).signal[-1, 0]


def test_a_rate_has_the_same_signals_in_any_unit():
    counts = changed(steady_counts(200, 0.1, 160, 3), slice(150, None), times=2).to_frame()
    small, large = (scan(from_pandas(counts * unit, "level")) for unit in (1e-4, 1.37))
    assert small.signal[151:, 0].all() and np.array_equal(small.signal, large.signal)


def test_nothing_is_expected_of_the_first_six_weeks_and_an_area_that_falls_silent_has_no_signal():
    counts = changed(steady_counts(10, 0, 120, 2), slice(105, None), more=40).to_frame().copy()
    counts.iloc[112:, 0] = np.nan
    found = scan(from_pandas(counts, "new"))
    assert np.isnan(found.expected[:6]).all() and np.isfinite(found.expected[6:100]).all()
    assert found.signal[111, 0] and not found.signal[-1, 0]


def test_an_epidemic_at_christmas_does_not_hide_a_later_one():
    series = steady_counts(200, 0, 320, 1)
    first, last = series.dates.get_indexer(["2017-12-30", "2021-01-02"])
    found = scan(changed(changed(series, first, times=8), last, times=1.6))
    assert found.expected[[first + 52, last], 0] == pytest.approx(200, rel=0.15)
    assert found.signal[last, 0]
