"""Long error times by importance sampling. A sampler draws rows whose column means give the run length."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import ceil

import numpy as np
from numpy.random import Generator
from scipy.special import logsumexp

from phasewatch.core.arrays import Floats
from phasewatch.curves.laws import LikelihoodRatioLaw
from phasewatch.curves.passages import Passage
from phasewatch.curves.stepping import Tick, in_step_units, walk

# An error counts as rare once its chance falls like exp(−3).
RARE_EXPONENT = 3.0
EXCURSIONS_PER_RUN = 8
# After this many times 1/μ steps LMS has forgotten its start, and crosses at a constant rate.
MEMORIES = 4
# For a normal step and a small μ the best is 2.
TRIAL_STRENGTHS = np.linspace(1, 3, 11)


@dataclass(frozen=True)
class Sampler:
    """`draw` gives an array of shape (runs, quantities), and `combine` the run length from their means.

    The second quantity is the rare chance.
    """

    draw: Callable[[Generator, int, Tick], Floats]
    combine: Callable[[Floats], Floats]
    steps_per_run: float
    largest_batch: int


def rare_error_sampler(passage: Passage) -> Sampler | None:
    """None where plain simulation is quick, or where the law cannot be tilted."""
    law = passage.law
    if not isinstance(law, LikelihoodRatioLaw):
        return None
    if passage.is_random_walk:
        height = passage.level - passage.floor
        if law.mean > 0 or height < RARE_EXPONENT:
            return None
        cost = EXCURSIONS_PER_RUN * (10 + height / law.sd)
        return Sampler(partial(_excursions, passage, law), lambda means: means[0] / means[1], cost, 4000)
    if passage.level <= law.mean:
        return None
    window = ceil(MEMORIES / passage.gain)
    # The likeliest way to a crossing tilts each step by its weight in the statistic there.
    shape = passage.keep ** np.arange(2 * window)
    strengths = np.minimum(TRIAL_STRENGTHS * (passage.level - law.mean) / law.sd, 0.95) / law.sd
    exponents = strengths * passage.level / passage.gain - law.cumulant(np.outer(strengths, shape)).sum(
        axis=1
    )
    if exponents.max() < RARE_EXPONENT:
        return None
    draw = partial(_crossings, passage, law, strengths[exponents.argmax()] * shape)
    return Sampler(draw, partial(_from_crossing_rate, window), 2 * window, 250_000 // window)


def _excursions(passage: Passage, law: LikelihoodRatioLaw, rng: Generator, runs: int, tick: Tick) -> Floats:
    """BLLR starts afresh on its barrier: T = (steps per excursion) / (chance that one reaches the level).

    That chance is simulated under the other hypothesis, where a path that rose by S weighs exp(−S).
    """
    height = passage.level - passage.floor

    def simulate(tilt: float) -> tuple[Floats, Floats]:
        risen, steps = np.zeros((2, runs * EXCURSIONS_PER_RUN))
        going = np.arange(len(risen))
        while len(going):
            risen[going] = now = risen[going] + law.draw_tilted(rng, going.shape, tilt)
            steps[going] += 1
            tick(len(going))
            going = going[(now > 0) & (now < height)]
        return risen, steps

    steps, risen = simulate(0.0)[1], simulate(1.0)[0]
    weight = np.where(risen >= height, np.exp(-risen), 0.0)
    return np.column_stack([steps, weight]).reshape(runs, EXCURSIONS_PER_RUN, 2).mean(axis=1)


def _crossings(
    passage: Passage, law: LikelihoodRatioLaw, tilts: Floats, rng: Generator, runs: int, tick: Tick
) -> Floats:
    """LMS over two windows, each run steered to cross at a random step and weighed against that mixture.

    The columns estimate: the chance of a first crossing in the first window, in the second, and the
    steps that a crossing saves of the first.
    """
    horizon, window = len(tilts), len(tilts) // 2
    times = np.arange(horizon)[:, None]
    ahead = rng.integers(horizon, size=runs) - times
    steps = law.draw_tilted(rng, ahead.shape, np.where(ahead >= 0, tilts[ahead], 0.0))
    start = in_step_units(passage, passage.start)
    path = walk(np.full(runs, start), steps, np.full(runs, passage.keep))
    tick(path.size)
    reached = path >= in_step_units(passage, passage.level)
    crossed = reached.any(axis=0)
    last = np.where(crossed, reached.argmax(axis=0), horizon - 1)
    # The likelihood ratio of aiming at a step depends only on the statistic there, or at an earlier end.
    moved = path - start * passage.keep ** (times + 1)
    seen = np.minimum(times, last)
    cumulants = np.concatenate([[0], np.cumsum(law.cumulant(tilts))])
    log_ratios = tilts[times - seen] * np.take_along_axis(moved, seen, axis=0)
    log_ratios -= cumulants[times + 1] - cumulants[times - seen]
    weight = crossed * horizon * np.exp(-logsumexp(log_ratios, axis=0))
    crossed_at = last + 1
    early = crossed_at <= window
    return weight[:, None] * np.column_stack([early, ~early, np.maximum(window - crossed_at, 0)])


def _from_crossing_rate(window: int, means: Floats) -> Floats:
    early, late, saved = means
    rate = -np.expm1(np.log1p(-np.minimum(late / (1 - early), 0.999)) / window)
    return window - saved + (1 - early) / rate
