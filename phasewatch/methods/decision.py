"""From an estimate to a statistic and a call for each date."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.phases import Calls, Phase
from phasewatch.core.windows import rows_with_any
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
    of_a_row: np.dtype[Any] = np.dtype((float, () if single else llr.shape[1:]))
    statistic = np.fromiter(statistics(step, rows, keeps, start), of_a_row, len(llr)).reshape(llr.shape)
    may_begin = _may_begin(estimate, bool(margin))
    sides = _side(statistic, threshold + margin, threshold - margin, bool(margin), *may_begin)
    return Track(statistic, _calls(sides[:, None], estimate, bool(margin))[:, 0])


def calls_under(detector: str, estimate: Estimate, rules: Sequence[Rule]) -> Calls:
    """The calls of `decide` for several rules in one pass, with shape (dates, rules, areas)."""
    areas = estimate.llr.shape[1]
    stacked = Rule(*np.array([list(vars(rule).values()) for rule in rules]).T[:, :, None].repeat(areas, 2))
    step, threshold, margin = _recursion(detector, stacked, estimate.step_days)
    held = bool(margin.any())
    grows_from, falls_from = threshold + margin, threshold - margin
    sides = np.empty((len(estimate.llr), len(rules), areas), dtype=np.int8)
    may_rise, may_fall = _may_begin(estimate, held)
    for row, statistic in enumerate(statistics(step, estimate.llr, _kept(estimate))):
        sides[row] = _side(statistic, grows_from, falls_from, held, may_rise[row], may_fall[row])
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


def _may_begin(estimate: Estimate, held: bool) -> tuple[Bools, Bools]:
    """Where a growing phase may, and where a controlled one may. Without margins, nothing holds one back."""
    is_running = ~estimate.restart | (not held)
    return (
        is_running,
        is_running & estimate.may_fall if held and estimate.may_fall is not None else is_running,
    )


def _side(
    statistic: Floats, grows_from: Any, falls_from: Any, held: bool, may_rise: Bools, may_fall: Bools
) -> Calls:
    """The phase that each value points to; no data between the margins, where there are any."""
    rises = (statistic >= grows_from if held else statistic > grows_from) & may_rise
    falls = (statistic <= falls_from) & may_fall
    # This is many times quicker than choosing among the three codes.
    neither, growing, controlled = Phase.NO_DATA.code, Phase.GROWING.code, Phase.CONTROLLED.code
    return neither + (growing - neither) * rises.view(np.int8) + (controlled - neither) * falls.view(np.int8)


def _calls(sides: Calls, estimate: Estimate, held: bool) -> Calls:
    """`sides` has shape (dates, rules, areas), and is overwritten."""
    if held:
        # A call stands until the opposite margin is reached. After a restart there is none at first.
        for before, now, goes_on in zip(sides, sides[1:], ~estimate.restart[1:], strict=False):
            now += (before - now) * ((now == Phase.NO_DATA.code) & goes_on)
    np.copyto(sides, Phase.TOO_FEW_CASES.code, where=estimate.too_few[:, None])
    np.copyto(sides, Phase.NO_DATA.code, where=estimate.no_data[:, None])
    return sides
