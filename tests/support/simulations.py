"""Seeded outbreaks whose true growth is known."""

import numpy as np
import pandas as pd

from phasewatch import detect
from phasewatch.sources.frames import from_pandas
from tests.support import dated, reported

AREAS = 300


def wandering_growth(days, seed):
    """Shape (days, areas). It has a standard deviation of 3% a day, and forgets itself in three weeks."""
    rng, kept = np.random.default_rng(seed), np.exp(-1 / 21)
    growth = np.empty((days, AREAS))
    growth[0] = rng.normal(0, 0.03, AREAS)
    for day in range(1, days):
        growth[day] = kept * growth[day - 1] + rng.normal(0, 0.03 * np.sqrt(1 - kept**2), AREAS)
    return growth


def reports(growth, step_days, last_count):
    """Noisy counts, by day or week, that end near `last_count` a day."""
    level = np.cumsum(growth, axis=0)
    expected = last_count * np.exp(level - level[-1])
    days = pd.DataFrame({area: dated(reported(expected[:, area], area)) for area in range(growth.shape[1])})
    return days if step_days == 1 else days.resample("W").sum()


def interval_against_truth(growth, step_days, last_count):
    """The share of 95% intervals that hold the true growth, and the mean estimate and truth.

    The truth is the growth on the last day, or on the middle day of the last week.
    """
    status = detect(reports(growth, step_days, last_count), pooling=False).status
    truth = 100 * np.expm1(step_days * growth[-1 - step_days // 2])
    covered = (status["growth_pct_low"] < truth) & (truth < status["growth_pct_high"])
    return covered.mean(), status["growth_pct"].mean(), truth.mean()


def in_uneven_batches(seed, days=200, first=100, rate=0.02):
    """Steady growth, reported every one to six days in batches of 15 to 100% of the backlog."""
    rng, counts, backlog, next_day = np.random.default_rng(seed), np.zeros(days), 0, 0
    for day, cases in enumerate(rng.poisson(first * np.exp(rate * np.arange(days)))):
        backlog += cases
        if day == next_day:
            counts[day] = round(backlog * rng.uniform(0.15, 1))
            backlog, next_day = backlog - counts[day], day + rng.integers(1, 7)
    return dated(counts)


def steady_counts(mean, noise, periods, areas, frequency="7D", seed=0):
    """With a mild season and no outbreak. `noise` is the coefficient of variation beyond Poisson's."""
    rng, dates = np.random.default_rng(seed), pd.date_range("2015-01-03", periods=periods, freq=frequency)
    expected = mean * (1 + 0.3 * np.sin(2 * np.pi * dates.day_of_year.to_numpy() / 365))[:, None]
    wander = rng.gamma(noise**-2, noise**2, (periods, areas)) if noise else np.ones((periods, areas))
    return from_pandas(pd.DataFrame(rng.poisson(expected * wander), dates), "new")


def flat_weeks(size, noise, areas=60):
    """Three years with no trend. `noise` is the spread of each week's mean, in logarithms."""
    rng, dates = np.random.default_rng(0), pd.date_range("2021-01-03", periods=156, freq="7D")
    counts = rng.poisson(size * rng.lognormal(0, noise, (len(dates), areas)))
    return pd.DataFrame(counts, dates, [f"Simulated {area}" for area in range(areas)])
