"""Late reports in a single file, which has no releases to learn them from."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from phasewatch import detect
from phasewatch.methods.incomplete import shared_shortfall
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


def test_the_shortfall_is_about_the_share_that_is_missing():
    shortfall = shared_shortfall(from_pandas(areas(1.0, [0.8, 0.6, 0.3]), "new"))
    assert np.median(np.exp(-shortfall), axis=1) == pytest.approx([0.8, 0.6, 0.3], abs=0.06)


@pytest.mark.parametrize("step", [1, 7])
def test_a_steady_fall_in_all_areas_is_still_called(step):
    falling = areas(0.75, step=step).iloc[: 112 // step]
    assert shared_shortfall(from_pandas(falling, "new")) is None
    status = detect(falling).status
    assert (status["trend"] == "declining").mean() > 0.8


def test_a_drop_in_a_few_areas_or_in_a_replay_is_no_shared_one():
    late, whole = areas(1.0, [0.5]), areas(1.0)
    assert shared_shortfall(from_pandas(late.iloc[:, :8].join(whole.iloc[:, 8:]), "new")) is None
    assert shared_shortfall(from_pandas(late.iloc[:, :3], "new")) is None
    assert shared_shortfall(replace(from_pandas(late, "new"), is_replay=True)) is None


def test_it_is_said_even_when_one_area_is_asked_for(saved):
    options = ("--source", saved(areas(1.0, [0.8, 0.6]).to_csv()), "--area", "Town Ab")
    assert "Nearly all areas drop together in the last 2 weeks" in cli("status", *options).stderr
    assert table("status", *options)["incomplete"].all()
