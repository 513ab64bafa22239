"""Each date's seasonal factor, from the same time of earlier years."""

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import DAYS_PER_YEAR, WEEK, Calendar
from phasewatch.core.windows import lagged, row_numbers, window_mean
from phasewatch.methods.scan.constants import Constants


def seasonal_factors(
    values: Floats, unit: Floats, lends: Bools, calendar: Calendar, constants: Constants
) -> Floats:
    """Shaped like `values`, which are those of whole periods. The areas that lend share one season.

    An area's own season counts as far as it has the cases to show one. The factor is NaN in the first year.
    """

    def usual(near: Floats, year: Floats) -> Floats:
        factors = (near + constants.season_cases) / (year + constants.season_cases)
        return _median_of_years(factors.astype(np.float32), calendar, constants)

    near, year = (one / unit for one in _near_and_year(values.astype(np.float32), calendar, constants))
    is_lent = lends & ~np.isnan(near + year)
    totals = (np.where(is_lent.any(axis=1), one.sum(axis=1, where=is_lent), np.nan) for one in (near, year))
    shared = np.where(lends, usual(*totals)[:, None], np.nan)
    own, size = usual(near, year), np.nan_to_num(lagged(year, calendar.per_year))
    return np.where(
        np.isnan(own + shared),
        np.fmax(own, shared),
        shared + (own - shared) * size / (size + constants.own_season_cases),
    )


def _near_and_year(values: Floats, calendar: Calendar, constants: Constants) -> tuple[Floats, Floats]:
    """The sum of the weeks about each date, and the mean of as many weeks in the year about it.

    They look half a year ahead, and are used only a year later.
    """
    reach, half_year = calendar.rows(constants.season_weeks * WEEK) // 2, calendar.per_year // 2
    first, rows = np.isnan(values).argmin(axis=0), row_numbers(values)
    near = np.where(rows >= first, window_mean(values, reach, reach), np.nan)
    years = window_mean(values, 2 * half_year - 1, fewest=half_year)
    # The first half of an area's first year is set against the whole of that year.
    ends = np.minimum(np.maximum(rows + half_year, first + 2 * half_year - 1), len(values) - 1)
    year = np.take_along_axis(years, ends, axis=0)
    return (2 * reach + 1) * near, (2 * reach + 1) * year


def _median_of_years(factors: Floats, calendar: Calendar, constants: Constants) -> Floats:
    """A median passes over past outbreaks and the pandemic's years. It is NaN without a past year."""
    lags = [round(years * DAYS_PER_YEAR / calendar.days) for years in range(1, constants.past_years + 1)]
    lags = [lag for lag in lags if lag < len(factors)] or lags[:1]
    past = np.stack([lagged(factors, lag) for lag in lags], axis=-1)
    past.sort()
    # Missing values are sorted last.
    known = np.count_nonzero(~np.isnan(past), axis=-1, keepdims=True)
    low, high = (np.take_along_axis(past, place, axis=-1)[..., 0] for place in ((known - 1) // 2, known // 2))
    return np.sqrt(low * high)
