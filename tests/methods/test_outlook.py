"""The outlook, on simulated series whose future is known."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import logistic

from phasewatch import detect
from phasewatch.core.measure import Measure, Quantity
from phasewatch.methods.outlook.distribution import SplitLogistic
from phasewatch.methods.outlook.network import MODEL_FILE
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.forecasting import inputs_of
from phasewatch.sources.frames import from_pandas
from tests.support import dated, reported

pytestmark = pytest.mark.filterwarnings("ignore:(This is not a|There is no) forecast")
QUANTILES = ["low_90", "low_50", "median", "high_50", "high_90"]


def weekly(expected, areas=1, seed=0, start="2024-03-03", noise=0.05):
    rng = np.random.default_rng(seed)
    counts = {area: rng.poisson(expected * rng.lognormal(0, noise, len(expected))) for area in range(areas)}
    return pd.DataFrame({area: dated(values, start, "7D") for area, values in counts.items()})


def seasons(weeks):
    """A wave each year, which peaks in its thirtieth week."""
    return 20 + 3000 * np.exp(-(((np.arange(weeks) % 52 - 30) / 5) ** 2) / 2)


def with_companion(own, companion):
    return replace(from_pandas(own, "new"), companion=from_pandas(companion, "new"))


def test_each_half_of_the_distribution_is_scipys_logistic():
    split = SplitLogistic(np.array(2.0), np.array(0.3), np.array(0.5), np.array(1e-9))
    for level, scale in ((0.05, 0.3), (0.4, 0.3), (0.9, 0.5)):
        assert split.quantile(level) == pytest.approx(logistic.ppf(level, 2, scale))
        assert logistic.cdf(split.log_odds_above(split.quantile(level))) == pytest.approx(1 - level)


def test_a_bend_shortens_the_upper_tail_alone_and_keeps_chances_and_quantiles_in_step():
    bent = SplitLogistic(np.array(2.0), np.array(0.3), np.array(0.5), np.array(1.0))
    assert bent.quantile(0.05) == pytest.approx(logistic.ppf(0.05, 2, 0.3))
    assert bent.quantile(0.95) == pytest.approx(2 + 0.5 * np.log(1 + np.log(19)))
    for level in (0.6, 0.99):
        assert logistic.cdf(bent.log_odds_above(bent.quantile(level))) == pytest.approx(1 - level)


def test_the_model_is_a_small_plain_file_for_todays_inputs():
    model = json.loads(MODEL_FILE.read_text())
    inputs = inputs_of(from_pandas(weekly(seasons(8)), "new"), True, Constants(), 1)
    assert tuple(model["inputs"]) == inputs.names
    assert model["libraries"]["jax"] and {len(digest) for digest in model["data"].values()} == {64}
    assert model["fitted_until"] < "2025-10-01" and len(MODEL_FILE.read_bytes()) < 2_000_000


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, 1000), st.integers(12, 120), st.sampled_from([1, 5]))
def test_the_chance_the_growth_and_the_forecast_agree(seed, weeks, areas):
    frame = weekly(30 * seasons(weeks), areas, seed)
    result = detect(frame)
    status = result.status.dropna(subset="p_growing").set_index("area")
    coming = result.forecast.query("weeks_ahead <= 2").groupby("area")["median"].sum()[status.index]
    ratio = coming / frame.iloc[-3:-1].sum().rename(str)[status.index]
    assert (status["p_growing"] > 0.5).equals(status["growth_pct"] > 0)
    assert (status["p_growing"] > 0.975).equals(status["growth_pct_low"] > 0)
    assert (status["p_growing"] < 0.025).equals(status["growth_pct_high"] < 0)
    assert set(status.loc[status["p_growing"] >= 0.95, "phase"]) <= {"growing"}
    assert set(status.loc[status["p_growing"] <= 0.05, "phase"]) <= {"controlled"}
    # The offset and the rounding make the small difference.
    assert (1 + status["growth_pct"] / 100).tolist() == pytest.approx(
        (ratio ** (7 / 19.5)).tolist(), rel=0.01
    )


@pytest.mark.slow
@settings(max_examples=15)
@given(st.integers(0, 1000), st.integers(5, 129), st.sampled_from([-3, 0, 3]))
def test_later_seasons_and_a_companions_later_weeks_never_change_a_chance(seed, cut, days_apart):
    own, other = weekly(seasons(130), 3, seed), weekly(seasons(130), 2, seed + 1)
    other.index += pd.Timedelta(days=days_apart)
    last = own.index[cut]
    whole, early = (
        detect(with_companion(own, other)).daily,
        detect(with_companion(own[:last], other[:last])).daily,
    )
    np.testing.assert_allclose(whole.loc[whole["date"] <= last, "p_growing"], early["p_growing"], atol=1e-9)


def test_past_seasons_foretell_a_rise_in_either_hemisphere():
    expected = seasons(3 * 52 + 13)

    def fourth_week(frame):
        return detect(frame).forecast["median"].iloc[-1]

    # Neither of these ends near Christmas.
    north, south = (weekly(expected, start=start) for start in ("2021-07-04", "2021-01-03"))
    assert fourth_week(north) == pytest.approx(fourth_week(south), rel=0.05)
    assert fourth_week(north) > 1.15 * fourth_week(north[-20:])


def test_a_companion_that_turns_first_moves_the_forecast():
    rise = 100 * 1.25 ** np.arange(14)
    own = weekly(rise)
    turned, went_on = (
        weekly(10 * rise * np.r_[np.ones(12), last], seed=1) for last in ([0.75, 0.5], [1.1, 1.2])
    )
    lower, higher = (detect(with_companion(own, other)) for other in (turned, went_on))
    assert (lower.forecast["median"] < higher.forecast["median"]).all()
    assert lower.pushes["companion"][0] < min(0, higher.pushes["companion"][0])


@pytest.mark.parametrize(
    "other", [weekly(seasons(30), start="2019-01-06"), weekly(seasons(30)).add_prefix("Other ")]
)
def test_a_companion_of_other_dates_or_areas_changes_nothing(other):
    own = weekly(seasons(30), seed=2)
    pd.testing.assert_frame_equal(detect(with_companion(own, other)).forecast, detect(own).forecast)


def test_a_daily_companion_of_under_a_week_changes_nothing():
    own = dated(reported(np.full(70, 300), 0))
    pd.testing.assert_frame_equal(detect(with_companion(own, own[-3:])).forecast, detect(own).forecast)


def test_inputs_that_are_missing_push_nothing():
    result = detect(weekly(seasons(25)))
    pushes = result.pushes.iloc[0]
    assert pushes["other_areas"] == pushes["companion"] == 0 < pushes["own_trend"]


def test_a_backlog_two_weeks_ago_does_not_make_a_rise_a_fall():
    counts = weekly(200 * 1.15 ** np.arange(20), noise=0.02)
    counts.iloc[-3] *= 8
    status = detect(counts).status.iloc[0]
    assert status["phase"] == "growing" and status["p_growing"] > 0.5


@pytest.mark.parametrize(("kind", "days"), [("new", 7), ("level", 1)])
def test_daily_data_give_weekly_sums_or_means(kind, days):
    forecast = detect(dated(reported(np.full(140, 500), 0), "2024-02-05"), kind=kind).forecast
    assert forecast["median"].tolist() == pytest.approx([500 * days] * 4, rel=0.15)
    assert (forecast["low_90"] < 500 * days).all() and (forecast["high_90"] > 500 * days).all()


@pytest.mark.parametrize("unit", [1e-5, 1000])
def test_the_forecast_of_a_rate_is_the_same_in_any_unit(unit):
    rate = weekly(seasons(80)) / 7
    plain, scaled = (detect(values, kind="level").forecast[QUANTILES] for values in (rate, rate * unit))
    np.testing.assert_allclose(scaled / unit, plain, rtol=2e-3)


def test_a_wave_is_not_extended_for_ever():
    """Four more doublings would be sixteen times the last week."""
    doubling = weekly(np.r_[np.full(20, 10), 10 * 2.0 ** np.arange(1, 8)])
    last, forecast = doubling.iloc[-1, 0], detect(doubling).forecast
    assert 1.3 * last < forecast["median"].iloc[0] < 2.2 * last
    assert forecast["median"].iloc[-1] < 16 * last < forecast["high_90"].iloc[-1] * 2


def test_a_concentration_is_not_expected_to_dip_at_christmas():
    def forecast(start, is_sampled):
        series = from_pandas(dated(1000.5 * 1.2 ** np.arange(20), start, "7D"), "level")
        measure = Measure(Quantity.CONCENTRATION if is_sampled else Quantity.RATE)
        series = replace(series, indicator=replace(series.indicator, measure=measure))
        return detect(series).forecast["median"].to_numpy()

    in_spring, before_christmas = "2023-01-07", "2023-08-05"
    assert forecast(before_christmas, True) == pytest.approx(forecast(in_spring, True))
    assert forecast(before_christmas, False) != pytest.approx(forecast(in_spring, False))
