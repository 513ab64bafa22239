"""Screened reports as the filter takes them: a value per period, and all that is known of its noise."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.holidays import christmas, public_holidays
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import lagged, running, window_sum
from phasewatch.methods.ceiling import ceilings, headroom
from phasewatch.methods.nowcast import final_coverage, nowcast
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.screening import Reports

# The noise of rolling sums is measured over this many days.
DAYS_OF_NOISE = 28
# That of a mean of sites is measured over this many periods.
PERIODS_OF_NOISE = 26
# Records of this type, with shape (areas, dates).
Observations = NDArray[np.void]
OBSERVATION = np.dtype(
    [
        ("value", float),  # for each period that it covers, once late reports are in; NaN without a report
        ("exposure", float),  # the events behind one unit of the value; infinite if it is no count
        ("variance", float),  # on the log scale, from uneven batches and late reports
        ("shortfall_variance", float),  # more of it, if the value is lower than expected
        ("span", np.int16),
        ("begins", bool),
        ("begun", bool),
    ],
    align=True,
)


def observer(series: SeriesSet, reports: Reports, constants: Constants) -> Callable[[slice], Observations]:
    """Gives the observations of some of the areas. Those of thousands at once would fill the memory."""
    off, late = days_off(series, series.starts, series.ends[-1], constants), nowcast(series)
    coverage, limits = final_coverage(series), ceilings(series)

    def observe(areas: slice) -> Observations:
        own, tests = reports.of(areas), None if series.tests is None else series.tests[:, areas]
        observations = np.empty(own.values.shape[::-1], OBSERVATION)
        by_date, covered = observations.T, own.spans * coverage[:, areas]
        by_date["value"] = own.values / covered
        by_date["exposure"] = exposure(own, tests) * covered
        by_date["variance"] = constants.batch_noise**2 * _off_schedule(series, own)
        if series.measure.window_days > 1:
            by_date["variance"] += _variance_of_one_day(own.values, series.measure.window_days)
        if series.coverage is not None and series.measure.is_mean_of_sites:
            by_date["variance"] += _variance_of_missing_sites(own.values, series.coverage[:, areas])
        # A holiday can explain a shortfall, but never an excess.
        by_date["shortfall_variance"] = (constants.holiday_noise * off[:, areas]) ** 2
        by_date["span"], by_date["begins"], by_date["begun"] = own.spans, own.begins, own.begun
        if late:
            newest, completeness = by_date[-len(late.completeness) :], late.completeness[:, areas]
            newest["value"] /= completeness
            newest["exposure"] *= completeness
            # The learnt noise already allows for the small revisions of a period that is nearly complete.
            newest["variance"] += late.variance[:, areas] * np.maximum(1 - completeness, 0)
        if np.isfinite(limits[areas]).any():
            left = headroom(by_date["value"], limits[areas], tests)
            # The variance of the odds' logarithm is then the binomial one.
            by_date["value"] /= left
            by_date["exposure"] *= left**2
        return observations

    return observe


def days_off(series: SeriesSet, starts: pd.DatetimeIndex, last: pd.Timestamp, constants: Constants) -> Floats:
    """The share that is a holiday of each of some periods, which begin on `starts` and go on to `last`."""
    if not series.measure.dips_on_holidays:
        return np.zeros((len(starts), len(series.areas)))
    days = pd.date_range(starts[0], last)
    public = public_holidays(days, series.areas, series.country)
    off = np.maximum(public, constants.christmas_share * christmas(days), dtype=np.float32)
    if len(days) == len(starts):
        return off
    firsts = (starts - starts[0]).days.to_numpy()
    return np.add.reduceat(off, firsts) / np.diff(firsts, append=len(days)).astype(np.float32)[:, None]


def exposure(reports: Reports, tests: Floats | None) -> Floats:
    """The events behind one unit of each period's value; infinite if it is no count."""
    events = np.where(reports.counted, 1.0, np.inf)
    if (below_detection := (reports.values == 0) & ~reports.counted).any():
        # Such a zero says only that the value is under the smallest that has been reported.
        smallest = running(np.fmin, np.where(reports.values > 0, reports.values, np.nan))
        events[below_detection] = 1 / smallest[below_detection]
    return events if tests is None else np.where(tests > 0, tests / 100, events)


def _variance_of_one_day(rolling: Floats, window: int) -> Floats:
    """On the log scale. Rolling sums look smooth, but each adds only one day's evidence to the one before.

    The second difference of such a sum holds four days' noise, each divided by the window.
    """
    return window**2 / 4 * _mean_squared_second_difference(rolling, DAYS_OF_NOISE)


def _variance_of_missing_sites(means: Floats, coverage: Floats) -> Floats:
    """On the log scale. A mean of half the sites has twice the usual variance, which the filter has already.

    A second difference holds six times the variance of one value.
    """
    usual = _mean_squared_second_difference(means, PERIODS_OF_NOISE) / 6
    return usual * (1 / np.nan_to_num(coverage, nan=1) - 1)


def _mean_squared_second_difference(values: Floats, before: int) -> Floats:
    """Of the logarithms, over each row and those `before` it."""
    logs = np.log(np.where(values > 0, values, np.nan))
    squares = (logs - 2 * lagged(logs, 1) + lagged(logs, 2)) ** 2
    return window_sum(np.nan_to_num(squares), before) / np.maximum(window_sum(~np.isnan(squares), before), 1)


def _off_schedule(series: SeriesSet, reports: Reports) -> Bools:
    """Reports of a series that has lately come in batches, and not as it did on that day a week before.

    Such a batch may hold only a part of the backlog.
    """
    week = series.calendar.per_span
    covered = np.where(np.isnan(reports.values), 0, reports.spans)
    in_batches = window_sum(reports.spans > 1, week) > 0
    return in_batches & (covered != lagged(covered, week, 0))
