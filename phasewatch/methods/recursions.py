"""The two recursions of Marano and Sayed (2022), Algorithms 1 and 2."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from math import inf, isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phasewatch.core import checks
from phasewatch.core.arrays import Floats
from phasewatch.core.errors import InputError

# The next statistic, from the last one and a log-likelihood ratio: floats, or arrays elementwise.
Step = Callable[[Any, Any], Any]


def bllr_step(statistic: Any, llr: Any, floor: Any, ceiling: Any) -> Any:
    moved = statistic + llr
    least, most = (min, max) if isinstance(moved, float) else (np.minimum, np.maximum)
    return least(ceiling, most(floor, moved))


def lms_step(statistic: Any, llr: Any, mu: Any) -> Any:
    return statistic + mu * (llr - statistic)


class Detector(ABC):
    """A statistic that starts at 0 and takes one log-likelihood ratio at a time.

    Nothing is reset after a change of phase: the statistic carries on from where it is.
    """

    def __init__(self, threshold: float) -> None:
        self.threshold = checks.number("threshold", threshold, -inf, inf)
        self.statistic = 0.0

    @abstractmethod
    def _step(self, statistic: float, llr: float) -> float: ...

    @property
    def phase(self) -> str:
        return "growing" if self.statistic > self.threshold else "controlled"

    def update(self, llr: float) -> float:
        """Take one observation and return the new statistic."""
        if not isfinite(llr):
            raise InputError(f"A log-likelihood ratio must be finite; got {llr}. Use 0 for no evidence.")
        self.statistic = self._step(self.statistic, float(llr))
        return self.statistic

    def run(self, llrs: ArrayLike) -> Floats:
        """Take a sequence of observations and return the statistic after each."""
        return np.array([self.update(llr) for llr in np.asarray(llrs, dtype=float).tolist()])


class BLLR(Detector):
    """Barrier log-likelihood ratio: z ← min(b, max(−a, z + d)).

    Parameters
    ----------
    lower, upper
        The barriers a and b. With ``lower=0`` this is Page's test.
    threshold
        γ: the phase is growing where z > γ.

    Examples
    --------
    >>> detector = BLLR(lower=1, upper=2)
    >>> detector.run([1.5, 1.5, -4.0]).tolist()
    [1.5, 2.0, -1.0]
    >>> detector.update(1.25), detector.phase
    (0.25, 'growing')
    """

    def __init__(self, lower: float = 5.0, upper: float = 5.0, threshold: float = 0.0) -> None:
        super().__init__(threshold)
        self.lower = checks.number("lower", lower, 0, inf)
        self.upper = checks.number("upper", upper, 0, inf)

    def _step(self, statistic: float, llr: float) -> float:
        return bllr_step(statistic, llr, 0.0 - self.lower, self.upper)


class LMS(Detector):
    """Least mean squares, or exponentially weighted mean: w ← μd + (1 − μ)w.

    Examples
    --------
    >>> LMS(mu=0.5).run([2.0, 2.0, -4.0]).tolist()
    [1.0, 1.5, -1.25]
    """

    def __init__(self, mu: float = 0.05, threshold: float = 0.0) -> None:
        super().__init__(threshold)
        self.mu = checks.number("mu", mu, 1e-9, 1)

    def _step(self, statistic: float, llr: float) -> float:
        return lms_step(statistic, llr, self.mu)


def statistics(step: Step, llrs: Iterable[Any], kept: Iterable[Any], statistic: Any = 0.0) -> Iterator[Any]:
    """The statistic after each of `llrs`, which are floats or rows. It restarts from 0 where not `kept`."""
    for llr, keep in zip(llrs, kept, strict=True):
        statistic = step(statistic if keep is True else statistic * keep, llr)
        yield statistic
