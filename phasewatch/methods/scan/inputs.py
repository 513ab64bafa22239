"""A series as the scan takes it: in cases, whatever its unit, and a span at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import WEEK
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import lagged, rows_since, running, window_sum
from phasewatch.methods.notes import Note, has
from phasewatch.methods.nowcast import final_coverage, nowcast
from phasewatch.methods.robust.constants import Constants as FilterConstants
from phasewatch.methods.robust.observations import days_off
from phasewatch.methods.scan.baseline import Span
from phasewatch.methods.scan.constants import Constants
from phasewatch.methods.scan.season import seasonal_factors
from phasewatch.methods.screening import screen

# So many spans must have been reported before anything is expected.
FEWEST_SPANS = 6
# A week is a holiday's if this share of it was off, and a long holiday's at the second.
HOLIDAY_SHARES = (0.1, 0.35)
# A value that has never been zero is taken for so many cases, which leaves it next to no Poisson noise.
MANY_CASES = 1e4
# A zero is believed, even beside an outbreak, where the last quarter of a year held so many.
USUAL_ZEROS, QUARTER_DAYS = 2, 91


class Inputs(NamedTuple):
    """For all dates. `is_whole` marks counts in whole numbers."""

    periods: Span
    is_ready: Bools
    is_silent: Bools
    is_whole: Bools


def inputs_for(series: SeriesSet, pooling: bool, constants: Constants) -> Inputs:
    reports, calendar = screen(series), series.calendar
    zeros = window_sum(series.counts == 0, calendar.rows(QUARTER_DAYS))
    is_true_zero = has(reports.notes, Note.MISSED) & (zeros >= USUAL_ZEROS) & (not calendar.is_daily)
    values = np.where(series.is_comparable[:, None], np.where(is_true_zero, 0, reports.values), np.nan)
    unit, is_reported = _unit(series, values), ~np.isnan(values)
    share = reports.spans * _share_reported(series)
    lends = ~series.is_total & pooling & (len(series.areas) > 1)
    season = seasonal_factors(values / share, unit, lends, calendar, constants)
    seen = lagged(running(np.add, (reports.spans * is_reported).astype(np.int32)), 1, 0)
    is_ready = (seen >= FEWEST_SPANS * calendar.per_span) & series.is_comparable[:, None]
    periods = Span(
        cases=np.where(is_reported, values / unit, 0),
        unit=unit,
        exposure=share * np.nan_to_num(season, nan=1),
        has_season=~np.isnan(season),
        kinds=_kinds(series),
        is_reported=is_reported,
        is_judged=is_reported & is_ready,
        lends=lends,
    )
    is_silent = rows_since(is_reported) > calendar.longest_silence
    return Inputs(periods, is_ready, is_silent, reports.counted)


def _unit(series: SeriesSet, values: Floats) -> Floats:
    """One positive test, or for a rate that has been zero the least that it has been above that."""
    if series.measure.is_count or series.measure.is_head_count:
        return np.ones((len(values), 1))
    least = running(np.fmin, np.where(values > 0, values, np.nan))
    unit = np.nan_to_num(np.where(running(np.logical_or, values == 0), least, least / MANY_CASES), nan=1)
    return unit if series.tests is None else np.where(series.tests > 0, 100 / np.fmax(series.tests, 1), unit)


def _share_reported(series: SeriesSet) -> Floats:
    """Of a whole period of the mean length, once late reports are in."""
    share = final_coverage(series)
    if late := nowcast(series):
        share = share.copy()
        share[-len(late.completeness) :] *= late.completeness
    return share


def _kinds(series: SeriesSet) -> NDArray[np.intp]:
    if series.calendar.is_monthly:
        return np.zeros(len(series.dates), np.intp)
    off = days_off(series, series.starts, series.ends[-1], FilterConstants()).mean(axis=1)
    if not series.calendar.is_daily:
        return np.searchsorted(HOLIDAY_SHARES, off)
    # Wednesday is the ordinary day.
    return np.where(off > 0.5, WEEK, (series.dates.day_of_week.to_numpy() - 2) % WEEK)
