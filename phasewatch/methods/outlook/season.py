"""The rest of the season: how high its highest week to come will be, and when.

A second set of networks takes the outlook's inputs, and three more on the season so far.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit, logit, softmax

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import WEEKS_PER_YEAR
from phasewatch.methods.outlook.distribution import (
    HIGHEST,
    WEEKS,
    WEEKS_AHEAD,
    Outlook,
    SplitLogistic,
    as_logs,
    as_values,
)
from phasewatch.methods.outlook.inputs import LARGEST_INPUT
from phasewatch.methods.outlook.network import outputs, shipped, spread_about

# The log odds of each week ahead lie on straight lines between their values at these weeks.
KNOTS = (1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 31, 40, WEEKS_PER_YEAR)
WEEKS_TO_COME = np.arange(1, WEEKS_PER_YEAR + 1)
LINES = np.array([np.interp(WEEKS_TO_COME, KNOTS, at_knots) for at_knots in np.eye(len(KNOTS))], np.float32)
# A median, two scales and a bend for the height, and then the knots.
OUTPUTS = 4 + len(KNOTS)
# Where figures are revised, even a peak that has passed may still rise, by a logistic of this scale in logs.
REVISION_SCALE = 0.025
# The networks have seen few seasons, and are too sure of a new one. With this factor, the 90% interval held
# over three times in four in a season that was left out.
WIDENING = 1.3
MORE_INPUTS = ("below_season_high", "weeks_since_high", "weeks_left")
IMPOSSIBLE = -1e4


@dataclass(frozen=True)
class SeasonOutlook:
    """By area, on one date. Its values are NaN where the `outlook` gives none.

    Attributes
    ----------
    highest
        The highest week of the season so far.
    rest
        The distribution of the highest week to come, on the outlook's scale.
    timing
        Shape (areas, weeks to come): if a higher week comes, the chance that each week is the highest.
    """

    outlook: Outlook
    highest: Floats
    rest: SplitLogistic
    timing: Floats

    def chance_of_exceeding(self, values: Floats) -> Floats:
        """That a week still to come is above these. It is never less than the chance for the next four."""
        outlook = self.outlook
        chance = expit(self.rest.log_odds_above(as_logs(values, outlook.offset[-1], outlook.ceiling)))
        return np.maximum(
            np.where(values >= outlook.ceiling, 0.0, chance), outlook.chance_of_exceeding(values[None])[-1]
        )

    @property
    def chances_by_week(self) -> Floats:
        """Shape (areas, weeks to come): that each is the season's peak. The rest is that it has passed."""
        to_come, soon = (
            self.chance_of_exceeding(self.highest),
            self.outlook.chance_of_exceeding(self.highest[None])[-1],
        )
        near, far = self.timing[:, WEEKS], self.timing[:, WEEKS_AHEAD:]
        is_near, is_far = near.sum(axis=1), far.sum(axis=1)
        # The peak can lie in the next four weeks only if one of them is higher than all so far.
        in_near = np.minimum(to_come * is_near, soon)
        in_far = np.where(is_far > 0, to_come - in_near, 0)
        tiny = np.finfo(float).tiny
        return np.hstack(
            [near * (in_near / (is_near + tiny))[:, None], far * (in_far / (is_far + tiny))[:, None]]
        )

    def quantiles(self, levels: ArrayLike, is_revised: bool = False) -> Floats:
        """Shape (areas, levels): of the season's peak, which is no lower than any one week's forecast."""
        outlook = self.outlook
        soon = outlook.logs.part(-1).part((..., [*range(WEEKS_AHEAD), HIGHEST]))
        logs = [
            np.maximum(self.rest.quantile(level), soon.quantile(level).max(axis=1))
            for level in np.ravel(levels)
        ]
        revisions = np.exp(is_revised * REVISION_SCALE * np.maximum(logit(levels), 0))
        so_far = np.minimum(self.highest[:, None] * revisions, outlook.ceiling[:, None])
        values = as_values(np.stack(logs, axis=-1), outlook.offset[-1, :, None], outlook.ceiling[:, None])
        return np.where(
            np.isnan(self.chance_of_exceeding(self.highest))[:, None],
            np.nan,
            np.maximum(values, so_far),
        )


def season_inputs(
    gap: Floats, weeks_since_high: NDArray[np.integer], weeks_left: NDArray[np.integer]
) -> Floats:
    """`gap` is how far the season's highest week so far lies above the anchor."""
    values = np.stack([gap / 1.5, weeks_since_high / 13, weeks_left / 26 - 1], axis=-1)
    return np.nan_to_num(np.clip(values, -LARGEST_INPUT, LARGEST_INPUT))


def beliefs(raw: Any, weeks_left: Any) -> tuple[SplitLogistic, Any]:
    """The height above the anchor, and each week's log odds of being the highest. It takes JAX arrays."""
    height = spread_about(2 * raw[..., 0], 2 * raw[..., 1] + 0.5, 2 * raw[..., 2] + 0.5, raw[..., 3])
    is_in_season = weeks_left[..., None] >= WEEKS_TO_COME
    return height, raw.__array_namespace__().where(is_in_season, 3 * raw[..., 4:] @ LINES, IMPOSSIBLE)


def season_outlook(
    inputs: Floats,
    anchor: Floats,
    outlook: Outlook,
    highest: Floats,
    weeks_since_high: NDArray[np.integer],
    weeks_left: NDArray[np.integer],
) -> SeasonOutlook:
    """`inputs` has shape (areas, inputs). A season at its end still has the weeks that are forecast."""
    weeks_left = np.maximum(weeks_left, WEEKS_AHEAD)
    gap = as_logs(highest, outlook.offset[-1], outlook.ceiling) - anchor
    cases = np.hstack([inputs, season_inputs(gap, weeks_since_high, weeks_left)])
    height, log_odds = beliefs(outputs(shipped("season"), cases).mean(axis=0), weeks_left)
    height = SplitLogistic(
        anchor + height.median, WIDENING * height.scale_below, WIDENING * height.scale_above, height.bend
    )
    return SeasonOutlook(outlook, highest, height, softmax(log_odds, axis=1))
