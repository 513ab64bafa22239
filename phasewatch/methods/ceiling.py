"""The scale on which a value that has a ceiling is modelled.

A value x under the ceiling C is taken as its odds, x / (1 − x/C). These are nearly x while it is small, and
have no upper limit, so no forecast of them can pass the ceiling. Without a ceiling they are x itself.
"""

import numpy as np

from phasewatch.core.arrays import Floats
from phasewatch.core.series import SeriesSet

# A value at the ceiling has infinite odds, so at least this share of the ceiling is taken to be left.
LEAST_HEADROOM = 0.005


def ceilings(series: SeriesSet) -> Floats:
    """By area, the most that one period can hold. No week has more cases than its area has people."""
    limits = np.full(len(series.areas), series.measure.ceiling)
    if series.people and (series.measure.is_count or series.measure.is_head_count):
        days_summed = series.calendar.per_span if series.measure.is_count else 1
        people = dict(series.people)
        limits = np.minimum(limits, [people.get(area, np.inf) / days_summed for area in series.areas])
    if np.isinf(limits).all():
        return limits
    # What has been passed is no ceiling, as when a population is given in thousands.
    return np.where((series.counts > limits).any(axis=0), np.inf, limits)


def headroom(values: Floats, ceiling: Floats | float, tests: Floats | None = None) -> Floats:
    """The share of the ceiling that is left. If every test was positive, half a test is taken to be left."""
    least = LEAST_HEADROOM if tests is None else np.fmax(0.5 / (tests + 1), LEAST_HEADROOM)
    return np.fmax(1 - values / ceiling, least)


def as_odds(values: Floats, ceiling: Floats | float, tests: Floats | None = None) -> Floats:
    """
    >>> as_odds(np.array([1.0, 50.0, 90.0]), 100).round(2).tolist()
    [1.01, 100.0, 900.0]
    """
    return values / headroom(values, ceiling, tests)


def headroom_at(odds: Floats, ceiling: Floats | float) -> Floats:
    """It is also the growth of the value for each unit of growth in its odds."""
    return 1 / (1 + odds / ceiling)


def from_odds(odds: Floats, ceiling: Floats | float) -> Floats:
    return odds * headroom_at(odds, ceiling)
