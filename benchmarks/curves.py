"""Monte Carlo against merely drawing its variates, and the exact solver against R's spc."""

import resource
from math import sqrt

import numpy as np

from benchmarks.measure import median_seconds, r_session, report
from phasewatch.curves import exact, montecarlo
from phasewatch.curves.chains import lower_wall
from phasewatch.curves.designs import designs
from phasewatch.curves.importance import rare_error_sampler
from phasewatch.curves.models import model_named
from phasewatch.curves.passages import passages
from phasewatch.curves.request import MODELS, CurveRequest
from phasewatch.curves.table import curves_table

DRAW_BLOCK = 50_000
REPEATS = 20
VARIATES = {
    "gaussian": lambda rng: rng.standard_normal(DRAW_BLOCK),
    "gamma": lambda rng: rng.standard_gamma(10, DRAW_BLOCK),
    "exponential": lambda rng: rng.standard_exponential(DRAW_BLOCK),
    "growth": lambda rng: (rng.random(DRAW_BLOCK), rng.standard_normal(DRAW_BLOCK)),
}
# spc gets, for each run length, the fewest nodes that are right to 0.1%; that search is not timed.
SPC = """
library(spc)
jobs <- list(%s)
nodes <- sapply(jobs, function(job) {
  truth <- job(400)
  right <- sapply(seq(4, 250, 2), function(r) abs(job(r) / truth - 1) < 1e-3)
  2 + 2 * (max(0, which(!right)) + 1)
})
solve_all <- function() mapply(function(job, r) job(r), jobs, nodes)
cat(sapply(jobs, function(job) job(400)), "\\n")
"""


def figure_passages(name):
    request = CurveRequest(model=name)
    model = model_named(name, request.epsilon, request.sigma)
    return [passage for design in designs(model, request) for passage in passages(model, design)]


def stepping(name, runs):
    """Counts only steps up to each run's end, over the figure's plainly simulated run lengths."""
    plain = [one for one in figure_passages(name) if not rare_error_sampler(one)]
    plain = [one for one in plain if exact.run_length(one).steps < 3000]
    simulation, rng = montecarlo.Simulation(plain, runs), np.random.default_rng(0)

    def simulate():
        return runs * sum(estimate.steps for _, estimate in simulation.run(0))

    def draw():
        for _ in range(blocks):
            VARIATES[name](rng)

    blocks = round(simulate() / DRAW_BLOCK)
    ours, drawing = median_seconds(simulate, draw, repeats=3)
    report(f"{name}, {runs:,} runs: steps per second over NumPy's draws", drawing / ours, least=0.5)


def spc_call(passage):
    """The same passage in spc's standardised terms."""
    law = passage.law
    if passage.is_random_walk:
        height = (passage.level - passage.floor) / law.sd
        return f"function(r) xcusum.arl(0, {height}, {law.mean / law.sd}, r=r)"
    spread = law.sd * sqrt(passage.gain / (2 - passage.gain))
    level, shift = (passage.level - passage.start) / spread, (law.mean - passage.start) / law.sd
    wall = (lower_wall(law, passage.gain, passage.start) - passage.start) / spread
    return f"function(r) xewma.arl({passage.gain}, {level}, {shift}, zr={wall}, r=r)"


def against_spc():
    distinct = list(dict.fromkeys(figure_passages("gaussian")))
    script = SPC % ",\n".join(map(spc_call, distinct))

    def solve():
        exact.run_length.cache_clear()
        return [exact.run_length(passage).steps for passage in distinct]

    with r_session() as ask:
        truths = [float(word) for word in ask(script).split()]
        ours, theirs = median_seconds(
            lambda: [solve() for _ in range(REPEATS)],
            lambda: ask(f'for (i in 1:{REPEATS}) solve_all(); cat("\\n")'),
            repeats=15,
        )
    error = 100 * np.abs(np.divide(solve(), truths) - 1).max()
    report("exact Gaussian figure: largest error, %", error, most=0.1)
    times = f"{ours / REPEATS * 1e3:.1f} ms against spc's {theirs / REPEATS * 1e3:.1f}"
    report(f"exact Gaussian figure, {times}", ours / theirs, most=1)


def main():
    curves_table(CurveRequest(solver="montecarlo", mu=(0.3,), runs=3_000_000))
    curves_table(CurveRequest(solver="montecarlo", mu=(0.0085,), runs=20_000))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    report("peak MB, with up to 3,000,000 runs", peak, most=500)
    (seconds,) = median_seconds(lambda: curves_table(CurveRequest(solver="montecarlo")), repeats=3)
    report("seconds to simulate the Gaussian figure", seconds, most=30)
    for name in MODELS:
        for runs in (1000, 10_000):
            stepping(name, runs)
    against_spc()


if __name__ == "__main__":
    main()
