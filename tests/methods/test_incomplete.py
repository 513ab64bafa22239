"""Late reports in a single file, which has no releases to learn them from."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import detect
from phasewatch.methods.incomplete import shared_drops
from phasewatch.sources.frames import from_pandas
from tests.support import cli, table

DAILY_SHARES = [0.93, 0.9, 0.85, 0.8, 0.7, 0.6, 0.45, 0.3]


def areas(weekly_growth, shares=(), step=7, count=28, seed=1):
    """Each area is late by its own power of the shares."""
    rng, periods = np.random.default_rng(seed), 210 // step
    means = np.outer(weekly_growth ** (np.arange(periods) * step / 7), rng.uniform(100, 600, count))
    means /= weekly_growth**15
    means[periods - len(shares) :] *= np.power.outer(np.array(shares), rng.uniform(0.6, 1.4, count))
    counts = rng.poisson(means * rng.lognormal(0, 0.05, means.shape))
    dates = pd.date_range("2024-03-02", periods=periods, freq=f"{step}D", name="date")
    return pd.DataFrame(
        counts, dates, [f"Town {chr(65 + one // 26)}{chr(97 + one % 26)}" for one in range(count)]
    )


@pytest.mark.parametrize("growth", [1.0, 1.1])
@pytest.mark.parametrize(
    ("step", "shares"), [(7, [0.6]), (7, [0.9, 0.7, 0.35]), (7, [0.85, 0.65, 0.45]), (1, DAILY_SHARES)]
)
def test_no_area_is_confidently_declining_on_unfinished_reports(growth, step, shares):
    status = detect(areas(growth, shares, step)).status
    assert status["incomplete"].all()
    assert (status["trend"] == "declining").sum() == 0
    assert status["nowcast"].isna().all()


def test_a_real_collapse_in_all_areas_is_not_read_as_growth():
    status = detect(areas(1.3, [0.55, 0.25])).status
    fell = status["change_pct"] < -25
    assert fell.sum() > 20
    assert (status["p_growing"][fell] < 0.5).all()
    assert (status["phase"] == "controlled").mean() > 0.7


def test_nothing_is_filled_in_and_only_a_fall_is_doubted():
    series = from_pandas(areas(1.0, [0.5]), "new")
    doubted, trusted = (
        detect(series),
        detect(replace(series, publishers_nowcast=np.full((3, 30, 28), np.nan))),
    )
    pd.testing.assert_frame_equal(doubted.forecast, trusted.forecast)
    chance = trusted.status["p_growing"].to_numpy()
    assert doubted.status["p_growing"].tolist() == pytest.approx(
        np.maximum(chance, 0.75 * chance + 0.125), abs=1e-3
    )


@pytest.mark.slow
@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 2**32 - 1),
    count=st.integers(5, 30),
    step=st.sampled_from([1, 7]),
    share=st.floats(0.2, 0.7),
)
def test_a_cut_changes_no_earlier_call(seed, count, step, share):
    """All areas drop together twice, and the cuts fall on and around the first time."""
    frame, week = areas(1.1, [share], step, count, seed).astype(float), 7 // step
    frame.iloc[19 * week : 20 * week] *= share
    columns = ["date", "area", "phase", "trend", "p_growing", "bllr", "lms"]
    frame = frame.round()
    whole = detect(frame).daily[columns]
    for weeks in (19, 20, 21):
        cut = detect(frame.iloc[: weeks * week]).daily[columns]
        pd.testing.assert_frame_equal(cut, whole[whole["date"] <= cut["date"].max()].reset_index(drop=True))


@pytest.mark.parametrize("step", [1, 7])
def test_a_steady_fall_in_all_areas_is_still_called(step):
    falling = areas(0.75, step=step).iloc[: 112 // step]
    assert not shared_drops(from_pandas(falling, "new")).any()
    status = detect(falling).status
    assert (status["trend"] == "declining").mean() > 0.8


def test_a_drop_in_a_few_areas_is_no_shared_one():
    late, whole = areas(1.0, [0.5]), areas(1.0)
    assert np.flatnonzero(shared_drops(from_pandas(late, "new"))).tolist() == [29]
    assert not shared_drops(from_pandas(late.iloc[:, :8].join(whole.iloc[:, 8:]), "new")).any()
    assert not shared_drops(from_pandas(late.iloc[:, :3], "new")).any()


def test_it_is_said_even_when_one_area_is_asked_for(saved):
    options = ("--source", saved(areas(1.0, [0.8, 0.6]).to_csv()), "--area", "Town Ab")
    assert "The last week may be short: nearly all areas drop" in cli("status", *options).stderr
    assert table("status", *options)["incomplete"].all()
