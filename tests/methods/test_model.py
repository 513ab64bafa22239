"""The robust method's model, against simulated outbreaks."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch import detect, load
from phasewatch.methods.incomplete import shared_drops
from phasewatch.sources.frames import from_pandas
from tests.support import dated, reported
from tests.support.simulations import AREAS, flat_weeks, interval_against_truth, reports, wandering_growth


@pytest.mark.slow
@pytest.mark.parametrize("last_count", [20, 500])
@pytest.mark.parametrize("step_days", [1, 7])
def test_the_interval_covers_a_wandering_growth_rate_about_as_often_as_it_claims(step_days, last_count):
    coverage, *_ = interval_against_truth(wandering_growth(140, seed=1), step_days, last_count)
    # The interval is as wide as real series need, which is too wide for a small and tidy daily one.
    assert coverage >= 0.82
    assert coverage <= 0.995 or (step_days, last_count) == (1, 20)


@pytest.mark.parametrize("rate", [0.04, -0.04])
@pytest.mark.parametrize("step_days", [1, 7])
def test_steady_growth_is_covered_and_estimated_within_a_tenth(step_days, rate):
    coverage, estimate, truth = interval_against_truth(np.full((84, AREAS), rate), step_days, 500)
    assert coverage >= 0.95
    assert estimate == pytest.approx(truth, rel=0.1)


@pytest.mark.parametrize("step_days", [1, 7])
def test_a_fourfold_rise_from_ten_cases_is_called(step_days):
    growth = np.repeat(np.r_[np.zeros(84), np.full(28, np.log(4) / 28)][:, None], 100, axis=1)
    status = detect(reports(growth, step_days, 40 / step_days), pooling=False).status
    assert (status["phase"] == "growing").mean() >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize(("size", "noise", "most"), [(500, 0.03, 0.04), (50, 0.15, 0.09), (500, 0.15, 0.17)])
def test_flat_weeks_are_seldom_in_an_upswing(size, noise, most):
    counts = flat_weeks(size, noise)
    daily = detect(counts).daily
    assert (daily.loc[daily["date"] > counts.index[26], "phase"] == "growing").mean() < most


@pytest.mark.parametrize(("step_days", "days"), [(1, 14), (7, 28)])
def test_a_clear_rise_is_called_in_two_weeks_of_days_or_four_of_weeks(step_days, days):
    status = detect(reports(np.full((days, 100), 0.07), step_days, 300), pooling=False).status
    assert (status["phase"] == "growing").mean() >= 0.95


@pytest.mark.parametrize("sensitivity", ["fast", "balanced", "cautious"])
def test_the_numbers_cannot_disagree(sensitivity):
    counts = reports(wandering_growth(140, seed=2), 1, 100)
    result = detect(counts, sensitivity=sensitivity, generation_time=(5, 2))
    status, daily = result.status.dropna(subset="p_growing"), result.daily
    assert (status["p_growing"] > 0.5).equals(status["growth_pct"] > 0)
    assert (status["p_growing"] > 0.975).equals(status["growth_pct_low"] > 0)
    assert (status["p_growing"] < 0.025).equals(status["rt_high"] < 1)
    doubt = 0.025 if sensitivity == "cautious" else 0.05
    assert set(daily.loc[daily["p_growing"] >= 1 - doubt, "phase"]) == {"growing"}
    assert set(daily.loc[daily["p_growing"] <= doubt, "phase"]) == {"controlled"}
    assert daily["p_growing"].notna().equals(daily["phase"].isin(["growing", "controlled"]))


@pytest.mark.slow
@given(st.sampled_from([1e-6, 1e-3, 33.3, 1000]), st.integers(0, 5), st.sampled_from(["D", "7D"]))
def test_a_rate_gives_the_same_results_in_any_unit(unit, seed, step):
    # Whole numbers with zeros and repeats, as a rounded rate has.
    rate = dated(reported(3 * np.exp(2.5 * np.sin(np.arange(90) / 9)), seed), freq=step)
    plain, scaled = (detect(values, kind="level").daily for values in (rate, rate * unit))
    assert plain[["phase", "note"]].equals(scaled[["phase", "note"]])
    assert scaled["p_growing"].tolist() == pytest.approx(plain["p_growing"].tolist(), abs=1e-6, nan_ok=True)


@pytest.mark.parametrize("total", ["US", "Everywhere"])
def test_a_total_lends_nothing(total):
    states = (
        load("demo").to_frame()[:200].set_axis(["Ohio", "Iowa", "Utah", "Maine", "Texas", "Idaho"], axis=1)
    )
    alone, beside = (detect(frame).daily for frame in (states, states.assign(**{total: states.sum(axis=1)})))
    later = alone["date"] > states.index[30]
    assert beside["p_growing"][: len(alone)][later].tolist() == pytest.approx(
        alone["p_growing"][later].tolist(), abs=1e-9 if total == "US" else 0.01
    )


def test_a_total_rests_on_its_own_counts():
    states = load("demo").to_frame().set_axis(["Ohio", "Iowa", "Utah", "Maine", "Texas", "Idaho"], axis=1)
    frame = states.assign(US=states.sum(axis=1))
    together, alone = (detect(frame, area="US", pooling=on) for on in (True, False))
    assert together.status["borrowed"][0] == 0
    # Its parts can only make it less sure of a fall, when they all drop at once.
    is_ordinary = ~shared_drops(from_pandas(frame, "new"))
    assert is_ordinary.mean() > 0.95
    assert together.daily["p_growing"][is_ordinary][30:].equals(alone.daily["p_growing"][is_ordinary][30:])


def test_a_positivity_is_weighed_by_its_tests():
    rising = from_pandas(dated([*(2 * 1.5 ** np.arange(9)), 25], "2024-03-03", "7D"), "level")

    def chance(last_tests):
        tests = np.r_[np.full(9, 2000.0), last_tests][:, None]
        return detect(replace(rising, tests=tests)).status["p_growing"][0]

    # From 2,000 tests the halving is a likely decline. One positive swab in four leaves the trend unclear.
    assert chance(2000) < 0.25 < chance(12) < chance(4) < chance(1)


def test_a_few_positive_swabs_are_too_few_however_high_their_share():
    swabs = from_pandas(dated([0, 25, 33, 0, 50, 33, 50, 100], freq="7D"), "level")
    tests = np.array([[3.0], [4], [3], [2], [2], [3], [2], [1]])
    assert detect(replace(swabs, tests=tests)).status["phase"][0] == "too-few-cases"


def test_a_batch_that_comes_every_week_is_learnt_and_not_discounted():
    counts = reported(np.full(140, 35), 0)
    counts[76::7] += 1000
    daily = detect(dated(counts)).daily[-28:]
    assert set(daily["note"]) == {""}
    assert daily["smoothed"].tolist() == pytest.approx([35 + 1000 / 7] * 28, rel=0.1)


def test_a_known_public_holiday_is_not_a_fall():
    """Easter 2024 closes Germany's offices on Friday and Monday, and the days between are a weekend."""
    counts = [dated(reported(500 * np.exp(0.02 * np.arange(100)), seed), "2024-01-01") for seed in range(4)]
    frame = pd.concat(counts, axis=1)
    frame.loc[["2024-03-29", "2024-04-01"]] *= 0.6
    known, unknown = (
        detect(frame.round().set_axis(names, axis=1), as_of="2024-04-01").status["growth_pct"].mean()
        for names in (["Bayern", "Hessen", "Sachsen", "Berlin"], ["a", "b", "c", "d"])
    )
    assert known == pytest.approx(2, abs=0.6)
    assert unknown < known - 0.3


