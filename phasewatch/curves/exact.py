"""Run lengths from the integral equation L(z) = 1 + ∫ L(y) K(z, dy), on finer and finer grids."""

from collections.abc import Callable
from functools import lru_cache
from math import ceil, exp, inf, log

import numpy as np
from scipy.linalg.lapack import dgesv

from phasewatch.curves.chains import chain, lower_wall
from phasewatch.curves.laws import Law
from phasewatch.curves.passages import Estimate, Passage

TOLERANCE = 5e-4
MOST_CELLS = 1600
# Longer run lengths than this have no practical meaning, and are reported as a bound.
LONGEST = 1e30


@lru_cache(maxsize=4096)
def run_length(passage: Passage) -> Estimate:
    span = _span(passage)
    width = (span[1] - span[0]) / passage.gain
    steps, error = _solve(passage, span, _first_cells(passage.law, width))
    # Quadrature fails by losing or gaining probability. If next to none is lost, one grid is enough.
    if not (passage.law.smooth and error < TOLERANCE):
        log_steps, error = refined(lambda cells: log(_solve(passage, span, cells)[0]), passage.law, width)
        steps = exp(log_steps)
    return Estimate(steps, error) if steps < LONGEST else Estimate(LONGEST, is_lower_bound=True)


def rough_run_length(passage: Passage) -> float:
    """Right to within a small factor, in about a millisecond."""
    span = _span(passage)
    cells = _first_cells(passage.law, (span[1] - span[0]) / passage.gain)
    return _solve(passage, span, min(cells, 300))[0]


def refined(solve: Callable[[int], float], law: Law, width: float) -> tuple[float, float]:
    """The limit of `solve(cells)`, and how far its last two estimates differ. `width` is in steps' units."""
    cells = _first_cells(law, width)
    coarse = estimate = solve(cells)
    change = inf
    while change > TOLERANCE:
        # Gauss-Legendre converges geometrically, so a slightly finer grid is a real check.
        cells = cells + max(cells // 8, 4) if law.smooth else 2 * cells
        if cells > MOST_CELLS:
            break
        fine = solve(cells)
        # The error of straight lines falls with the square of the spacing: Richardson removes it.
        better = fine if law.smooth else fine + (fine - coarse) / 3
        change, coarse, estimate = abs(better - estimate), fine, better
    return estimate, change


def _first_cells(law: Law, width: float) -> int:
    deviations = width / law.sd
    if law.smooth:
        return min(ceil(0.9 * deviations) + 5, MOST_CELLS * 3 // 4)
    return min(ceil(2 * deviations) + 24, MOST_CELLS // 4)


def _span(passage: Passage) -> tuple[float, float]:
    if passage.is_random_walk:
        return passage.floor, passage.level
    return lower_wall(passage.law, passage.gain, passage.start), passage.level


def _solve(passage: Passage, span: tuple[float, float], cells: int) -> tuple[float, float]:
    """The run length, and the most probability that the grid loses or gains over one excursion.

    The path is cut at its returns to one node: L = (steps per excursion) / (chance that it is the last).
    Solving for L directly would lose a digit for each power of ten in it.
    """
    grid = chain(passage.law, passage.keep, passage.gain, span, passage.start, cells)
    size = len(grid.nodes)
    home = 0 if passage.is_random_walk else min(int(grid.nodes.searchsorted(passage.start)), size - 2)
    # Per step: the step itself, the chance of ending, and the total probability, which should be 1.
    sides = np.empty((3, size + 1))
    sides[0], sides[1], sides[2] = 1, grid.leaves, np.add.reduce(grid.moves, 1) + grid.leaves
    grid.moves[:, home] = 0
    system = grid.moves[:size]
    system.ravel()[:: size + 1] -= 1
    solution = -dgesv(system, sides[:, :size].T)[2]
    steps, ends, _ = (sides[:, size] + grid.moves[size].dot(solution)).tolist()
    home_steps, home_ends, _ = solution[home].tolist()
    leak = np.maximum.reduce(abs(solution[:, 2] - solution[:, 0])).item()
    return max(steps + (1 - ends) * home_steps / max(home_ends, 1e-100), 1.0), leak
