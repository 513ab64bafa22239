"""From evidence to a statistic and a call for each date."""

from dataclasses import dataclass

import numpy as np

from phasewatch.detection.evidence import Calls, Evidence, Phase
from phasewatch.detection.recursions import BLLR, LMS, paths
from phasewatch.series import Floats
from phasewatch.windows import row_numbers, rows_since

FIRST_CALL_DAYS = 14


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


def decide(detector: str, evidence: Evidence, rule: Rule, step_days: int) -> Track:
    if detector == "bllr":
        statistic = paths(BLLR(rule.lower, rule.upper), evidence.llr, evidence.restart)
        threshold, margin = rule.bllr_threshold, rule.bllr_margin
    else:
        # μ is per day: a week moves LMS as seven equal days would.
        mu = rule.mu if step_days == 1 else 1 - (1 - rule.mu) ** step_days
        statistic = paths(LMS(mu), evidence.llr / step_days, evidence.restart)
        threshold, margin = rule.lms_threshold, rule.lms_margin
    if margin:
        calls = _held_calls(statistic - threshold, margin, evidence, step_days)
    else:
        calls = np.where(statistic > threshold, np.int8(Phase.GROWING), np.int8(Phase.CONTROLLED))
    calls[evidence.too_few] = Phase.TOO_FEW_CASES
    calls[evidence.no_data] = Phase.NO_DATA
    return Track(statistic, calls)


def _held_calls(excess: Floats, margin: float, evidence: Evidence, step_days: int) -> Calls:
    """A call stands until the opposite margin is reached. After a restart there is none at first."""
    ready = rows_since(evidence.restart) * step_days >= FIRST_CALL_DAYS
    # Events are numbered by row, so that the running maximum is the latest; the remainder is its call.
    events = 3 * row_numbers(excess)
    grows, falls = ready & (excess >= margin), ready & (excess <= -margin)
    latest = np.maximum.accumulate((events + grows + grows + falls) * (grows | falls | ~ready), axis=0) % 3
    return (latest == 2).astype(np.int8) - (latest == 1)
