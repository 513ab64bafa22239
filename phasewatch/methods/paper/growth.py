"""How fast a series is changing at its last date, with an interval."""

import numpy as np
from scipy.special import stdtrit

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import Period
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import ratio
from phasewatch.methods.estimate import Growth

FITTED_SPANS = {Period.DAY: 3, Period.WEEK: 4, Period.MONTH: 4}


def recent_growth(series: SeriesSet, repaired: Floats) -> Growth:
    """Quasi-Poisson regression of the last weeks on time, with a level for each weekday.

    The weekday levels are profiled out, which leaves one equation in the rate for Newton's method.
    """
    weeks, per_week = FITTED_SPANS[series.calendar.period], series.calendar.per_span
    recent: Floats = np.full((weeks * per_week, repaired.shape[1]), np.nan)
    recent[-len(repaired) :] = repaired[-len(recent) :] / series.covered[-len(recent) :]
    recent = recent.reshape(weeks, per_week, -1)
    used = recent >= 0
    counts = np.where(used, recent, 0.0)
    weekday_totals = counts.sum(axis=0)
    used &= weekday_totals > 0
    week = np.arange(weeks, dtype=float).reshape(-1, 1, 1)

    rate = np.zeros(repaired.shape[1])
    for _ in range(25):
        weights = np.exp(rate * week) * used
        shares = np.nan_to_num(ratio(weights, weights.sum(axis=0), used))
        fitted = shares * weekday_totals
        centred = week - (shares * week).sum(axis=0)
        information = (fitted * centred**2).sum(axis=(0, 1))
        change = ratio(((counts - fitted) * week).sum(axis=(0, 1)), information, information > 0)
        rate = rate + np.clip(np.nan_to_num(change), -0.5, 0.5)

    freedom = used.sum(axis=(0, 1)) - (weekday_totals > 0).sum(axis=0) - 1
    known = (freedom > 0) & (np.abs(change) < 1e-6)
    pearson = np.nansum(ratio((counts - fitted) ** 2, fitted, fitted > 0), axis=(0, 1))
    dispersion = ratio(pearson, freedom, known)
    if series.measure.is_count:
        dispersion = np.maximum(dispersion, 1.0)  # Counts are never steadier than Poisson.
    margin = stdtrit(np.maximum(freedom, 1), 0.975) * np.sqrt(ratio(dispersion, information, known))
    rate = np.where(known, rate, np.nan)
    days = series.calendar.span_days
    return Growth(rate / days, (rate - margin) / days, (rate + margin) / days)
