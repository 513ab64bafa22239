"""What the outlook believes about the coming weeks, and the quantiles and chances that follow from it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit, logit

from phasewatch.core.arrays import Floats

WEEKS_AHEAD = 4
# With fewer weeks of reports, no forecast is given.
FEWEST_WEEKS = 6
# The targets are each of the coming weeks, the mean of the first two, and the highest of them all.
WEEKS, FORTNIGHT, HIGHEST = slice(WEEKS_AHEAD), WEEKS_AHEAD, WEEKS_AHEAD + 1
TARGETS = HIGHEST + 1


class SplitLogistic(NamedTuple):
    """A logistic distribution with one scale below its median and another above.

    The methods take the arrays of NumPy or of JAX, so that training uses the same formulas.
    """

    median: Any
    scale_below: Any
    scale_above: Any

    def part(self, index: Any) -> "SplitLogistic":
        return SplitLogistic(*(array[index] for array in self))

    def quantile(self, level: float) -> Any:
        return self.median + float(logit(level)) * (self.scale_above if level > 0.5 else self.scale_below)

    def log_odds_above(self, value: Any) -> Any:
        gap = self.median - value
        return gap / gap.__array_namespace__().where(gap > 0, self.scale_below, self.scale_above)


@dataclass(frozen=True)
class Outlook:
    """What was expected on some dates, a week apart, from the data up to each.

    A week's value is a weekly series' own. In a daily series it is the sum of seven days, or their mean if
    the series is a level.

    Attributes
    ----------
    rows
        The rows of those dates in the series.
    logs
        The distribution of log(value + `offset`), with shape (dates, areas, targets).
    offset
        Shape (dates, areas). It keeps the logarithm of a zero finite.
    weeks_of_data
        Shape (dates, areas): how many weeks had been reported. Quantiles and chances are NaN where these are
        fewer than `FEWEST_WEEKS`.
    ceiling
        The largest value that there can be, such as 100 for a percentage.
    """

    rows: NDArray[np.intp]
    logs: SplitLogistic
    offset: Floats
    weeks_of_data: NDArray[np.integer]
    ceiling: float

    def quantiles(self, levels: ArrayLike) -> Floats:
        """Shape (dates, areas, weeks ahead, levels)."""
        weeks = self.logs.part((..., WEEKS))
        logs = np.stack([weeks.quantile(level) for level in np.ravel(levels)], axis=-1)
        values = np.clip(np.exp(logs) - self.offset[..., None, None], 0, self.ceiling)
        return np.where((self.weeks_of_data >= FEWEST_WEEKS)[..., None, None], values, np.nan)

    def chance_of_exceeding(self, values: Floats) -> Floats:
        """That at least one of the coming weeks is above these. Both have shape (dates, areas)."""
        log_odds = self.logs.log_odds_above(np.log(values + self.offset)[..., None])
        # The highest week is at least as likely to exceed a value as any one week is.
        chance = expit(np.delete(log_odds, FORTNIGHT, axis=-1).max(axis=-1))
        chance = np.where(values >= self.ceiling, 0.0, chance)
        return np.where(self.weeks_of_data >= FEWEST_WEEKS, chance, np.nan)
