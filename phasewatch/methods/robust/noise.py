"""How far a report may lie from the level: by chance, by its weekday, and by the series' own noise."""

import math

from numba.extending import register_jitable

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import WEEK
from phasewatch.methods.robust.constants import Constants


@register_jitable
def log_ratio(value: float, expected: float, exposure: float) -> tuple[float, float]:
    """How far a value is above what was expected on the log scale, and the Poisson variance of that.

    `exposure` is the number of events behind one unit of the value. The variance is one over the
    logarithmic mean of the events seen and expected. An update then moves the level by Poisson's own score,
    seen − expected, so small counts bias nothing.
    """
    # A zero has no logarithm. It stands for half an event, or for half of what was expected if that is less.
    innovation = math.log(value / expected) if value > 0 else -math.log(2 + 2 * expected * exposure)
    # Rounding must not decide whether a report was above or below, or the unit would matter.
    if abs(innovation) < 1e-6:
        return 0.0, 1 / (expected * exposure)
    return innovation, innovation / ((value - expected) * exposure)


@register_jitable
def learnt_noise(variance: float, squared_innovation: float, reports: float, constants: Constants) -> float:
    """Raises the variance if a standardised innovation was above 1, and lowers it if it was below."""
    clipped = min(squared_innovation, constants.most_innovation**2)
    # The first guess counts as a third of a full memory, so that a noisy series is soon known to be.
    memory = min(constants.noise_reports / 3 + reports, constants.noise_reports)
    variance += variance * (clipped - 1) / memory
    return min(max(variance, constants.least_noise**2), constants.most_noise**2)


@register_jitable
def weekday_effect(effects: Floats, variances: Floats, row: int, span: int) -> tuple[float, float]:
    """The mean effect of the `span` days up to `row` against that of a whole week, and its variance."""
    if span >= WEEK:
        return 0.0, 0.0
    effect = variance = 0.0
    for ago in range(WEEK):
        day = (row - ago) % WEEK
        effect -= effects[day] / WEEK
        if ago < span:
            effect += effects[day] / span
            variance += variances[day] / (span * span)
    return effect, variance


@register_jitable
def learn_weekdays(
    effects: Floats, variances: Floats, row: int, span: int, innovation: float, precision: float, p_new: float
) -> None:
    """A Kalman update, in place, for each day that a report covers.

    `p_new` is the chance that the innovation is a new habit of those days. It widens their variances, so that
    the same again next week is believed.
    """
    for ago in range(span if span < WEEK else 0):
        day = (row - ago) % WEEK
        cross_covariance = variances[day] / span
        effects[day] += cross_covariance * precision * innovation
        variances[day] += p_new * innovation**2 - cross_covariance * precision * cross_covariance
