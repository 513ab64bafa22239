"""How much a count speaks for a rise, under a negative binomial distribution."""

from typing import NamedTuple

import numpy as np

from phasewatch.core.arrays import Floats


class Line(NamedTuple):
    """The log-likelihood ratio of a count y is slope · y − offset."""

    slope: Floats
    offset: Floats

    def at(self, count: Floats) -> Floats:
        """For the rise that fits best, of those on the first axis."""
        return (self.slope * count - self.offset).max(axis=0)

    def reaches(self, evidence: float) -> Floats:
        """The count that gives so much."""
        return ((evidence + self.offset) / self.slope).min(axis=0)


def against(mean: Floats, extra_variance: Floats, rises: Floats) -> Line:
    """For means that are higher by `rises`. `extra_variance` is that beyond Poisson's, and is above zero.

    >>> line = against(np.array([2.0]), np.array([1e-9]), np.array([[3.0]]))
    >>> bool(np.isclose(line.at(np.array([7.0])), 7 * np.log(5 / 2) - 3))
    True
    """
    size = mean**2 / extra_variance
    spread = np.log1p(rises / (size + mean))
    return Line(np.log1p(rises / mean) - spread, size * spread)