@pytest.mark.parametrize("first_week", ["2023-10-01", "2023-10-02"], ids=["by its end", "by its Monday"])
@pytest.mark.parametrize("areas", [1, 20])
def test_a_dip_in_christmas_week_is_not_the_end_of_growth(first_week, areas):
    rising = 50 * 1.4 ** np.arange(16)
    rising[13 if first_week == "2023-10-01" else 12] *= 0.5
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({area: dated(rng.poisson(rising), first_week, "7D") for area in range(areas)})
    daily = detect(frame).daily
    assert set(daily.loc[daily["date"] > "2023-11-01", "phase"]) == {"growing"}


@pytest.mark.parametrize("weekdays", [(0, 3), (1,), (0, 2, 4)])
def test_a_count_covers_the_days_since_the_last_report(weekdays):
    days = dated(reported(4000 * np.exp(-0.03 * np.arange(100)), 0))
    since_last = days.cumsum()[days.index.day_of_week.isin(weekdays)].diff().reindex(days.index, fill_value=0)
    daily = detect(since_last.fillna(0)).daily[35:]
    assert set(daily["phase"]) == {"controlled"}
    assert daily["smoothed"].iloc[-1] == pytest.approx(days[-10:-3].mean(), rel=0.2)


def test_a_level_is_a_sample_however_seldom_it_is_taken():
    rng = np.random.default_rng(0)
    samples = dated(1e6 * np.exp(0.04 * np.arange(90)) * rng.lognormal(0, 0.2, 90)).where(
        rng.random(90) < 0.3
    )
    result = detect(samples, kind="level")
    assert result.status["phase"][0] == "growing"
    assert result.daily["smoothed"].max() <= samples.max()


def test_hundreds_of_areas_do_not_take_their_common_weekdays_for_waves():
    daily = detect(reports(np.full((70, AREAS), 0.03), 1, 500)).daily
    assert set(daily.loc[daily["date"] >= "2023-01-23", "phase"]) == {"growing"}


def test_one_short_week_does_not_end_a_long_rise():
    # The same fall in two areas is better evidence of a turn.
    for areas, last_change in ((1, 0.8), (2, 0.9)):
        weeks = 100 * 1.2 ** np.arange(14) * np.r_[np.ones(13), last_change / 1.2]
        rng = np.random.default_rng(areas)
        frame = pd.DataFrame({area: dated(rng.poisson(weeks), "2024-03-03", "7D") for area in range(areas)})
        assert set(detect(frame).status["phase"]) == {"growing"}
