"""Run lengths by simulation, with standard errors."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import sqrt

import numpy as np
from numpy.random import Generator

from phasewatch.curves.exact import rough_run_length
from phasewatch.curves.importance import Sampler, rare_error_sampler
from phasewatch.curves.passages import Estimate, Passage
from phasewatch.curves.stepping import Tick, first_passages

# On average over a batch; a passage that needs more is reported as a bound.
MOST_STEPS_PER_RUN = 100_000
LARGEST_BATCH = 12_000


class Simulation:
    """Plans the work for some passages, so that it can be weighed before it is run."""

    def __init__(self, passages: Sequence[Passage], runs: int) -> None:
        self._runs = runs
        self._passages = passages
        self._samplers: dict[int, Sampler] = {}
        pools: dict[object, list[int]] = defaultdict(list)
        self.expected_steps = 0.0
        for index, passage in enumerate(passages):
            if sampler := rare_error_sampler(passage):
                self._samplers[index], cost = sampler, sampler.steps_per_run
            else:
                cost = min(rough_run_length(passage), MOST_STEPS_PER_RUN)
                # Wide arrays step faster. A passage that may exhaust the budget gets one of its own.
                alone = cost > MOST_STEPS_PER_RUN / 10
                pools[index if alone else (passage.law, passage.is_random_walk)].append(index)
            self.expected_steps += runs * cost
        self._pools = sorted(pools.items(), key=lambda pool: isinstance(pool[0], int))

    def run(self, seed: int, tick: Tick = lambda steps: None) -> Iterator[tuple[int, Estimate]]:
        """Each passage's position and estimate, the quick ones first."""
        rng = np.random.default_rng(seed)
        for _, pool in self._pools:
            estimates = _plain([self._passages[index] for index in pool], rng, self._runs, tick)
            yield from zip(pool, estimates, strict=True)
        for index, sampler in self._samplers.items():
            yield index, _weighted(sampler, rng, self._runs, tick)


def _batches(runs: int, largest: int) -> Iterator[int]:
    count = -(-runs // largest)
    return (runs // count + (batch < runs % count) for batch in range(count))


def _plain(pool: list[Passage], rng: Generator, runs: int, tick: Tick) -> list[Estimate]:
    total, squares = np.zeros((2, len(pool)))
    cut_off = np.zeros(len(pool), dtype=bool)
    for batch in _batches(runs, LARGEST_BATCH // len(pool)):
        lengths, cut = first_passages(pool, rng, batch, batch * len(pool) * MOST_STEPS_PER_RUN, tick)
        total, squares, cut_off = total + lengths.sum(1), squares + (lengths**2).sum(1), cut_off | cut
    means = total / runs
    errors = np.sqrt(np.maximum(squares / runs / means**2 - 1, 0) / (runs - 1))
    return [
        Estimate(mean * max(1 - 2 * error, 1 / mean), is_lower_bound=True) if cut else Estimate(mean, error)
        for mean, error, cut in zip(means.tolist(), errors.tolist(), cut_off, strict=True)
    ]


def _weighted(sampler: Sampler, rng: Generator, runs: int, tick: Tick) -> Estimate:
    total, products = np.zeros(1), np.zeros(1)
    for batch in _batches(runs, sampler.largest_batch):
        sample = sampler.draw(rng, batch, tick)
        total, products = total + sample.sum(axis=0), products + sample.T @ sample
    means = total / runs
    if not means[1] > 1e-100:
        return Estimate(1.0, is_lower_bound=True)  # Too few runs to see the rare error even once.
    steps = float(sampler.combine(means))
    covariance = (products / runs - np.outer(means, means)) / (runs - 1)
    # The delta method, with slopes from small relative nudges to each mean.
    nudges = 1e-6 * means + 1e-300
    slopes = (sampler.combine(means[:, None] + np.diag(nudges)) / steps - 1) / nudges
    return Estimate(steps, sqrt(max(float(slopes @ covariance @ slopes), 0)))
