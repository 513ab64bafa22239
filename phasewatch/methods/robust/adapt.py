"""Runs each area's reports through the switching filter. No other area takes part."""

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import WEEK, Calendar
from phasewatch.methods.robust import noise, switching
from phasewatch.methods.robust.compiling import as_record, compiled
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.kalman import collapse
from phasewatch.methods.robust.observations import Observations

# This only keeps the arithmetic finite.
LARGEST_LOG = 100.0
# So many areas go to a thread at a time.
BLOCK = 64


@dataclass(frozen=True)
class Path:
    """What the filter believed after each date. The arrays have shape (dates, areas), and begin as NaN.

    Attributes
    ----------
    growth, growth_variance
        The recent growth, which is the one that is reported.
    acceleration
        How fast that growth is changing, per day.
    p_strange
        The chance that the date's report was a fault or a jump; negative if it fell short, and 0 without one.
    """

    level: Floats
    level_variance: Floats
    growth: Floats
    growth_variance: Floats
    acceleration: Floats
    p_steady: Floats
    p_strange: Floats


def model_days(calendar: Calendar) -> int:
    """How many days a period lasts for the filter.

    Its constants suit outbreaks that turn within weeks. A disease is kept by the month because it moves more
    slowly, so a month is filtered as a week is.
    """
    return WEEK // calendar.per_span


def adapt(
    observe: Callable[[slice], Observations], shape: tuple[int, ...], calendar: Calendar, constants: Constants
) -> Path:
    rows, areas = shape
    # The filter works in double precision. Single is ample for its results, and halves their memory.
    path: list[NDArray] = [np.empty(shape, np.float32) for _ in fields(Path)]
    step_days, is_daily = model_days(calendar), calendar.is_daily
    weekday_variance = constants.weekday_spread**2 if is_daily else 0.0
    record = as_record(constants)

    def follow_block(first: int) -> None:
        block = observe(slice(first, first + BLOCK))
        found = np.full((len(block), rows, len(path)), np.nan)
        for reports, own_path in zip(block, found, strict=True):
            effects, variances = np.zeros(WEEK), np.full(WEEK, weekday_variance)
            _follow(reports, step_days, is_daily, record, effects, variances, own_path)
        for values, of_block in zip(path, found.T, strict=True):
            values[:, first : first + BLOCK] = of_block

    with ThreadPoolExecutor(os.cpu_count()) as threads:
        list(threads.map(follow_block, range(0, areas, BLOCK)))
    return Path(*path)


@compiled
def _follow(
    reports: NDArray,
    step_days: int,
    is_daily: bool,
    constants: Constants,
    effects: Floats,
    effect_variances: Floats,
    path: Floats,
) -> None:
    """Fills in a row of `path` for each of one area's dates, and learns its weekdays' `effects`."""
    own_noise, learnt_from = constants.first_noise**2, 0.0
    state, last_day = switching.begin(0.0, 1.0, constants), 0.0
    for row in range(len(reports)):
        report, p_strange = reports[row], 0.0
        if not report.begun:
            continue
        if is_daily:
            effect_variances[row % WEEK] += constants.weekday_shock**2
        if not math.isnan(report.value):
            # A report that covers several periods tells the level in the middle of them.
            day = (row - (report.span - 1) / 2) * step_days
            effect, effect_variance = noise.weekday_effect(effects, effect_variances, row, report.span)
            variance = own_noise + effect_variance + report.variance
            if report.begins:
                poisson_variance = 1 / (report.value * report.exposure)
                state = switching.begin(
                    math.log(report.value) - effect, variance + poisson_variance, constants
                )
            else:
                prediction = switching.predict(state, day - last_day, constants)
                level = min(max(prediction.calm.level, -LARGEST_LOG), LARGEST_LOG)
                expected = math.exp(level + effect)
                innovation, poisson_variance = noise.log_ratio(report.value, expected, report.exposure)
                variance += poisson_variance + (report.shortfall_variance if innovation < 0 else 0.0)
                state = switching.update(prediction, level + innovation, variance, constants)
                p_strange = state.p_strange

                precision = 1 / (prediction.calm.level_variance + variance)
                if is_daily:
                    trusted = precision * (1 - p_strange)
                    p_new = p_strange * constants.jump_chance / constants.fault_chance
                    noise.learn_weekdays(
                        effects, effect_variances, row, report.span, innovation, trusted, p_new
                    )
                learnt_from += 1
                own_noise = noise.learnt_noise(own_noise, innovation**2 * precision, learnt_from, constants)
                p_strange = math.copysign(p_strange, innovation)
            last_day = day
        belief, p_moving = collapse(state.moving, state.jumped, state.p_jumped), 1 - state.p_steady
        path[row, 0], path[row, 1] = belief.level, belief.level_variance
        path[row, 2], path[row, 3] = p_moving * belief.recent, belief.recent_variance
        path[row, 4] = p_moving * (belief.growth - belief.recent) / constants.recent_days
        path[row, 5], path[row, 6] = state.p_steady, p_strange
