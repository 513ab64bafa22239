"""Many simulated runs at once, a block of steps at a time.

The statistic is held in the units of a step and, for BLLR, from its floor: u ← max(0, u + d) for BLLR,
and u ← keep · u + d for LMS. Runs with different settings can then share an array.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator

from phasewatch.core.arrays import Bools, Floats
from phasewatch.curves.passages import Passage

# Told how many steps were just taken. It may raise to stop a simulation.
Tick = Callable[[int], None]

# Blocks stay within the processor's cache, yet are large enough to hide Python's overhead.
BLOCK_CELLS = (6_000, 100_000)
# Steps drawn after a run's end are wasted, so a block is a small part of the time so far.
BLOCKS_PER_DOUBLING = 10
# With fewer runs than this, a call per step costs more than a scan along time.
NARROW = 150


def in_step_units(passage: Passage, statistic: float) -> float:
    return statistic - passage.floor if passage.is_random_walk else statistic / passage.gain


def walk(position: Floats, steps: Floats, keep: Floats | None) -> Floats:
    """u after each row of `steps`, which is overwritten. Columns are runs; BLLR has no `keep`."""
    if steps.shape[1] < NARROW and (keep is None or keep.min() > 1e-200 ** (1 / len(steps))):
        return _scan(position, steps, keep)
    # Arrays, not floats, as operands: converting a float takes NumPy longer than a short row does.
    add, maximum, multiply = np.add, np.maximum, np.multiply
    scratch, floor = np.zeros((2, len(position)))
    for row in steps:
        if keep is None:
            position = maximum(add(row, position, scratch), floor, out=row)
        else:
            position = add(row, multiply(position, keep, scratch), row)
    return steps


def first_passages(
    pool: Sequence[Passage], rng: Generator, runs: int, budget: int, tick: Tick
) -> tuple[Floats, Bools]:
    """Run lengths of shape (passages, runs), and which passages the `budget` of steps cut off.

    The passages share a law and a detector. A run that was cut off counts its steps so far.
    """
    law, is_random_walk = pool[0].law, pool[0].is_random_walk
    settings = [(in_step_units(one, one.start), in_step_units(one, one.level), one.keep) for one in pool]
    position, level, keep = np.repeat(settings, runs, axis=0).T.copy()
    lengths, going, elapsed = np.zeros(len(position)), np.arange(len(position)), 0
    while len(going) and budget > 0:
        width = len(going)
        least, most = (cells // width for cells in BLOCK_CELLS)
        rows = max(min(max(elapsed // BLOCKS_PER_DOUBLING, least), most), 4)
        # A scan wants each run's steps side by side in memory.
        steps = law.draw(rng, (width, rows)).T if width < NARROW else law.draw(rng, (rows, width))
        path = walk(position, steps, None if is_random_walk else keep)
        reached = path >= level
        ended = reached.any(axis=0)
        finished, rest = ended.nonzero()[0], (~ended).nonzero()[0]
        lengths[going[finished]] = reached[:, finished].argmax(axis=0) + (elapsed + 1)
        position, level, keep, going = path[-1][rest], level[rest], keep[rest], going[rest]
        elapsed, budget = elapsed + rows, budget - path.size
        tick(path.size)
    lengths[going] = elapsed
    return lengths.reshape(len(pool), runs), np.bincount(going // runs, minlength=len(pool)) > 0


def _scan(position: Floats, steps: Floats, keep: Floats | None) -> Floats:
    if keep is None:
        # Lindley: the free walk, lifted by the furthest that it has been under the floor.
        steps[0] = np.maximum(steps[0] + position, 0)
        free = np.cumsum(steps, axis=0, out=steps)
        free -= np.minimum(np.minimum.accumulate(free, axis=0), 0)
        return free
    steps[0] += keep * position
    decay = np.exp(np.outer(np.log(keep), np.arange(len(steps)))).T
    steps /= decay
    np.cumsum(steps, axis=0, out=steps)
    steps *= decay
    return steps
