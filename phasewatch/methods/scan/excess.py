"""From a series to what was expected of each period, and to its signals."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.calendar import WEEK
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import lagged, rows_since, running
from phasewatch.methods.nowcast import final_coverage, nowcast
from phasewatch.methods.recursions import bllr_step
from phasewatch.methods.robust.constants import Constants as FilterConstants
from phasewatch.methods.robust.observations import days_off
from phasewatch.methods.scan.baseline import Baseline
from phasewatch.methods.scan.constants import THRESHOLDS, Constants
from phasewatch.methods.scan.evidence import against
from phasewatch.methods.scan.season import seasonal_factors
from phasewatch.methods.screening import screen

# So many spans must have been reported before anything is expected.
FEWEST_SPANS = 6
# A week is a holiday's if this share of it was off, and a long holiday's at the second.
HOLIDAY_SHARES = (0.1, 0.35)


@dataclass(frozen=True)
class Scan:
    """Arrays of shape (dates, areas), in the series' own unit, for what a period was to report.

    Attributes
    ----------
    expected, variance
        NaN while the history is too short.
    upper_limit
        A period above it is a signal by itself. Several that are high but below it can be one together.
    statistic
        BLLR's evidence of an excess, from 0 up. A `signal` is on where it has reached the `threshold`.
    """

    expected: Floats
    variance: Floats
    upper_limit: Floats
    statistic: Floats
    signal: Bools
    threshold: float


def scan(
    series: SeriesSet, sensitivity: str = "balanced", pooling: bool = True, constants: Constants = Constants()
) -> Scan:
    return _scan(series.alone, sensitivity, pooling, constants)


@remembered
def _scan(series: SeriesSet, sensitivity: str, pooling: bool, constants: Constants) -> Scan:
    reports, calendar = screen(series), series.calendar
    threshold = constants.threshold * THRESHOLDS[sensitivity]
    unit, reported = _unit(series, reports.values), ~np.isnan(reports.values)
    share = reports.spans * _share_reported(series)
    lends = ~series.is_total & pooling & (len(series.areas) > 1)
    # Other values are taken for counts of their smallest step, which may shrink as more of them are seen.
    season = seasonal_factors(reports.values / (share * unit), lends, calendar, constants)
    kinds = _kinds(series)
    is_ready = lagged(np.cumsum(reports.spans * reported, axis=0), 1, 0) >= FEWEST_SPANS * calendar.per_span
    is_silent = rows_since(reported) > calendar.longest_silence

    weeks, areas = calendar.days / WEEK, len(series.areas)
    baseline = Baseline(areas, int(kinds.max()) + 1, weeks, constants)
    # A week's rise is spread over its days, so a day's is smaller against the day's own noise.
    rises = np.array([[constants.small_rise], [constants.large_rise]]) / np.sqrt(calendar.per_span)
    least = constants.least_expected / calendar.per_span
    found = Scan(*np.empty((4, *reported.shape)), np.empty(reported.shape, bool), threshold)
    statistic = np.zeros(areas)
    for row, kind in enumerate(kinds.tolist()):
        cases = np.where(reported[row], reports.values[row] / unit[row], 0)
        exposure = share[row] * season[row] / unit[row]
        own = baseline.own(exposure, kind)
        expected = own * baseline.common(cases, own, lends[row] & reported[row] & is_ready[row])
        tested = np.maximum(expected, least)
        extra = baseline.extra_variance(tested)
        variance = tested + extra
        line = against(tested, extra, rises * np.sqrt(variance))
        statistic = bllr_step(statistic, line.at(cases) * (reported[row] & is_ready[row]), 0.0, threshold + constants.reserve)
        statistic[is_silent[row]] = 0
        signal = statistic >= threshold
        weight = reported[row] * np.where(signal, constants.learning_in_signal, 1)
        baseline.learn(cases, exposure, kind, expected, variance, weight)
        found.expected[row], found.variance[row], found.upper_limit[row] = (
            expected,
            variance,
            line.reaches(threshold),
        )
        found.statistic[row], found.signal[row] = statistic, signal

    scale = np.where(is_ready, unit, np.nan)
    found.expected[:], found.variance[:] = found.expected * scale, found.variance * scale**2
    limit = np.where(reports.counted, np.floor(found.upper_limit), found.upper_limit) * scale
    found.upper_limit[:] = np.minimum(limit, series.measure.ceiling)
    return found


def _unit(series: SeriesSet, values: Floats) -> Floats:
    """The value of one case: one positive test, or for a rate the smallest step that it has taken so far."""
    if series.measure.is_count or series.measure.is_head_count:
        return np.broadcast_to(1.0, values.shape)
    steps = np.fmin(
        *(np.where(size > 0, size, np.nan) for size in (values, np.abs(values - lagged(values, 1))))
    )
    unit = np.nan_to_num(running(np.fmin, steps), nan=1)
    return unit if series.tests is None else np.where(series.tests > 0, 100 / np.fmax(series.tests, 1), unit)


def _share_reported(series: SeriesSet) -> Floats:
    """Of a whole period of the mean length, once late reports are in."""
    share = final_coverage(series)
    if late := nowcast(series):
        share = share.copy()
        share[-len(late.completeness) :] *= late.completeness
    return share


def _kinds(series: SeriesSet) -> NDArray[np.intp]:
    """By date: 0 for an ordinary period, and a number for each other weekday and each length of holiday."""
    if series.calendar.is_monthly:
        return np.zeros(len(series.dates), np.intp)
    off = days_off(series, series.starts, series.ends[-1], FilterConstants()).mean(axis=1)
    if not series.calendar.is_daily:
        return np.searchsorted(HOLIDAY_SHARES, off)
    return np.where(off > 0.5, WEEK, (series.dates.day_of_week.to_numpy() - 2) % WEEK)
