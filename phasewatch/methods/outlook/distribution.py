"""What the outlook believes about the coming weeks, and the quantiles and chances that follow from it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit, logit

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import SILENT_SPANS
from phasewatch.methods.ceiling import as_odds, from_odds

WEEKS_AHEAD = 4
# With fewer weeks of reports, no forecast is given.
FEWEST_WEEKS = 6
# An area that is late is forecast from its own last report, and so further ahead.
WEEKS_MODELLED = WEEKS_AHEAD + SILENT_SPANS
# The targets are each of those weeks, the mean of the first two, and the highest of the first four.
WEEKS, FORTNIGHT, HIGHEST = slice(WEEKS_AHEAD), WEEKS_MODELLED, WEEKS_MODELLED + 1
TARGETS = HIGHEST + 1
# In logarithms above the offset: half-way to the least that two weeks can average, which is half a step.
LEAST_RISE = float(np.log(1.25))
# This only keeps the arithmetic finite.
FURTHEST_BENT = 8.0


class SplitLogistic(NamedTuple):
    """A logistic distribution with one scale below its median and another above.

    A wave runs out, so the upper half is bent: x scales above the median become log(1 + bend · x) / bend.
    That shortens the tail without ending it.

    The methods take the arrays of NumPy or of JAX, so that training uses the same formulas.
    """

    median: Any
    scale_below: Any
    scale_above: Any
    bend: Any

    def part(self, index: Any) -> "SplitLogistic":
        return SplitLogistic(*(array[index] for array in self))

    def quantile(self, level: float) -> Any:
        scales = float(logit(level))
        if level <= 0.5:
            return self.median + scales * self.scale_below
        return (
            self.median
            + self.scale_above * self.bend.__array_namespace__().log1p(self.bend * scales) / self.bend
        )

    def log_odds_above(self, value: Any) -> Any:
        gap = self.median - value
        arrays = gap.__array_namespace__()
        bent = arrays.clip(-gap * self.bend / self.scale_above, 0, FURTHEST_BENT)
        return arrays.where(gap > 0, gap / self.scale_below, -arrays.expm1(bent) / self.bend)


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
        The distribution of log(odds + `offset`), with shape (dates, areas, targets).
    offset
        Shape (dates, areas). It keeps the logarithm of a zero finite.
    weeks_of_data
        Shape (dates, areas): how many weeks had been reported. Quantiles and chances are NaN where these are
        fewer than `FEWEST_WEEKS`.
    ceiling
        By area, the largest value that there can be, such as 100 for a percentage.
    latest
        Shape (dates, areas): the last week that was reported, once its late reports are in, as in `logs`.
    """

    rows: NDArray[np.intp]
    logs: SplitLogistic
    offset: Floats
    weeks_of_data: NDArray[np.integer]
    ceiling: Floats
    latest: Floats

    def on(self, one: slice) -> "Outlook":
        """Some of the dates."""
        return Outlook(
            self.rows[one],
            self.logs.part(one),
            self.offset[one],
            self.weeks_of_data[one],
            self.ceiling,
            self.latest[one],
        )

    def quantiles(self, levels: ArrayLike) -> Floats:
        """Shape (dates, areas, weeks ahead, levels)."""
        weeks = self.logs.part((..., WEEKS))
        logs = np.stack([weeks.quantile(level) for level in np.ravel(levels)], axis=-1)
        values = as_values(logs, self.offset[..., None, None], self.ceiling[:, None, None])
        return np.where((self.weeks_of_data >= FEWEST_WEEKS)[..., None, None], values, np.nan)

    def chances_above(self, values: Floats) -> Floats:
        """That each of the coming weeks is above its value. Both have shape (dates, areas, weeks ahead)."""
        bar = as_logs(values, self.offset[..., None], self.ceiling[:, None])
        chance = np.where(
            values >= self.ceiling[:, None], 0.0, expit(self.logs.part((..., WEEKS)).log_odds_above(bar))
        )
        return np.where(
            (self.weeks_of_data >= FEWEST_WEEKS)[..., None], np.where(values < 0, 1.0, chance), np.nan
        )

    def chance_of_exceeding(self, values: Floats) -> Floats:
        """That at least one of the coming weeks is above these. Both have shape (dates, areas)."""
        highest = self.logs.part((..., HIGHEST)).log_odds_above(as_logs(values, self.offset, self.ceiling))
        # The highest week is at least as likely to exceed a value as any one week is.
        any_one = self.chances_above(values[..., None]).max(axis=-1)
        return np.maximum(np.where(values >= self.ceiling, 0.0, expit(highest)), any_one)

    @property
    def chance_of_higher(self) -> Floats:
        """Shape (dates, areas): that the next two weeks average more than the latest."""
        # Where it had nothing, they must have something, and not merely be spread about nothing.
        bar = np.maximum(self.latest, np.log(self.offset) + LEAST_RISE)
        chance = expit(self.logs.part((..., FORTNIGHT)).log_odds_above(bar))
        return np.where(self.weeks_of_data >= FEWEST_WEEKS, chance, np.nan)


def as_logs(values: Floats, offset: Floats, ceiling: Floats | float) -> Floats:
    """On the scale that is modelled."""
    return np.log(as_odds(np.maximum(values, 0), ceiling) + offset)


def as_values(logs: Floats, offset: Floats, ceiling: Floats | float) -> Floats:
    return from_odds(np.maximum(np.exp(logs) - offset, 0), ceiling)
