"""Simulated series, for what the real data hold too seldom: new outbreaks, collapses and long steadiness."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import expit

from phasewatch.core.calendar import WEEKS_PER_YEAR
from phasewatch.core.series import SeriesSet
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.observations import days_off
from phasewatch.sources.frames import from_pandas
from training.data import series_of
from training.examples import Examples, examples_of, input_groups
from training.sources import PERCENTAGE

SOURCES, AREAS, WEEKS = 400, 12, 40
# The weekly chances that an area leaves the others, and that its level breaks off.
PARTING, BREAK = 0.06, 0.04
# A surge is two weeks in a row that each rise by this much, in logarithms.
SURGE = 0.4


def spell(rng: np.random.Generator, is_outbreak: bool) -> list[float]:
    """One weekly growth, for as many weeks as it lasts. A fast rise or fall cannot go on for long."""
    usual = rng.choice([0, rng.normal(0, 0.2), rng.uniform(-0.8, 1.2)], p=[0.3, 0.45, 0.25])
    rate = rng.uniform(0.3, 1.2) if is_outbreak else usual
    return [rate] * (1 + rng.poisson(min(6 / (abs(rate) + 0.05), 30) * rng.uniform(0.5, 1.3)))


def log_levels(rng: np.random.Generator) -> np.ndarray:
    """Shape (weeks, areas). Areas follow a common growth at times, and their own at others.

    After a break, the level has nothing to do with its past, and a new outbreak is as likely as not.
    """
    common = np.concatenate([spell(rng, False) for _ in range(WEEKS)])
    logs = np.empty((WEEKS, AREAS))
    for path in logs.T:
        level, goes_alone, own = rng.uniform(-1, 12), rng.random() < 0.3, list[float]()
        for week in range(WEEKS):
            # An area that has left the others finishes its spell before it may rejoin them.
            goes_alone = (
                rng.random() < 0.5 if goes_alone and not own else goes_alone or rng.random() < PARTING
            )
            if rng.random() < BREAK:
                level, goes_alone, own = rng.uniform(-1, 7), True, spell(rng, rng.random() < 0.5)
            own = own or spell(rng, False)
            level = path[week] = np.clip(level + (own.pop() if goes_alone else common[week]), -2, 16)
    return logs


def one_source(rng: np.random.Generator) -> pd.DataFrame:
    """Weekly counts with noise, single faults, and a dip at Christmas, which falls at any stage of a wave."""
    dates, logs = _dates(rng, WEEKS), log_levels(rng)
    noise = rng.choice([0, 0.03, 0.1, 0.25, 0.4]) * rng.standard_normal(logs.shape)
    faults = rng.choice([1, 0, 0.2, 0.7, 5, np.nan], logs.shape, p=[0.956, 0.006, 0.008, 0.016, 0.008, 0.006])
    flat = from_pandas(pd.Series(1.0, dates), "new")
    dip = np.exp(-rng.uniform(0, 1.5) * days_off(flat, flat.starts, flat.ends[-1], Constants()))
    # Now and then a week's reports fall short in every area at once.
    dip = dip * np.where(rng.random(dip.shape) < 0.04, rng.uniform(0.55, 0.85, dip.shape), 1)
    return pd.DataFrame((rng.poisson(np.exp(logs + noise) * dip) * faults).round(), dates)


def epidemic_seasons(rng: np.random.Generator, weeks: int) -> np.ndarray:
    """Shape (weeks, areas): the share infected each week, in yearly epidemics that run out of people."""
    infectious, susceptible, shares = np.full(AREAS, 1e-6), np.ones(AREAS), []
    usual, forcing, phase = rng.uniform(1.15, 1.5), rng.uniform(0.05, 0.3), rng.uniform(0, 2 * np.pi)
    seeding, generation_weeks, behaviour = 10 ** rng.uniform(-6, -3.5), rng.uniform(0.4, 0.9), np.zeros(AREAS)
    for week in range(weeks):
        angle = 2 * np.pi * week / WEEKS_PER_YEAR + phase
        if week == 0 or angle % (2 * np.pi) < 2 * np.pi / WEEKS_PER_YEAR:
            # Each summer brings new strains, against which more or fewer are immune.
            susceptible = np.minimum(rng.lognormal(-0.08, 0.07) * rng.lognormal(0, 0.025, AREAS), 1.1)
        behaviour = 0.85 * behaviour + rng.normal(0, 0.02) + rng.normal(0, 0.012, AREAS)
        reproduction = usual * (1 - forcing * np.cos(angle)) * np.exp(behaviour) * susceptible
        infectious = susceptible * -np.expm1(
            -(infectious + seeding) * reproduction ** (1 / generation_weeks) / susceptible
        )
        susceptible = np.maximum(susceptible - infectious, 0.05)
        shares.append(infectious)
    return np.array(shares)


def epidemics(rng: np.random.Generator) -> SeriesSet:
    shares = epidemic_seasons(rng, rng.choice([WEEKS, 150, 300]))
    scale = np.exp(rng.uniform(5, 12) + rng.normal(0, 0.7, AREAS))
    return _reported(rng, scale * (shares + 10 ** rng.uniform(-5, -2.3)), rng.choice([0.03, 0.08, 0.2]))


def endemic(rng: np.random.Generator) -> SeriesSet:
    """Counts that only drift, with a mild season, as deaths from all causes do."""
    week, wander = np.arange(rng.choice([WEEKS, 150, 260]))[:, None], 10 ** rng.uniform(-2.5, -1.4)
    season = rng.uniform(0, 0.25) * np.cos(2 * np.pi * week / WEEKS_PER_YEAR + rng.uniform(0, 2 * np.pi))
    drift = lfilter([1], [1, -0.9], rng.normal(0, wander, (len(week), AREAS)), axis=0)
    return _reported(rng, np.exp(rng.uniform(-1, 9, AREAS) + season + drift), 10 ** rng.uniform(-2.3, -1))


def takeovers(rng: np.random.Generator) -> SeriesSet:
    """Percentages that run from near nothing to near all, as a new variant's do, or turn on the way."""
    growth = rng.uniform(0.15, 0.9) + rng.normal(0, 0.04, (WEEKS, AREAS))
    turned = np.clip((np.arange(WEEKS)[:, None] - rng.uniform(10, 60)) / rng.uniform(2, 6), 0, 2)
    tests = np.round(10 ** rng.uniform(2, 4, AREAS)).astype(int)
    positive = rng.binomial(tests, expit(rng.uniform(-8, -3) + (growth * (1 - turned)).cumsum(axis=0)))
    return series_of(pd.DataFrame(100 * positive / tests, _dates(rng, WEEKS)), PERCENTAGE)


