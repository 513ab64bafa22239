"""From an estimate to a statistic and a call for each date."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from phasewatch.core.arrays import Floats
from phasewatch.core.phases import Calls, Phase, is_call
from phasewatch.core.windows import carried_forward, rows_with_any
from phasewatch.methods.estimate import Estimate
from phasewatch.methods.recursions import Step, bllr_step, lms_step, statistics


@dataclass(frozen=True)
class Rule:
    """The barriers, step size and thresholds in force, however they were chosen.

    With a margin, a call changes only when the statistic is that far past the threshold.
    """

    lower: float
    upper: float
    mu: float
    bllr_threshold: float
    lms_threshold: float
    bllr_margin: float = 0.0
    lms_margin: float = 0.0


@dataclass(frozen=True)
class Track:
    """One detector's statistic and calls, of shape (dates, areas)."""

    statistic: Floats
    calls: Calls


def decide(detector: str, estimate: Estimate, rule: Rule, start: Any = 0.0) -> Track:
    step, threshold, margin = _recursion(detector, rule, estimate.step_days)
    llr = estimate.llr
    # Python floats step one series several times faster than one-element arrays do.
    single = llr.shape[1] == 1 and isinstance(start, float)
    rows, keeps = (
        (llr[:, 0].tolist(), (~estimate.restart[:, 0]).tolist()) if single else (llr, _kept(estimate))
    )
    statistic = np.array(list(statistics(step, rows, keeps, start))).reshape(llr.shape)
    sides = _side(statistic, threshold + margin, threshold - margin, bool(margin))
    return Track(statistic, _calls(sides[:, None], estimate, bool(margin))[:, 0])


def calls_under(detector: str, estimate: Estimate, rules: Sequence[Rule]) -> Calls:
    """The calls of `decide` for several rules in one pass, with shape (dates, rules, areas)."""
    areas = estimate.llr.shape[1]
    stacked = Rule(*np.array([list(vars(rule).values()) for rule in rules]).T[:, :, None].repeat(areas, 2))
    step, threshold, margin = _recursion(detector, stacked, estimate.step_days)
    held = bool(margin.any())
    grows_from, falls_from = threshold + margin, threshold - margin
    sides = np.empty((len(estimate.llr), len(rules), areas), dtype=np.int8)
    for row, statistic in enumerate(statistics(step, estimate.llr, _kept(estimate))):
        sides[row] = _side(statistic, grows_from, falls_from, held)
    return _calls(sides, estimate, held)


def _kept(estimate: Estimate) -> list[Any]:
    """For each row, the areas that do not restart; simply True if none does."""
    any_restart = rows_with_any(estimate.restart)
    return [~row if some else True for row, some in zip(estimate.restart, any_restart, strict=True)]


def _recursion(detector: str, rule: Rule, step_days: float) -> tuple[Step, Any, Any]:
    """The step, the threshold and the margin."""
    if detector == "bllr":
        floor = 0.0 - rule.lower
        return lambda z, llr: bllr_step(z, llr, floor, rule.upper), rule.bllr_threshold, rule.bllr_margin
    # μ is per day: a week moves LMS as seven equal days would.
    mu = 1 - (1 - rule.mu) ** step_days
    return lambda w, llr: lms_step(w, llr / step_days, mu), rule.lms_threshold, rule.lms_margin


def _side(statistic: Floats, grows_from: Any, falls_from: Any, held: bool) -> Calls:
    """The phase that each value points to; no data between the margins, where there are any."""
    sides = np.full(statistic.shape, Phase.NO_DATA.code)
    np.putmask(sides, statistic <= falls_from, Phase.CONTROLLED.code)
    np.putmask(sides, statistic >= grows_from if held else statistic > grows_from, Phase.GROWING.code)
    return sides


def _calls(sides: Calls, estimate: Estimate, held: bool) -> Calls:
    """`sides` has shape (dates, rules, areas)."""
    if held:
        # A call stands until the opposite margin is reached. After a restart there is none at first.
        for phase, may_begin in ((Phase.GROWING, estimate.may_rise), (Phase.CONTROLLED, estimate.may_fall)):
            if may_begin is not None:
                np.copyto(sides, Phase.NO_DATA.code, where=(sides == phase.code) & ~may_begin[:, None])
        np.copyto(sides, Phase.NO_DATA.code, where=estimate.restart[:, None])
        sides = carried_forward(sides, is_call(sides) | estimate.restart[:, None])
    np.copyto(sides, Phase.TOO_FEW_CASES.code, where=estimate.too_few[:, None])
    np.copyto(sides, Phase.NO_DATA.code, where=estimate.no_data[:, None])
    return sides
