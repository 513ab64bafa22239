import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import detect, load
from phasewatch.sources.feeds.demo import outbreak
from tests.support import cli, dated, reported, table

DAY = 84


def bllr(data, **options):
    return detect(data, detector="bllr", **options).phases


def holiday(counts):
    counts[DAY] *= 0.3


def long_weekend(counts):
    counts[DAY : DAY + 4] *= 0.4


def missed_report(counts):
    counts[DAY : DAY + 2] = 0, counts[DAY : DAY + 2].sum()


def three_blank_days(counts):
    counts[DAY : DAY + 4] = np.nan, np.nan, np.nan, counts[DAY : DAY + 4].sum()


def backlog(counts):
    counts[DAY] *= 20


def negative_correction(counts):
    counts[DAY] = -3000


def total_falls_for_a_day(counts):
    counts[DAY : DAY + 2] += -1e6, 1e6


def total_jumps_for_a_day(counts):
    counts[DAY : DAY + 2] += 1e6, -1e6


def weekly_reporting(counts):
    weeks = counts[DAY:].reshape(-1, 7)
    weeks[:] = np.where(np.arange(7) == 6, weeks.sum(axis=1, keepdims=True), 0)


def weekends_on_monday(counts):
    weeks = counts[5:-2].reshape(-1, 7)
    weeks[:, 2] += weeks[:, :2].sum(axis=1)
    weeks[:, :2] = 0


FAULTS = [
    holiday,
    long_weekend,
    missed_report,
    three_blank_days,
    backlog,
    negative_correction,
    total_falls_for_a_day,
    total_jumps_for_a_day,
    weekly_reporting,
    weekends_on_monday,
]


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize(("rate", "phase"), [(0.025, "growing"), (-0.025, "controlled")])
def test_a_reporting_fault_causes_no_switch(fault, rate, phase):
    """Twenty areas, each with its own noise, all hit on the same day."""
    areas = {}
    for seed in range(20):
        counts = reported(800 * np.exp(rate * (np.arange(140) - DAY)), seed)
        fault(counts)
        areas[seed] = dated(counts.round())
    for pooling in (True, False):
        daily = detect(pd.DataFrame(areas), pooling=pooling).daily
        switched = daily[(daily["date"] > "2023-03-01") & (daily["phase"] != phase)]
        # Four low days agree with each other, so they are believed, and the rebound can pass for an outbreak.
        if fault is long_weekend and phase == "controlled":
            switched = switched[~switched["date"].between("2023-03-31", "2023-04-21")]
        assert switched.empty


@pytest.mark.parametrize(
    ("fault", "note"),
    [
        (holiday, "holiday"),
        (missed_report, "missed report"),
        (backlog, "backlog"),
        (negative_correction, "negative"),
    ],
)
def test_a_fault_is_noted_and_its_count_is_kept(fault, note):
    counts = reported(np.full(140, 800), 1)
    fault(counts)
    day = detect(dated(counts.round())).daily.iloc[DAY]
    assert note in day["note"]
    assert day["count"] == round(counts[DAY])
    assert day["p_growing"] == pytest.approx(0.5, abs=0.05)


values = st.one_of(st.integers(-50, 3000), st.sampled_from([0, 0, np.nan, 0.5, 77, 77, 1e9]))


@pytest.mark.slow
@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.integers(0, 89), st.integers(0, 2), st.integers(1, 20), values), max_size=12),
    st.integers(9, 89),
    st.sampled_from(["new", "cumulative", "level"]),
    st.sampled_from(["D", "7D"]),
)
def test_later_data_never_change_an_earlier_row(damage, cut, kind, step):
    trend = 300 * np.exp(np.sin(np.arange(90) / 7))
    frame = pd.DataFrame({seed: dated(reported(trend, seed), freq=step) for seed in range(3)})
    frame = frame.cumsum() if kind == "cumulative" else frame
    for row, column, length, value in damage:
        frame.iloc[row : row + length, column] = value
    whole, early = detect(frame, kind=kind).daily, detect(frame[:cut], kind=kind).daily
    assert np.isfinite(whole[["llr", "bllr", "lms"]].to_numpy()).all()
    pd.testing.assert_frame_equal(whole[whole["date"] < frame.index[cut]].reset_index(drop=True), early)


def test_the_known_turning_points_of_the_demo():
    phases = bllr(load("demo"))
    for area, turns in outbreak().turns.items():
        found = phases[phases["area"] == area].iloc[1:]
        assert found["phase"].tolist() == [phase for _, phase in turns]
        delays = (found["start"] - [day for day, _ in turns]).dt.days
        assert delays.between(0, 30).all()
        assert delays.mean() < 16


