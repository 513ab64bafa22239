"""From evidence to a statistic and a call for each date."""

from dataclasses import dataclass

import numpy as np

from phasewatch.detection.evidence import Calls, Evidence, Phase
from phasewatch.detection.recursions import BLLR, LMS, paths
from phasewatch.series import Floats


@dataclass(frozen=True)
class Rule:
    """The barriers, step size and thresholds in force, however they were chosen."""

    lower: float
    upper: float
    mu: float
    bllr_threshold: float
    lms_threshold: float


@dataclass(frozen=True)
class Track:
    """One detector's statistic and calls, of shape (dates, areas)."""

    statistic: Floats
    calls: Calls


def decide(detector: str, evidence: Evidence, rule: Rule, step_days: int) -> Track:
    if detector == "bllr":
        statistic = paths(BLLR(rule.lower, rule.upper), evidence.llr, evidence.restart)
        threshold = rule.bllr_threshold
    else:
        # μ is per day: a week moves LMS as seven equal days would.
        mu = rule.mu if step_days == 1 else 1 - (1 - rule.mu) ** step_days
        statistic = paths(LMS(mu), evidence.llr / step_days, evidence.restart)
        threshold = rule.lms_threshold
    calls = np.where(statistic > threshold, np.int8(Phase.GROWING), np.int8(Phase.CONTROLLED))
    calls[evidence.too_few] = Phase.TOO_FEW_CASES
    calls[evidence.no_data] = Phase.NO_DATA
    return Track(statistic, calls)
