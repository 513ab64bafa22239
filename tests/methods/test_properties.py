"""What must hold whatever came before, and whatever the other areas do."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import Settings, detect
from phasewatch.analysis.run import run_method
from phasewatch.methods.notes import Note, has
from phasewatch.sources.frames import from_pandas
from tests.support import dated, reported
from tests.support.simulations import in_uneven_batches

PAST_DAYS = 140
steps = st.sampled_from([1, 7])


@st.composite
def pasts(draw):
    """Daily counts that rise or fall, with noise, silences and backlogs. They end near `size` a day."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    size, rate = draw(st.sampled_from([0, 0.1, 1, 30, 5000])), draw(st.floats(-0.1, 0.05))
    expected = size * np.exp(np.minimum(rate * np.arange(-PAST_DAYS, 0), 7))
    counts = reported(expected, rng.integers(10**6), draw(st.sampled_from([0, 0.1, 0.5, 1])))
    for factor in draw(st.lists(st.sampled_from([0, np.nan, 0.1, 20]), max_size=3)):
        first = rng.integers(PAST_DAYS)
        counts[first : first + rng.choice([1, 3, 21])] *= factor
    return counts.round()


def in_periods(daily, step):
    return dated(daily.reshape(-1, step).sum(axis=1), "2023-02-05", f"{step}D")


def beside_others(own, others, rate, step):
    """The other areas are large, and go at `rate` a day for the last six weeks."""
    days = np.arange(len(own))
    expected = 3000 * np.exp(rate * np.maximum(days - days[-42], 0))
    areas = [own, *(reported(expected, seed) for seed in range(others))]
    return pd.DataFrame({f"Area {place}": in_periods(area, step) for place, area in enumerate(areas)})


others = st.tuples(st.sampled_from([0, 2, 30]), st.floats(-0.1, 0.05))


@pytest.mark.slow
@settings(max_examples=150)
@given(pasts(), others, steps, st.sampled_from([52, 200, 20_000]))
def test_three_weekly_doublings_to_fifty_are_called_growing(past, others, step, last_week):
    total = 2 * last_week * 2 ** (np.arange(-28, 1) / 7)
    frame = beside_others(np.r_[past, np.diff(total.round())], *others, step)
    status = detect(frame, area="Area 0").status.iloc[0]
    assert status["phase"] == "growing" and status["p_growing"] > 0.75


@pytest.mark.slow
@settings(max_examples=150)
@given(pasts(), others, steps, st.sampled_from([3, 40, 100_000]), st.integers(0, 100))
def test_the_level_is_back_after_three_weekly_or_ten_daily_reports_that_agree(past, others, step, size, seed):
    agreeing = np.round(size * np.random.default_rng(seed).uniform(0.85, 1.15, 10 if step == 1 else 21))
    frame = beside_others(np.r_[past, agreeing], *others, step)
    level = run_method(from_pandas(frame, "new"), Settings()).estimate.fit.level[-1, 0]
    assert 0.5 < np.exp(level) / (size * step) < 2


@pytest.mark.slow
@settings(max_examples=100)
@given(pasts(), pasts(), others, steps, st.sampled_from(["new", "level"]))
def test_no_long_run_of_reports_is_discounted(first, second, others, step, kind):
    frame = beside_others(np.r_[first, second], *others, step)
    notes = run_method(from_pandas(frame, kind), Settings()).estimate.notes[:, 0]
    discounted = has(notes, Note.DIP | Note.SURGE)
    assert pd.Series(discounted).rolling(4).sum().max() < 4
    assert discounted.mean() < 0.2


@pytest.mark.slow
@given(pasts(), others, steps)
def test_other_areas_never_move_an_areas_level(past, others, step):
    series = from_pandas(beside_others(past, *others, step), "new")
    together, alone = (run_method(series, Settings(pooling=on)).estimate.fit for on in (True, False))
    np.testing.assert_array_equal(together.level, alone.level)


@pytest.mark.slow
@given(pasts(), others, steps, st.sampled_from(["fast", "balanced", "cautious"]))
def test_growth_is_first_called_only_on_a_day_when_it_is_more_likely_than_not(
    past, others, step, sensitivity
):
    daily = detect(beside_others(past, *others, step), sensitivity=sensitivity).daily
    begins = (daily["phase"] == "growing") & (daily.groupby("area")["phase"].shift() != "growing")
    assert (daily.loc[begins, "p_growing"] > 0.5).all()


@pytest.mark.slow
@pytest.mark.parametrize("quiet", [0, 0.2])
def test_the_faster_a_surge_from_nothing_the_sooner_it_is_called(quiet):
    delays = []
    for rate in (0.08, 0.16, 0.32):
        expected = np.r_[np.full(70, quiet), 3 * np.exp(rate * np.arange(35))]
        daily = detect(
            pd.DataFrame({seed: dated(reported(expected, seed)) for seed in range(30)}), pooling=False
        )
        phases = daily.daily.pivot(index="date", columns="area", values="phase")[70:]
        assert not (phases == "controlled").any(axis=None)
        assert (phases.iloc[-1] == "growing").all()
        delays.append(np.median((phases == "growing").to_numpy().argmax(axis=0)))
    assert delays == sorted(delays, reverse=True) and delays[-1] <= 7


def test_steady_growth_in_uneven_batches_is_seldom_called_controlled():
    batches = pd.DataFrame({seed: in_uneven_batches(seed) for seed in range(40)})
    shares = detect(batches, pooling=False).daily["phase"].value_counts(normalize=True)
    assert shares.get("controlled", 0) < 0.1 and shares["growing"] > 0.7
