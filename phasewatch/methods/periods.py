"""The one account of each week or month, which forecasts, thresholds, sentences and charts all use."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import lagged, ratio, row_numbers, rows_since, window_sum
from phasewatch.methods.nowcast import final_coverage, nowcast
from phasewatch.methods.screening import Reports, screen


@dataclass(frozen=True)
class Periods:
    """Arrays of shape (dates, areas), for the span that ends with each date's period.

    A span is a month in monthly data, and otherwise a week. Seven daily counts make a week by their sum, and
    other daily values by their mean. A span without a report is NaN.

    Attributes
    ----------
    reported
        As published, less any negative correction.
    whole
        As if every site had reported on every day that it usually does, in a span of the mean length. Reports
        that are plainly faults, such as those of a stuck feed, are left out.
    final
        The same, once the late reports are in.
    open_share
        The share of a span's days that have a count of their own; 5/7 for counts on weekdays only.
    """

    reported: Floats
    whole: Floats
    final: Floats
    open_share: Floats

    def take(self, columns: NDArray[np.intp]) -> "Periods":
        if np.array_equal(columns, np.arange(self.whole.shape[1])):
            return self
        return Periods(*(values[:, columns] for values in vars(self).values()))


def periods_of(series: SeriesSet) -> Periods:
    """Late reports are learnt from all areas together, so `series` should hold them all."""
    return _periods(series.alone)


@remembered
def _periods(series: SeriesSet) -> Periods:
    reports = screen(series)
    spans = _with_closed_days(series, reports)
    whole = _by_span(series, series.as_if_whole(reports.values), spans)
    final = _final(series, reports, reports.values.copy(), spans) if nowcast(series) else whole
    open_share = np.broadcast_to(1.0, whole.shape)
    if _adds_up_days(series):
        own, with_closed = (_days_covered(reports.values, one, series) for one in (reports.spans, spans))
        open_share = np.nan_to_num(ratio(own, with_closed, with_closed > 0), nan=1)
    return Periods(_as_reported(series), whole, final, open_share)


def without_days(series: SeriesSet, left_out: Bools) -> Floats:
    """The final spans of a daily series, with its other days standing in for some."""
    reports = screen(series.alone)
    return _final(
        series, reports, np.where(left_out, np.nan, reports.values), _with_closed_days(series, reports)
    )


def _final(series: SeriesSet, reports: Reports, values: Floats, spans: NDArray[np.int16]) -> Floats:
    """`values` are overwritten."""
    if late := nowcast(series):
        newest = slice(-len(late.value), None)
        # A fraction of a case would lift an empty week over every other empty week.
        expected = np.where(reports.counted[newest], late.value.round(), late.value)
        np.copyto(values[newest], expected, where=~np.isnan(expected + values[newest]))
    return _by_span(series, values / final_coverage(series), spans)


def mean_per_period(series: SeriesSet, values: Floats, spans: NDArray[np.int16]) -> Floats:
    """The reports in the span to each date, over the periods that they cover."""
    covered = _days_covered(values, spans, series)
    return ratio(window_sum(np.fmax(values, 0), series.calendar.per_span - 1), covered, covered > 0)


def _adds_up_days(series: SeriesSet) -> bool:
    return series.calendar.is_daily and series.measure.is_count


def _days_covered(values: Floats, spans: NDArray[np.int16], series: SeriesSet) -> NDArray[np.int16]:
    return window_sum(spans * ~np.isnan(values), series.calendar.per_span - 1)


def _by_span(series: SeriesSet, values: Floats, spans: NDArray[np.int16]) -> Floats:
    if not series.calendar.is_daily:
        return values / spans
    week = series.calendar.per_span
    if series.measure.is_count:
        # Multiplying first keeps a week that has all its days exactly their sum.
        return np.where(
            row_numbers(values) >= week - 1, mean_per_period(series, week * values, spans), np.nan
        )
    mean = mean_per_period(series, values, spans)
    if series.tests is None:
        return mean
    # A day's positivity counts by its tests, so that one swab on a Sunday does not make the week.
    tests = window_sum(np.where(np.isnan(values), 0, series.tests), week - 1)
    positives = window_sum(np.nan_to_num(values * series.tests), week - 1)
    return np.where(tests > 0, ratio(positives, tests, tests > 0), mean)


def _as_reported(series: SeriesSet) -> Floats:
    values = np.where(series.counts >= 0, series.counts, np.nan)
    if not _adds_up_days(series):
        return _by_span(series, values, np.ones(values.shape, np.int16))
    week = series.calendar.per_span
    has_report = (window_sum(values >= 0, week - 1) > 0) & (row_numbers(values) >= week - 1)
    return np.where(has_report, window_sum(np.nan_to_num(values), week - 1), np.nan)


def _with_closed_days(series: SeriesSet, reports: Reports) -> NDArray[np.int16]:
    """How many days each count stands for, with the days just before it on which none is ever given.

    Such a day's cases are counted on the next one or not at all. Either way, the week lacks nothing.
    """
    if not _adds_up_days(series):
        return reports.spans
    absent, week = np.isnan(series.counts), series.calendar.per_span
    is_closed: Bools = absent & lagged(absent, week, True)
    closed_before = lagged(rows_since(~is_closed), 1, 0)
    # A whole week without a report is a gap, and no habit.
    return np.maximum(reports.spans, np.where(closed_before < week, closed_before + 1, 1), dtype=np.int16)
