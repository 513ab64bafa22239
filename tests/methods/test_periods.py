"""The account of each week or month, and the calls that rest on it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import detect
from phasewatch.core.calendar import Calendar, Period
from phasewatch.core.measure import TEST_POSITIVITY
from phasewatch.methods.periods import periods_of
from phasewatch.sources.frames import from_pandas
from tests.methods.test_nowcast import published_late
from tests.support import dated

RNG = np.random.default_rng(0)
WORKING_DAYS = pd.Series(RNG.poisson(100, 150), pd.bdate_range("2025-03-03", periods=150), dtype=float)


def monthly(counts, first="2012-01-01"):
    counts = np.reshape(counts, (len(counts), -1)).astype(float)
    days = from_pandas(pd.DataFrame(counts, pd.date_range(first, periods=len(counts))), "new")
    months = pd.date_range(first, periods=len(counts), freq="MS", unit="s")
    return replace(days, dates=months, calendar=Calendar(Period.MONTH, "start"))


def partly_covered(weekly_growth, coverage):
    coverage = np.r_[np.full(14, coverage[0]), np.linspace(*coverage, 10)]
    counts = np.random.default_rng(1).poisson(900 * weekly_growth ** np.arange(24) * coverage)
    return replace(from_pandas(dated(counts, "2025-03-01", "7D"), "new"), coverage=coverage[:, None])


def test_a_week_of_working_days_is_their_sum():
    periods = periods_of(from_pandas(WORKING_DAYS, "new"))
    sums = WORKING_DAYS.asfreq("D").rolling(7, min_periods=1).sum()[7:]
    assert periods.reported[7:, 0] == pytest.approx(sums)
    assert periods.whole[7:, 0] == pytest.approx(sums)


def test_a_flat_series_of_working_days_is_forecast_flat():
    result = detect(WORKING_DAYS)
    assert result.forecast["median"].between(460, 540).all()
    assert result.status["p_new_peak"].item() < 0.6


def test_a_lost_day_is_allowed_for_and_a_late_one_is_not():
    lost, late = dated([100.0, 101] * 14), dated([100.0, 101] * 14)
    lost.iloc[24], late.iloc[24:26] = np.nan, (0, 201)
    found = [periods_of(from_pandas(one, "new")) for one in (lost, late)]
    assert [one.reported[-1, 0] for one in found] == [604, 704]
    assert [one.whole[-1, 0] for one in found] == pytest.approx([604 * 7 / 6, 704])


@pytest.mark.parametrize("method", ["robust", "paper"])
@pytest.mark.parametrize(
    ("growth", "coverage", "phase"), [(1.06, (1, 0.2), "growing"), (0.93, (0.3, 1), "controlled")]
)
def test_a_count_is_judged_as_if_all_sites_had_reported(method, growth, coverage, phase):
    series = partly_covered(growth, coverage)
    (status,) = detect(series, method=method).status.itertuples()
    assert (status.phase, status.count) == (phase, series.counts[-1, 0])
    assert detect(replace(series, coverage=None), method=method).status["phase"].item() != phase


def test_a_share_is_not_scaled_by_coverage():
    series = partly_covered(1.0, (1, 0.5))
    share = replace(
        series, counts=series.counts / 100, indicator=replace(series.indicator, measure=TEST_POSITIVITY)
    )
    assert periods_of(share).whole == pytest.approx(share.counts)


def test_sites_that_report_late_are_allowed_for_once():
    series, final = published_late(np.full((70, 60), 800))
    coverage = np.minimum(series.counts.sum(axis=1) / final.sum(axis=1), 1)[:, None].repeat(60, axis=1)
    assert coverage[-1, 0] < 0.8
    assert periods_of(replace(series, coverage=coverage)).final[-1].mean() == pytest.approx(800, rel=0.05)


@pytest.mark.parametrize("method", ["robust", "paper"])
def test_a_long_month_is_no_rise(method):
    series = monthly(10_000 * pd.date_range("2012-01", periods=27, freq="MS").days_in_month.to_numpy())
    assert periods_of(series).whole == pytest.approx(304_375)
    assert detect(series, method=method).daily["growth_rate"].iloc[3:].tolist() == pytest.approx(
        [1] * 24, abs=1e-3
    )


@pytest.mark.parametrize("method", ["robust", "paper"])
def test_monthly_growth_is_given_by_the_month(method):
    counts = np.random.default_rng(2).poisson(200 * 1.2 ** np.arange(18))
    (status,) = detect(monthly(counts), method=method).status.itertuples()
    assert (status.phase, status.growth_per) == ("growing", "month")
    assert status.growth_pct == pytest.approx(20, abs=5)


def test_months_are_compared_with_past_seasons():
    winters = 300 * np.exp(2 * np.cos(2 * np.pi * np.arange(97) / 12))
    counts = np.random.default_rng(3).poisson(
        winters * np.repeat([1, 0.7, 1.2, 0.9, 1.1, 0.8, 1, 1, 3], 12)[:97]
    )
    levels = detect(monthly(counts)).daily["activity"]
    assert (levels.iloc[-7], levels.iloc[-1]) == ("baseline", "very-high")


@pytest.mark.slow
@settings(max_examples=10, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 2**32 - 1),
    weeks=st.integers(10, 200),
    first=st.dates(pd.Timestamp("2019-01-01").date(), pd.Timestamp("2021-01-01").date()),
    method=st.sampled_from(["robust", "paper"]),
)
def test_weeks_give_the_same_results_by_their_first_or_last_day(seed, weeks, first, method):
    rng, ends = np.random.default_rng(seed), pd.date_range(first, periods=weeks, freq="7D")
    winters = 4 + 2 * np.cos(2 * np.pi * ends.day_of_year.to_numpy() / 365)[:, None]
    counts = rng.poisson(np.exp(winters + rng.normal(0, 0.2, (weeks, 6))))
    series = replace(from_pandas(pd.DataFrame(counts, ends), "new"), country="US")
    by_end = replace(series, calendar=Calendar(Period.WEEK, "end"))
    by_start = replace(series, dates=by_end.starts, calendar=Calendar(Period.WEEK, "start"))
    one, other = (detect(dated_so, method=method) for dated_so in (by_end, by_start))
    for table in ("status", "forecast"):
        figures = [getattr(result, table).select_dtypes(exclude="datetime") for result in (one, other)]
        pd.testing.assert_frame_equal(*figures)