def _reported(rng: np.random.Generator, expected: np.ndarray, noise: float) -> SeriesSet:
    counts = rng.poisson(expected * rng.lognormal(0, noise, expected.shape))
    return from_pandas(pd.DataFrame(counts, _dates(rng, len(counts))), "new")


def _dates(rng: np.random.Generator, weeks: int) -> pd.DatetimeIndex:
    return pd.date_range("2010-01-02", periods=weeks, freq="7D") + pd.Timedelta(days=rng.integers(365))


def simulated_examples(seed: int) -> dict[str, Examples]:
    """Surges after a fall are few, and the easiest to miss, so they are also a source of their own."""
    rng = np.random.default_rng(seed)
    every = Examples.joined([examples_of(from_pandas(one_source(rng), "new")) for _ in range(SOURCES)])
    columns = dict(zip(input_groups(), every.inputs.T, strict=True))
    is_surge = (columns["change_0"] > SURGE) & (columns["change_1"] > SURGE)
    after_a_fall = columns["below_quarter_high"] < -0.01
    kinds = {"epidemics": (epidemics, 120), "endemic": (endemic, 60), "takeovers": (takeovers, 40)}
    return {"simulated": every, "simulated surges": every[is_surge & after_a_fall]} | {
        f"simulated {name}": Examples.joined([examples_of(source(rng)) for _ in range(sources)])
        for name, (source, sources) in kinds.items()
    }
