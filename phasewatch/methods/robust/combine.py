"""Sharpens each area's growth with that of the others. Nothing flows back into any area's filter."""

import math
from dataclasses import dataclass

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.methods.robust.adapt import Path
from phasewatch.methods.robust.compiling import as_record, compiled
from phasewatch.methods.robust.constants import Constants


@dataclass(frozen=True)
class Combined:
    """Arrays of shape (dates, areas). `borrowed` is the weight of the other areas in the growth."""

    growth: Floats
    variance: Floats
    borrowed: Floats


def combine(path: Path, takes_part: Bools, lends: Bools, step_days: float, constants: Constants) -> Combined:
    """Each area that `takes_part` is drawn towards those that lend, as far as it has moved with them."""
    combined = Combined(path.growth.copy(), path.growth_variance.copy(), np.zeros_like(path.p_steady))
    # Every area's filter lags. In a mean of many there is little noise, so the lag can be made up for.
    ahead = path.growth + constants.lead_days * path.acceleration
    given = (np.ascontiguousarray(array) for array in (ahead, takes_part, lends))
    usual_departure = np.full(path.growth.shape[1], constants.first_departure**2)
    _draw_together(*vars(combined).values(), *given, usual_departure, step_days, as_record(constants))
    return combined


@compiled
def _draw_together(
    growth: Floats,
    variance: Floats,
    borrowed: Floats,
    ahead: Floats,
    takes_part: Bools,
    lends: Bools,
    usual_departure: Floats,
    step_days: float,
    constants: Constants,
) -> None:
    """Overwrites the first three arrays, and learns each area's usual squared departure from the others."""
    rows, areas = growth.shape
    learning = step_days / (step_days + constants.departure_days)
    for row in range(rows):
        lenders, all_weight, all_growth, all_ahead, all_variance = 0, 0.0, 0.0, 0.0, 0.0
        for area in range(areas):
            if lends[row, area]:
                weight = 1 / (variance[row, area] + usual_departure[area])
                lenders += 1
                all_weight += weight
                all_growth += weight * growth[row, area]
                all_ahead += weight * ahead[row, area]
                all_variance += weight * variance[row, area]
        for area in range(areas):
            if lenders < 2 or not takes_part[row, area]:
                continue
            own, own_variance, usual = growth[row, area], variance[row, area], usual_departure[area]
            # The weighted means of the others.
            weight = 1 / (own_variance + usual) if lends[row, area] else 0.0
            precision = all_weight - weight
            others = (all_growth - weight * own) / precision
            others_ahead = (all_ahead - weight * ahead[row, area]) / precision
            others_variance = (all_variance - weight * own_variance) / precision

            # An area that is far from the others is likely to be going its own way.
            departure = (own - others) ** 2
            if_together = math.exp(-departure / (own_variance + usual) / 2)
            p_together = if_together / (if_together + constants.alone_odds)
            share = p_together * own_variance / (own_variance + usual / constants.borrowing + 1 / precision)
            growth[row, area] = own + share * (others_ahead - own)
            variance[row, area] += share * (constants.common_variance * others_variance - own_variance)
            borrowed[row, area] = share
            usual_departure[area] += learning * (departure - usual)