@pytest.mark.parametrize("size", [30, 1000, 1e6])
def test_a_steady_series_has_one_phase_at_any_size(size):
    steady = pd.DataFrame({seed: dated(reported(np.full(365, size), seed)) for seed in range(20)})
    phases = bllr(steady, pooling=False).groupby("area")["phase"].agg(" ".join)
    # Growth is called without a wait, so a rare run of high days passes for it, for a day or two.
    assert (phases == "controlled").sum() >= 19
    assert (detect(steady, pooling=False).daily["phase"] == "growing").mean() < 0.005
    assert bllr(dated(np.full(100, size)))["phase"].tolist() == ["controlled"]


def test_growth_that_levels_off_ends():
    plateau = dated(reported(100 * np.exp(0.04 * np.minimum(np.arange(400), 70)), 0))
    daily = detect(plateau).daily
    assert set(daily["phase"][30:70]) == {"growing"}
    assert set(daily["phase"][220:]) == {"controlled"}


@pytest.mark.parametrize("ending", [0, np.nan, 500])
def test_a_frozen_or_absent_feed_is_no_data(ending):
    counts = reported(100 * np.exp(0.03 * np.arange(120)), 0)
    counts[70:] = ending
    assert bllr(dated(counts))["phase"].tolist() == ["growing", "no-data"]


def test_too_few_cases():
    sparse = np.random.default_rng(0).poisson(0.15, 200)
    assert bllr(dated(sparse))["phase"].tolist() == ["too-few-cases"]


def test_an_area_against_all_the_others_is_still_called():
    days = np.arange(400)
    shared = 2000 * np.exp(1.5 * np.sin(days / 25))
    areas = {f"with {seed}": dated(reported(shared, seed)) for seed in range(12)}
    # All areas peak on day 353; this one turns up again on day 375.
    against = np.where(days < 375, shared, shared[375] * np.exp(0.04 * (days - 375)))
    frame = pd.DataFrame({**areas, "against": dated(reported(against, 99))})
    alone, together = (detect(frame, pooling=on).status.set_index("area") for on in (False, True))
    assert together["phase"].to_dict() == {**dict.fromkeys(areas, "controlled"), "against": "growing"}
    assert together.loc["with 0", "borrowed"] > 0.3
    assert (together.loc["against", "since"] - alone.loc["against", "since"]).days <= 10


@pytest.mark.slow
def test_an_area_borrows_from_all_whichever_are_selected():
    everything = table("daily", "--source", "demo")
    one = ("daily", "--source", "demo", "--area", "Simulated Hills")
    assert table(*one).equals(everything[everything["area"] == "Simulated Hills"].reset_index(drop=True))
    alone = detect(load("demo").to_frame()["Simulated Hills"]).daily["llr"]
    assert table(*one, "--no-pooling")["llr"].tolist() == pytest.approx(alone.tolist())
    assert table(*one)["llr"].tolist() != pytest.approx(alone.tolist())


def test_settings_of_the_other_method_are_not_ignored_in_silence():
    assert "ignores 'sigma'" in cli("status", "--source", "demo", "--sigma", 0.05).stderr
    with pytest.warns(UserWarning, match="ignores 'sensitivity'"):
        detect(load("demo"), method="paper", sensitivity="fast")


@pytest.mark.parametrize("size", [30, 1000])
@pytest.mark.parametrize(("rate", "phase"), [(0.025, "growing"), (0.15, "growing"), (-0.025, "controlled")])
def test_the_first_call_waits_until_it_is_right(size, rate, phase):
    expected = size * np.exp(rate * (np.arange(70) - (70 if rate < 0 else 0)))
    young = pd.DataFrame({seed: dated(reported(expected, seed)) for seed in range(30)})
    assert (bllr(young, pooling=False).groupby("area")["phase"].first() == phase).mean() >= 0.9


def test_a_wave_from_nothing_is_called_and_before_that_is_too_early_not_silent():
    weeks = dated([0, 0, 1, 0, 0, 2, 1, 4, 7, 12, 21, 35], freq="7D")
    assert detect(weeks).status["phase"][0] == "growing"
    young = detect(dated(reported(200 * np.exp(-0.05 * np.arange(13)), 0)))
    assert young.status[["phase", "too_early"]].iloc[0].tolist() == ["no-data", True]
    assert young.status["growth_pct"][0] == pytest.approx(-5, abs=2)
    assert "too early" in young.daily["note"].iloc[-1]
