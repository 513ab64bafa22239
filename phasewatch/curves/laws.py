"""Distributions of one step d of a detector."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from math import log, pi, sqrt
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from scipy import special

from phasewatch.core.arrays import Floats

Shape = tuple[int, ...]

# The least log density. It keeps subnormal numbers, which are very slow, out of the linear algebra.
FAINTEST = -120.0


class Law(ABC):
    """A law offers `density` if that is smooth, and otherwise `excess`."""

    smooth = False

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @property
    @abstractmethod
    def sd(self) -> float: ...

    @abstractmethod
    def mirrored(self) -> Self:
        """The law of −d."""

    @abstractmethod
    def survival(self, t: Floats) -> Floats:
        """P(d > t), to full relative accuracy far into the tail."""

    @abstractmethod
    def draw(self, rng: Generator, shape: Shape) -> Floats: ...

    def density(self, t: Floats) -> Floats:
        raise NotImplementedError

    def excess(self, t: Floats) -> Floats:
        """E max(d − t, 0), the integral of `survival` from t on."""
        raise NotImplementedError


class LikelihoodRatioLaw(Law):
    """The law of a true log-likelihood ratio. Tilting it by exp(θd) keeps it in its family."""

    @abstractmethod
    def cumulant(self, theta: Any) -> Any:
        """log E exp(θd), also for complex θ."""

    @abstractmethod
    def draw_tilted(self, rng: Generator, shape: Shape, theta: Any) -> Floats: ...

    def draw(self, rng: Generator, shape: Shape) -> Floats:
        return self.draw_tilted(rng, shape, 0.0)


def _rescaled(values: Floats, factor: Any, shift: Any) -> Floats:
    values *= factor
    values += shift
    return values


@dataclass(frozen=True)
class Normal(LikelihoodRatioLaw):
    centre: float
    spread: float
    smooth = True

    @property
    def mean(self) -> float:
        return self.centre

    @property
    def sd(self) -> float:
        return self.spread

    def mirrored(self) -> Self:
        return replace(self, centre=-self.centre)

    def survival(self, t: Floats) -> Floats:
        return special.ndtr((self.centre - t) / self.spread)

    def density(self, t: Floats) -> Floats:
        exponent = t - self.centre
        exponent *= exponent
        _rescaled(exponent, -0.5 / self.spread**2, -log(self.spread * sqrt(2 * pi)))
        return np.exp(np.maximum(exponent, FAINTEST, out=exponent), out=exponent)

    def cumulant(self, theta: Any) -> Any:
        return theta * self.centre + (theta * self.spread) ** 2 / 2

    def draw_tilted(self, rng: Generator, shape: Shape, theta: Any) -> Floats:
        return _rescaled(rng.standard_normal(shape), self.spread, self.centre + theta * self.spread**2)


@dataclass(frozen=True)
class LogGamma(LikelihoodRatioLaw):
    """d = sign · (log x + shift), where x is Gamma with this `order` and scale 1."""

    order: float
    shift: float
    sign: int = 1
    smooth = True

    @property
    def mean(self) -> float:
        return self.sign * float(special.digamma(self.order) + self.shift)

    @property
    def sd(self) -> float:
        return sqrt(special.zeta(2, self.order))

    def mirrored(self) -> Self:
        return replace(self, sign=-self.sign)

    def survival(self, t: Floats) -> Floats:
        tail = special.gammaincc if self.sign > 0 else special.gammainc
        return tail(self.order, np.exp(self._log_x(t)))

    def density(self, t: Floats) -> Floats:
        log_x = self._log_x(t)
        return np.exp(np.maximum(self.order * log_x - np.exp(log_x) - special.gammaln(self.order), FAINTEST))

    def cumulant(self, theta: Any) -> Any:
        power = self.sign * theta
        return power * self.shift + special.loggamma(self.order + power) - special.gammaln(self.order)

    def draw_tilted(self, rng: Generator, shape: Shape, theta: Any) -> Floats:
        x = rng.standard_gamma(self.order + self.sign * theta, shape)
        return _rescaled(np.log(x, out=x), self.sign, self.sign * self.shift)

    def _log_x(self, t: Floats) -> Floats:
        return np.minimum(self.sign * t - self.shift, 50)


@dataclass(frozen=True)
class Exponential(LikelihoodRatioLaw):
    """d = edge + scale · x, where x is a standard exponential. `scale` may be negative."""

    edge: float
    scale: float

    @property
    def mean(self) -> float:
        return self.edge + self.scale

    @property
    def sd(self) -> float:
        return abs(self.scale)

    def mirrored(self) -> Self:
        return replace(self, edge=-self.edge, scale=-self.scale)

    def survival(self, t: Floats) -> Floats:
        return np.exp(-self._x(t)) if self.scale > 0 else -np.expm1(-self._x(t))

    def excess(self, t: Floats) -> Floats:
        x = self._x(t)
        if self.scale > 0:
            return self.scale * np.exp(-x) + np.maximum(self.edge - t, 0)
        return self.sd * (x + np.expm1(-x))

    def cumulant(self, theta: Any) -> Any:
        return theta * self.edge - np.log(1 - theta * self.scale)

    def draw_tilted(self, rng: Generator, shape: Shape, theta: Any) -> Floats:
        return _rescaled(rng.standard_exponential(shape), self.scale / (1 - theta * self.scale), self.edge)

    def _x(self, t: Floats) -> Floats:
        return np.maximum((t - self.edge) / self.scale, 0)


@dataclass(frozen=True)
class GrowthStep(Law):
    """d = y|y|/2, where y = (x − 1)/σ is standard normal noise on a mean uniform between 0 and `reach`.

    `reach` is ε/σ under growth and −ε/σ under control.
    """

    reach: float

    @property
    def mean(self) -> float:
        origin = np.zeros(1)
        return float((self.excess(origin) - self.mirrored().excess(origin))[0])

    @property
    def sd(self) -> float:
        fourth_moment = self.reach**4 / 5 + 2 * self.reach**2 + 3
        return sqrt(fourth_moment / 4 - self.mean**2)

    def mirrored(self) -> Self:
        return replace(self, reach=-self.reach)

    def survival(self, t: Floats) -> Floats:
        return self._tail_integrals(self._y(t))[0]

    def excess(self, t: Floats) -> Floats:
        # ∫ P(Y > y)|y| dy by parts, on each side of 0.
        y = self._y(t)
        _, once, twice = self._tail_integrals(y)
        beyond = y * once + twice
        return np.where(y >= 0, beyond, 2 * self._tail_integrals(np.zeros(1))[2] - beyond)

    def draw(self, rng: Generator, shape: Shape) -> Floats:
        y, noise = rng.random(shape), rng.standard_normal(shape)
        y = _rescaled(y, self.reach, noise)
        y *= np.abs(y, out=noise)
        y *= 0.5
        return y

    def _y(self, t: Floats) -> Floats:
        return np.copysign(np.sqrt(2 * np.abs(t)), t)

    def _tail_integrals(self, y: Floats) -> list[Floats]:
        """P(Y > y), and its first and second integrals from y on."""
        ends = zip(_normal_integrals(self.reach - y), _normal_integrals(-y), strict=True)
        return [(far - near) / self.reach for far, near in ends]


def _normal_integrals(z: Floats) -> tuple[Floats, Floats, Floats]:
    """The first three repeated integrals of the normal distribution function."""
    z = np.maximum(z, -30)
    below = special.ndtr(z)
    first = z * below + np.exp(-0.5 * z * z) / sqrt(2 * pi)
    second = (z * first + below) / 2
    return first, second, (z * second + first) / 3
