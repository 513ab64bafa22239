"""The filter's results as the outlook takes them: on weeks that end with the last date."""

import numpy as np
import pandas as pd

from phasewatch.core.arrays import Floats
from phasewatch.core.cache import remembered
from phasewatch.core.calendar import WEEK
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import ratio, window_sum
from phasewatch.methods.nowcast import nowcast
from phasewatch.methods.outlook.distribution import WEEKS_AHEAD
from phasewatch.methods.outlook.weekly import Weekly
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.filtering import filtered
from phasewatch.methods.robust.observations import days_off, exposure


@remembered
def weekly(series: SeriesSet, pooling: bool, constants: Constants) -> Weekly:
    found, periods = filtered(series, pooling, constants), series.calendar.per_span
    reports, path = found.reports, found.path
    # A first week that began before the series did is left out.
    rows = np.arange(periods - 1, len(series.dates))[::-periods][::-1]
    # How many periods' values add up to a week's.
    summed = 1 if not series.measure.is_count else periods
    completeness, variance = np.ones(series.counts.shape), np.zeros(series.counts.shape)
    if late := nowcast(series):
        completeness[-len(late.value) :], variance[-len(late.value) :] = late.completeness, late.variance

    def mean(values: Floats) -> Floats:
        return mean_of_week(values, reports.spans, periods)[rows]

    # The filter's level is that of the last day, and the middle of the week lies some days before it.
    level = path.level[rows] - path.growth[rows] * (periods - 1) / 2
    reported, values = mean(reports.values), mean(reports.values / completeness)
    return Weekly(
        rows=rows,
        dates=series.dates[rows],
        areas=series.areas,
        is_daily=periods > 1,
        values=summed * values,
        unit=summed / periods / exposure(series, reports)[rows],
        level=summed * np.exp(level),
        level_sd=np.sqrt(path.level_variance[rows]),
        growth=WEEK * path.growth[rows],
        growth_sd=WEEK * np.sqrt(path.growth_variance[rows]),
        acceleration=WEEK**2 * path.acceleration[rows],
        p_steady=path.p_steady[rows],
        p_strange=path.p_strange[rows] if periods == 1 else np.zeros_like(path.p_strange[rows]),
        pooled_growth=WEEK * found.combined.growth[rows],
        borrowed=found.combined.borrowed[rows],
        still_to_come=np.log(ratio(values, reported, reported > 0)),
        nowcast_sd=np.sqrt(variance[rows]),
        takes_part=found.takes_part[rows],
        is_called=~found.restart[rows],
        days_off=_weeks_off(series, series.dates[rows[0]], len(rows) + WEEKS_AHEAD, constants),
    )


def mean_of_week(values: Floats, spans: np.ndarray, periods: int) -> Floats:
    """The last seven days' reports, over the periods that they cover."""
    covered = window_sum(spans * ~np.isnan(values), periods - 1)
    return ratio(window_sum(np.nan_to_num(values), periods - 1), covered, covered > 0)


def _weeks_off(series: SeriesSet, first: pd.Timestamp, weeks: int, constants: Constants) -> Floats:
    dates = pd.date_range(first, periods=weeks, freq=f"{WEEK}D")
    return days_off(series, dates, WEEK, constants)
