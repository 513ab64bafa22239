"""A recursion as a Markov chain on a grid: the discrete form of its integral equation."""

from functools import lru_cache
from math import hypot, sqrt
from typing import NamedTuple

import numpy as np
from scipy import special

from phasewatch.core.arrays import Floats
from phasewatch.curves.laws import Law

# LMS is unbounded. Walling it in this many standard deviations out changes results by under 1e-4.
WALL_DEVIATIONS = 4.5
NEGLIGIBLE_CHANCE = 5e-5


class Chain(NamedTuple):
    """`moves[i, j]` is the weight of going from state i to node j, and `leaves[i]` of passing the top.

    The states are the nodes, then one for the start. What falls under the first node stops there.
    """

    nodes: Floats
    moves: Floats
    leaves: Floats


def chain(law: Law, keep: float, gain: float, span: tuple[float, float], start: float, cells: int) -> Chain:
    low, high = span
    unit_nodes, unit_weights = _gauss_legendre(cells) if law.smooth else (np.linspace(0, 1, cells + 1), None)
    nodes = low + (high - low) * unit_nodes
    needed = nodes / gain - (np.concatenate((nodes, (start,))) * (keep / gain))[:, None]
    stays_up, leaves = law.survival(needed[:, :: len(nodes) - 1]).T
    if unit_weights is not None:
        moves = law.density(needed)
        moves *= unit_weights * ((high - low) / gain)
        moves[:, 0] = 1 - stays_up
    else:
        # Straight lines between the nodes, integrated exactly, need no density: it may jump or be unbounded.
        passes_cell = -np.diff(law.excess(needed)) * (gain * cells / (high - low))
        moves = -np.diff(passes_cell, prepend=1.0, append=leaves[:, None])
    return Chain(nodes, moves, leaves)


def lower_wall(law: Law, mu: float, start: float) -> float:
    """A level that LMS, from `start`, as good as never falls to."""
    spread = law.sd * sqrt(mu / (2 - mu))
    return law.mean - hypot(law.mean - start, WALL_DEVIATIONS * spread + mu * _long_tail(law))


@lru_cache(maxsize=64)
def _long_tail(law: Law) -> float:
    """How much further one step can fall than a normal step could."""
    extra = law.sd * np.arange(0, 40, 0.5)
    chances = law.mirrored().survival(extra + WALL_DEVIATIONS * law.sd - law.mean)
    return float(extra[(chances < NEGLIGIBLE_CHANCE).argmax()])


@lru_cache(maxsize=256)
def _gauss_legendre(count: int) -> tuple[Floats, Floats]:
    """Nodes and weights on [0, 1], with the two ends added at no weight.

    Gauss's nodes crowd the ends. Mapping them through a cut-off arcsine series evens them out, and
    saves a quarter of them (Hale and Trefethen, SIAM J. Numer. Anal. 46, 2008).
    """
    nodes, weights = special.roots_legendre(count)
    arcsine = np.polynomial.Polynomial([0, 1, 0, 1 / 6, 0, 3 / 40, 0, 5 / 112, 0, 35 / 1152])
    evened = arcsine / (2 * arcsine(1))
    return np.concatenate([[0], evened(nodes) + 0.5, [1]]), np.pad(weights * evened.deriv()(nodes), 1)
