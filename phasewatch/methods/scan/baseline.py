"""What each area is expected to report next, and how it learns from each period."""

from dataclasses import dataclass

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.methods.scan.constants import Constants

# A period's departure counts in the noise only up to so many variances, so that an outbreak is not noise.
MOST_SQUARED_DEPARTURE = 8.0
# A weekday or a holiday begins with so many cases as expected, and forgets over so many of its own kind.
HABIT_CASES, HABIT_MEMORY = 20.0, 12.0
LEAST_DISPERSION = 1e-4


@dataclass
class Ratio:
    """Of two running sums, by area, that forget their past."""

    top: Floats
    bottom: Floats

    def add(self, top: Floats, bottom: Floats, kept: Floats | float) -> None:
        self.top, self.bottom = kept * self.top + top, kept * self.bottom + bottom


class Baseline:
    """A period is expected to hold exposure × habit × level × common factor.

    The exposure holds all that is known beforehand: the season, the coverage and the late reports. A habit is
    that of a kind of period, such as Mondays or Christmas weeks.
    """

    def __init__(self, areas: int, kinds: int, weeks: float, constants: Constants) -> None:
        """A period lasts so many `weeks`."""
        self._constants, self._weeks = constants, weeks
        self._level, self._long, self._common, self._noise, *self._habits = (
            Ratio(np.zeros(areas), np.zeros(areas)) for _ in range(4 + kinds)
        )

    def own(self, exposure: Floats, kind: int) -> Floats:
        """From the area's own past. Half a case is added to that, so that the result is never zero."""
        level, long = (
            (one.top + 0.5) / (one.bottom + 0.5 * self._weeks) for one in (self._level, self._long)
        )
        level = level + self._constants.towards_long * np.maximum(long - level, 0)
        return exposure * self._habit(kind) * level

    def common(self, cases: Floats, own: Floats, lends: Bools) -> Floats:
        """How far the other areas lie from their own expectations, this period included."""
        constants = self._constants
        # One area's outbreak is no rise in the others.
        seen = np.minimum(cases, 2 * own + 2)
        self._common.add(np.where(lends, seen, 0), own * lends, np.exp(-self._weeks / constants.common_weeks))
        top, bottom = (sums.sum() - sums + constants.common_cases for sums in vars(self._common).values())
        return np.minimum(top / bottom, constants.most_common)

    def extra_variance(self, expected: Floats) -> Floats:
        """Beyond Poisson's, with that of the level itself, which is large while the history is short."""
        constants, size = self._constants, expected**self._constants.power
        prior = constants.prior_weeks / self._weeks
        dispersion = (self._noise.top + prior * constants.first_dispersion) / (self._noise.bottom + prior)
        return np.maximum(dispersion, LEAST_DISPERSION) * size + expected**2 / (2 * self._level.top + 1)

    def learn(
        self, cases: Floats, exposure: Floats, kind: int, expected: Floats, variance: Floats, weight: Floats
    ) -> None:
        """`weight` is 0 for an area without a report, whose `cases` are then 0 too."""
        constants, elapsed = self._constants, weight * self._weeks
        own = self.own(exposure, kind)
        believed = np.minimum(cases, expected + constants.most_above * np.sqrt(variance) + 1)
        believed = weight * np.where(self._level.bottom > 0, believed, cases)
        exposed = weight * exposure * self._habit(kind)
        self._level.add(believed, exposed, np.exp(-elapsed / constants.level_weeks))
        self._long.add(believed, exposed, np.exp(-elapsed / constants.long_weeks))
        if kind:
            self._habits[kind].add(believed, weight * own / self._habit(kind), 1 - weight / HABIT_MEMORY)
        squared = np.minimum((cases - expected) ** 2, MOST_SQUARED_DEPARTURE * variance + 1)
        # A period that was expected to hold next to nothing says little of the noise.
        tells = weight * expected / (expected + 1)
        extra = (squared - expected) / expected**constants.power
        self._noise.add(tells * extra, tells, np.exp(-elapsed / constants.dispersion_weeks))

    def _habit(self, kind: int) -> Floats | float:
        """Periods of the kind 0 are the ordinary ones, which the others are measured against."""
        habit = self._habits[kind]
        return (habit.top + HABIT_CASES) / (habit.bottom + HABIT_CASES) if kind else 1.0
