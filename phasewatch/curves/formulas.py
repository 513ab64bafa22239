"""Closed forms for BLLR. All need a step that is a true log-likelihood ratio."""

from dataclasses import replace
from functools import cache
from math import exp, expm1, pi

import numpy as np
from scipy.integrate import quad

from phasewatch.curves.laws import LikelihoodRatioLaw
from phasewatch.curves.models import Model
from phasewatch.curves.passages import Design, Estimate, Passage, passages
from phasewatch.curves.steady import steady_mean


def wald(model: Model, design: Design) -> list[Estimate]:
    """The paper's formulas, which take each crossing to land exactly on the level."""
    return [_without_overshoot(passage) for passage in passages(model, design)]


def large_r(model: Model, design: Design) -> list[Estimate]:
    """The leading terms of `wald`: r = Deff · exp(−R/2) and Δ = R/Deff at the mid-point."""
    estimates = []
    for passage in passages(model, design):
        height, drift = passage.level - passage.floor, passage.law.mean
        estimates.append(Estimate((height if drift > 0 else exp(height)) / abs(drift)))
    return estimates


def corrected(model: Model, design: Design) -> list[Estimate]:
    """`wald` from and to the steady-state means instead of the barriers, as LMS is measured."""
    means = steady_mean(model.controlled, design), steady_mean(model.growing, design)
    return [_without_overshoot(passage) for passage in passages(model, design, means)]


def siegmund(model: Model, design: Design) -> list[Estimate]:
    """`wald` with the level raised by the mean overshoots at both ends."""
    assert isinstance(model.controlled, LikelihoodRatioLaw)
    extra = _overshoots(model.controlled)
    return [_without_overshoot(replace(one, level=one.level + extra)) for one in passages(model, design)]


def _without_overshoot(passage: Passage) -> Estimate:
    drift = passage.law.mean

    def from_floor(level: float) -> float:
        height = (level - passage.floor) * (-1 if drift > 0 else 1)
        return (expm1(height) - height) / abs(drift)

    return Estimate(from_floor(passage.level) - from_floor(passage.start))


@cache
def _overshoots(controlled: LikelihoodRatioLaw) -> float:
    """ρ₊ + ρ₋ of the walk half-way between the hypotheses: 1.165 standard deviations if it is normal.

    D. Siegmund, Sequential Analysis (1985), theorem 10.55.
    """

    def cumulant(theta: complex) -> complex:
        return controlled.cumulant(0.5 + theta) - controlled.cumulant(0.5)

    near_zero = cumulant(1e-3j)
    mean, variance = near_zero.imag / 1e-3, -2 * near_zero.real / 1e-6

    def integrand(t: float) -> float:
        shortfall = abs(np.expm1(cumulant(1j * t) - 1j * t * mean))
        return np.log(2 * shortfall / (variance * t * t)) / (t * t)

    return -2 / pi * quad(integrand, 1e-2, np.inf, epsabs=1e-4, limit=200)[0]
