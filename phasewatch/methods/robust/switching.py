"""One area's switching filter, in the manner of Harrison and Stevens (1976).

A report has several explanations. Growth was calm, or it was restless. The report is a fault, or the level
has jumped. Or the series has no growth at all, and holds one level. Each is a Kalman update, and Bayes' rule
weighs them. A jump looks just like a fault, so it is kept apart until the next report confirms it or not.
"""

import math
from typing import NamedTuple

from numba.extending import register_jitable

from phasewatch.methods.robust import kalman
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.kalman import Belief, Motion, at_level, collapse


class State(NamedTuple):
    """What is believed after a report.

    `moving` holds if the series has a trend, and `steady` if it has none. `jumped` takes the place of
    `moving` if the level has just jumped. `p_strange` is the chance that the report was a fault or a jump.
    """

    moving: Belief
    jumped: Belief
    steady: Belief
    p_jumped: float
    p_restless: float
    p_steady: float
    p_strange: float
    squared_growth: float


class Prediction(NamedTuple):
    """What is believed before the next report: if growth is calm or restless, after a jump, and if steady."""

    calm: Belief
    restless: Belief
    jumped: Belief
    steady: Belief
    p_jumped: float
    p_restless: float
    p_steady: float
    squared_growth: float
    motion: Motion


@register_jitable
def begin(observed: float, noise_variance: float, constants: Constants) -> State:
    moving = at_level(observed, noise_variance, constants.first_growth * constants.first_growth)
    steady = at_level(observed, noise_variance, 0.0)
    return State(moving, moving, steady, 0.0, constants.restless_share, constants.steady_share, 0.0, 0.0)


@register_jitable
def predict(state: State, days: float, constants: Constants) -> Prediction:
    motion = Motion(
        days, math.exp(-days / constants.lasting_days), 1 - math.exp(-days / constants.recent_days)
    )
    # Growth changes faster in a series that has grown or fallen fast.
    speed = min(abs(state.moving.growth), constants.first_growth)
    squared_growth = state.squared_growth + (speed**2 - state.squared_growth) * (
        days / (days + constants.typical_days)
    )
    calm_shock = days * (constants.calm_shock**2 + constants.shock_per_growth**2 * squared_growth)
    restless_shock = calm_shock + days * constants.restless_shock**2
    level_shock = days * constants.level_shock**2

    usual = constants.restless_share
    p_restless = usual + (state.p_restless - usual) * math.exp(-days / constants.restless_days)
    switch = days * constants.steady_switch
    p_newly_steady = (1 - state.p_steady) * switch
    p_steady = state.p_steady * (1 - switch) + p_newly_steady
    newly_steady = at_level(state.moving.level, state.moving.level_variance, 0.0)
    return Prediction(
        kalman.predict(state.moving, motion, calm_shock, level_shock),
        kalman.predict(state.moving, motion, restless_shock, level_shock),
        kalman.predict(state.jumped, motion, restless_shock, level_shock),
        collapse(state.steady, newly_steady, p_newly_steady / p_steady),
        state.p_jumped,
        p_restless,
        p_steady,
        squared_growth,
        motion,
    )


@register_jitable
def update(prediction: Prediction, observed: float, noise_variance: float, constants: Constants) -> State:
    innovation = observed - prediction.calm.level
    # Faults and jumps come in all sizes, so their tails are as heavy as Cauchy's.
    fault_variance = max(constants.fault_spread, abs(innovation)) ** 2
    # A sudden rise may be an outbreak, whereas a sudden fall is mostly a lapse in reporting.
    as_growth = constants.jump_as_growth if innovation > 0 else 0.0
    into_recent = as_growth * prediction.motion.weight / prediction.motion.days
    calm, if_calm = kalman.update(prediction.calm, observed, noise_variance)
    restless, if_restless = kalman.update(prediction.restless, observed, noise_variance)
    confirmed, if_confirmed = kalman.update(prediction.jumped, observed, noise_variance)
    jumped, if_jump = kalman.update(
        kalman.jump(prediction.calm, fault_variance, into_recent), observed, noise_variance
    )
    steady, if_steady = kalman.update(prediction.steady, observed, noise_variance)

    # Each weight is a likelihood times a prior chance. A fault is as likely as a jump, and moves nothing.
    restless_weight = if_restless * prediction.p_restless * (1 - prediction.p_jumped)
    trend_weight = if_calm * (1 - prediction.p_restless) * (1 - prediction.p_jumped) + restless_weight
    ordinary_weight = trend_weight + if_confirmed * prediction.p_jumped
    fault_weight, jump_weight = if_jump * constants.fault_chance, if_jump * constants.jump_chance
    strange_weight = fault_weight + jump_weight
    moving_weight, steady_weight = ordinary_weight + strange_weight, if_steady + fault_weight

    on_trend = collapse(calm, restless, restless_weight / trend_weight)
    ordinary = collapse(confirmed, on_trend, trend_weight / ordinary_weight)
    for_steady = prediction.p_steady * steady_weight
    return State(
        collapse(ordinary, prediction.calm, fault_weight / (ordinary_weight + fault_weight)),
        jumped,
        collapse(steady, prediction.steady, fault_weight / steady_weight),
        jump_weight / moving_weight,
        (restless_weight + prediction.p_restless * (moving_weight - trend_weight)) / moving_weight,
        for_steady / (for_steady + (1 - prediction.p_steady) * moving_weight),
        strange_weight / moving_weight,
        prediction.squared_growth,
    )
