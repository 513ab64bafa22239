"""Curves as a table, with a row per point."""

from collections.abc import Callable, Iterator
from math import hypot, isfinite, nan
from typing import Any

import pandas as pd

from phasewatch.core.errors import InputError
from phasewatch.curves import exact, formulas
from phasewatch.curves.designs import designs
from phasewatch.curves.models import Model, model_named
from phasewatch.curves.montecarlo import Simulation
from phasewatch.curves.passages import RUN_LENGTHS, Design, Estimate, passages
from phasewatch.curves.request import CurveRequest

Row = dict[str, Any]
# Told the share of a simulation that is done. It may raise to stop the simulation.
Progress = Callable[[float], None]

FORMULAS = {
    "wald": formulas.wald,
    "large-r": formulas.large_r,
    "corrected": formulas.corrected,
    "siegmund": formulas.siegmund,
}
# Several minutes on one core.
MOST_STEPS = 1e10
# Past this, a finer grid would still have moved the result.
CONVERGED_WITHIN = 0.005


def curves_table(request: CurveRequest, progress: Progress = lambda share: None) -> pd.DataFrame:
    return in_order(dict(curve_rows(request, progress)))


def in_order(rows: dict[int, Row]) -> pd.DataFrame:
    return pd.DataFrame([rows[place] for place in sorted(rows)])


def curve_rows(
    request: CurveRequest, progress: Progress, most_steps: float = MOST_STEPS
) -> Iterator[tuple[int, Row]]:
    """Each row and its place, as it is finished. Too much work is refused before the first."""
    model = model_named(request.model, request.epsilon, request.sigma)
    points = designs(model, request)
    if request.solver == "montecarlo":
        yield from _simulated(request, model, points, progress, most_steps)
    else:
        yield from enumerate(solved_row(request, model, design) for design in points)


def solved_row(request: CurveRequest, model: Model, design: Design) -> Row:
    if request.solver in FORMULAS:
        return _row(request, design, FORMULAS[request.solver](model, design))
    return _row(request, design, [exact.run_length(passage) for passage in passages(model, design)])


def _simulated(
    request: CurveRequest, model: Model, points: list[Design], progress: Progress, most_steps: float
) -> Iterator[tuple[int, Row]]:
    simulation = Simulation([one for design in points for one in passages(model, design)], request.runs)
    work = simulation.expected_steps
    if work > most_steps:
        raise InputError(
            f"{request.runs:,} runs would take more than the limit of {most_steps:,.0f} steps. "
            f"Use at most {int(float(f'{0.95 * request.runs * most_steps / work:.2g}')):,} runs, "
            "or the exact solver."
        )
    done = 0

    def tick(steps: int) -> None:
        nonlocal done
        done += steps
        progress(min(done / work, 1.0))

    found: list[dict[int, Estimate]] = [{} for _ in points]
    for index, estimate in simulation.run(request.seed, tick):
        point, place = divmod(index, len(RUN_LENGTHS))
        found[point][place] = estimate
        if len(found[point]) == len(RUN_LENGTHS):
            yield point, _row(request, points[point], [found[point][key] for key in sorted(found[point])])


def _row(request: CurveRequest, design: Design, estimates: list[Estimate]) -> Row:
    simulated = request.solver == "montecarlo"
    error_time, delay = _mean(*estimates[:2]), _mean(*estimates[2:])
    largest_error = max(estimate.error for estimate in estimates)
    notes = [
        f"{name} is at least {estimate.steps:.3g}"
        for name, estimate in zip(RUN_LENGTHS, estimates, strict=True)
        if estimate.is_lower_bound
    ]
    if min(estimate.steps for estimate in estimates) < 1:
        notes.append("under one step: the formula does not hold for barriers this close")
    if not simulated and largest_error > CONVERGED_WITHIN:
        notes.append(f"not converged: the finest grids differ by {largest_error:.1%}")
    return {
        "model": request.model,
        "detector": design.detector,
        "solver": request.solver,
        "mu": nan if design.mu is None else design.mu,
        "a": design.a if isfinite(design.a) else nan,
        "b": design.b if isfinite(design.b) else nan,
        "gamma": design.gamma,
        **{name: _known(estimate) for name, estimate in zip(RUN_LENGTHS, estimates, strict=True)},
        "error_rate": 1 / _known(error_time),
        "delay": _known(delay),
        "rel_se": largest_error if simulated else 0.0,
        "error_rate_se": error_time.error / _known(error_time) if simulated else 0.0,
        "delay_se": delay.error * _known(delay) if simulated else 0.0,
        "error_rate_at_most": 1 / error_time.steps if error_time.is_lower_bound else nan,
        "grid_error": largest_error if request.solver == "exact" else nan,
        "note": "; ".join(notes),
    }


def _mean(first: Estimate, second: Estimate) -> Estimate:
    total = first.steps + second.steps
    error = hypot(first.steps * first.error, second.steps * second.error) / total
    return Estimate(total / 2, error, first.is_lower_bound or second.is_lower_bound)


def _known(estimate: Estimate) -> float:
    """A bound never stands where a mean is expected."""
    return nan if estimate.is_lower_bound else estimate.steps
