"""Where a statistic settles when one hypothesis holds for ever."""

from collections.abc import Callable
from functools import lru_cache
from math import exp, log

import numpy as np
from scipy.optimize import brentq

from phasewatch.core.arrays import Floats
from phasewatch.core.errors import InputError
from phasewatch.curves.chains import chain, lower_wall
from phasewatch.curves.exact import refined
from phasewatch.curves.laws import Law
from phasewatch.curves.passages import Design, weights


def steady_mean(law: Law, design: Design) -> float:
    return _limit(law, design, lambda nodes, shares: float(nodes @ shares))


def chance_above(law: Law, design: Design, level: float) -> float:
    """P(statistic > level), for a level between the barriers."""
    keep, gain = weights(design)

    def log_chance(nodes: Floats, shares: Floats) -> float:
        # One more exact step smooths the grid away.
        return log(max(float(shares @ law.survival((level - keep * nodes) / gain)), 1e-300))

    return exp(_limit(law, design, log_chance))


@lru_cache(maxsize=256)
def threshold_for(controlled: Law, design: Design, false_alarm: float) -> float:
    """The threshold above which the statistic spends the share `false_alarm` of a controlled phase."""
    low, high = _span(controlled, design)
    most, least = (chance_above(controlled, design, level) for level in (low, high))
    if not least < false_alarm < most:
        raise InputError(
            f"No threshold gives {design.detector.upper()} a false-alarm chance of {false_alarm:g} with "
            f"these settings: it can be from {least:.2g} to {most:.2g}. Wider barriers reach lower chances."
        )
    return brentq(
        lambda level: log(chance_above(controlled, design, level) / false_alarm),
        low,
        high,
        xtol=1e-6 * (high - low),
    )


def _limit(law: Law, design: Design, measure: Callable[[Floats, Floats], float]) -> float:
    low, high = _span(law, design)
    width = (high - low) / weights(design)[1]
    return refined(lambda cells: measure(*_distribution(law, design, cells)), law, width)[0]


def _span(law: Law, design: Design) -> tuple[float, float]:
    if design.detector == "bllr":
        return -design.a, design.b
    mu = weights(design)[1]
    # Twice as far on the side whose tail is measured.
    return lower_wall(law, mu, law.mean), -2 * lower_wall(law.mirrored(), mu, -law.mean) - law.mean


@lru_cache(maxsize=64)
def _distribution(law: Law, design: Design, cells: int) -> tuple[Floats, Floats]:
    """The nodes, and each one's share of time: its visits between two returns to a well-visited node."""
    span = _span(law, design)
    grid = chain(law, *weights(design), span, span[0], cells)
    moves = grid.moves[:-1]
    moves[:, -1] += grid.leaves[:-1]
    if design.detector == "bllr":
        home = 0 if law.mean < 0 else -1
    else:
        home = int(grid.nodes.searchsorted(law.mean))
    moves[:, home] = 0
    identity = np.eye(len(moves))
    visits = np.linalg.solve((identity - moves).T, identity[home])
    return grid.nodes, visits / visits.sum()
