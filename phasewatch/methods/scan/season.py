"""Each date's seasonal factor, from the same time of earlier years."""

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import DAYS_PER_YEAR, WEEK, Calendar
from phasewatch.core.windows import lagged, ratio, window_mean
from phasewatch.methods.scan.constants import Constants


def seasonal_factors(cases: Floats, lends: Bools, calendar: Calendar, constants: Constants) -> Floats:
    """Shaped like `cases`, which are those of whole periods. The areas that lend share one season.

    An area's own season counts as far as it has the cases to show one. The factor is 1 in the first year.
    """
    reported = lends & ~np.isnan(cases)
    total, areas = np.sum(cases, axis=1, where=reported, keepdims=True), reported.sum(axis=1, keepdims=True)
    # An area that is late must not look like a fall in all of them.
    whole = ratio(total * lends.sum(axis=1, keepdims=True), areas, areas > 0)
    near, year = _near_and_year(whole, calendar, constants)
    shared = _median_of_years(
        (near + constants.season_cases) / (year + constants.season_cases), calendar, constants
    )
    shared = np.nan_to_num(shared, nan=1)

    near, year = _near_and_year(cases.astype(np.float32), calendar, constants)
    own = _median_of_years(
        (near + constants.season_cases) / (year + constants.season_cases), calendar, constants
    )
    size = np.nan_to_num(lagged(year, calendar.per_year))
    weight = np.where(lends, size / (size + constants.own_season_cases), 1) * ~np.isnan(own)
    return shared + weight * (np.nan_to_num(own) - shared)


def _near_and_year(cases: Floats, calendar: Calendar, constants: Constants) -> tuple[Floats, Floats]:
    """The cases in the weeks about each date, and the mean of as many weeks in the year about it.

    They look half a year ahead, and are used only a year later.
    """
    reach, half_year = calendar.rows(constants.season_weeks * WEEK) // 2, calendar.per_year // 2
    near = window_mean(cases, reach, reach)
    year = lagged(window_mean(cases, 2 * half_year - 1, fewest=half_year // 2), -half_year)
    return (2 * reach + 1) * near, (2 * reach + 1) * year


def _median_of_years(factors: Floats, calendar: Calendar, constants: Constants) -> Floats:
    """A median passes over past outbreaks and the pandemic's years. It is NaN without a past year."""
    lags = [round(years * DAYS_PER_YEAR / calendar.days) for years in range(1, constants.past_years + 1)]
    lags = [lag for lag in lags if lag < len(factors)] or lags[:1]
    past = np.sort(np.stack([lagged(factors, lag) for lag in lags], axis=-1))
    # Missing values are sorted last.
    known = np.count_nonzero(~np.isnan(past), axis=-1, keepdims=True)
    low, high = (np.take_along_axis(past, place, axis=-1)[..., 0] for place in ((known - 1) // 2, known // 2))
    return np.sqrt(low * high)
