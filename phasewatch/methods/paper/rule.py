"""The barriers and thresholds of the paper method."""

import numpy as np

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import DAILY, Calendar
from phasewatch.core.errors import InputError
from phasewatch.core.settings import Settings
from phasewatch.methods.decision import Rule


def paper_rule(settings: Settings, sigma: Floats, calendar: Calendar = DAILY) -> Rule:
    """`sigma` holds each area's σ."""
    lower, upper = settings.barriers
    if settings.false_alarm is not None:
        return Rule(lower, upper, settings.mu, *_thresholds_for_false_alarm(settings, sigma, calendar))
    if settings.threshold == "midpoint":
        # The growth model is symmetric, so LMS's mid-point (D10 − D01)/2 is 0.
        return Rule(lower, upper, settings.mu, (upper - lower) / 2, 0.0)
    return Rule(lower, upper, settings.mu, float(settings.threshold), float(settings.threshold))


def _thresholds_for_false_alarm(settings: Settings, sigma: Floats, calendar: Calendar) -> tuple[float, float]:
    # These load most of SciPy, which no other run needs.
    from phasewatch.curves.models import growth_model
    from phasewatch.curves.passages import Design
    from phasewatch.curves.request import EPSILON
    from phasewatch.curves.steady import threshold_for

    if not calendar.is_daily:
        raise InputError(
            f"false-alarm rests on a model of daily data. For {calendar.period}ly data, give a threshold."
        )
    if len(np.unique(sigma)) > 1:
        raise InputError("false-alarm needs one sigma. Give sigma as a number, or choose one area.")
    assert settings.false_alarm is not None
    controlled = growth_model(EPSILON, float(sigma[0])).controlled
    lower, upper = settings.barriers
    bllr, lms = Design("bllr", 0.0, a=lower, b=upper), Design("lms", 0.0, mu=settings.mu)
    chance = settings.false_alarm
    return threshold_for(controlled, bllr, chance), threshold_for(controlled, lms, chance)
