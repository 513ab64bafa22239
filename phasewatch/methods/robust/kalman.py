"""A Kalman filter for a log level and its growth. Each function makes a new belief from an old one."""

import math
from typing import NamedTuple

from numba.extending import register_jitable


class Belief(NamedTuple):
    """A normal distribution: three means, their variances, and the covariance of each pair."""

    level: float
    growth: float
    recent: float
    level_variance: float
    growth_variance: float
    recent_variance: float
    level_growth: float
    level_recent: float
    growth_recent: float


class Motion(NamedTuple):
    """The way from one report to the next, `days` later::

    growth ← damping · growth + a shock
    level  ← level + days · growth + a shock
    recent ← recent + weight · (growth − recent)
    """

    days: float
    damping: float
    weight: float


@register_jitable
def predict(belief: Belief, motion: Motion, growth_shock: float, level_shock: float) -> Belief:
    """The shocks are variances."""
    days, damping, weight = motion
    kept = 1 - weight
    # Growth moves first.
    growth = damping * belief.growth
    growth_variance = damping * damping * belief.growth_variance + growth_shock
    with_level, with_recent = damping * belief.level_growth, damping * belief.growth_recent
    # The level and the recent growth then follow it.
    level_growth = with_level + days * growth_variance
    growth_recent = kept * with_recent + weight * growth_variance
    return Belief(
        belief.level + days * growth,
        growth,
        kept * belief.recent + weight * growth,
        belief.level_variance + days * (with_level + level_growth) + level_shock,
        growth_variance,
        kept * (kept * belief.recent_variance + weight * with_recent) + weight * growth_recent,
        level_growth,
        kept * (belief.level_recent + days * with_recent) + weight * level_growth,
        growth_recent,
    )


@register_jitable
def jump(belief: Belief, variance: float, into_recent: float) -> Belief:
    """After a jump of the level, each unit of which adds `into_recent` to the recent growth."""
    return Belief(
        belief.level,
        belief.growth,
        belief.recent,
        belief.level_variance + variance,
        belief.growth_variance,
        belief.recent_variance + into_recent * into_recent * variance,
        belief.level_growth,
        belief.level_recent + into_recent * variance,
        belief.growth_recent,
    )


@register_jitable
def update(belief: Belief, observed: float, noise_variance: float) -> tuple[Belief, float]:
    """The belief after the level was observed, and the likelihood of that observation times √(2π)."""
    innovation = observed - belief.level
    precision = 1 / (belief.level_variance + noise_variance)
    level_gain = belief.level_variance * precision
    growth_gain = belief.level_growth * precision
    recent_gain = belief.level_recent * precision
    posterior = Belief(
        belief.level + level_gain * innovation,
        belief.growth + growth_gain * innovation,
        belief.recent + recent_gain * innovation,
        belief.level_variance - level_gain * belief.level_variance,
        belief.growth_variance - growth_gain * belief.level_growth,
        belief.recent_variance - recent_gain * belief.level_recent,
        belief.level_growth - level_gain * belief.level_growth,
        belief.level_recent - level_gain * belief.level_recent,
        belief.growth_recent - growth_gain * belief.level_recent,
    )
    # The last term keeps a likelihood from rounding to zero, so that any two can be compared.
    return posterior, math.sqrt(precision) * math.exp(-innovation * innovation * precision / 2) + 1e-280


@register_jitable
def collapse(first: Belief, second: Belief, share: float) -> Belief:
    """The normal distribution with the mean and covariance of a mixture that is `share` the second."""
    rest = 1 - share
    level, growth = second.level - first.level, second.growth - first.growth
    recent = second.recent - first.recent
    return Belief(
        first.level + share * level,
        first.growth + share * growth,
        first.recent + share * recent,
        rest * first.level_variance + share * (second.level_variance + rest * level * level),
        rest * first.growth_variance + share * (second.growth_variance + rest * growth * growth),
        rest * first.recent_variance + share * (second.recent_variance + rest * recent * recent),
        rest * first.level_growth + share * (second.level_growth + rest * level * growth),
        rest * first.level_recent + share * (second.level_recent + rest * level * recent),
        rest * first.growth_recent + share * (second.growth_recent + rest * growth * recent),
    )


@register_jitable
def at_level(level: float, variance: float, growth_variance: float) -> Belief:
    """A belief that expects no growth."""
    return Belief(level, 0.0, 0.0, variance, growth_variance, growth_variance, 0.0, 0.0, growth_variance)
