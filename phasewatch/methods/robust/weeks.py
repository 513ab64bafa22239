"""The filter's results as the outlook takes them: on weeks that end with the last date."""

from dataclasses import replace

import numpy as np
import pandas as pd

from phasewatch.core.arrays import Floats
from phasewatch.core.cache import remembered
from phasewatch.core.calendar import WEEK
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import ratio
from phasewatch.methods.ceiling import as_odds, ceilings
from phasewatch.methods.nowcast import nowcast
from phasewatch.methods.outlook.distribution import WEEKS_AHEAD
from phasewatch.methods.outlook.weekly import Weekly
from phasewatch.methods.periods import periods_of, without_days
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.filtering import filtered
from phasewatch.methods.robust.observations import days_off, exposure


@remembered
def weekly(series: SeriesSet, pooling: bool, constants: Constants) -> Weekly:
    found, per_week = filtered(series, pooling, constants), series.calendar.per_span
    reports, path, periods = found.reports, found.path, periods_of(series)
    # A first week that began before the series did is left out.
    rows = np.arange(per_week - 1, len(series.dates))[::-per_week][::-1]
    # How many periods' values add up to a week's.
    summed = per_week if series.measure.is_count else 1
    variance = np.zeros(series.counts.shape)
    if late := nowcast(series):
        variance[-len(late.value) :] = late.variance
    # The filter's level is that of the last day, and the middle of the week lies some days before it.
    level = path.level[rows].astype(float) - path.growth[rows] * (per_week - 1) / 2
    whole, final = periods.whole[rows], periods.final[rows]
    values, tests, ceiling = (
        final,
        None if series.calendar.is_daily else series.tests,
        summed * ceilings(series),
    )
    if series.calendar.is_daily:
        others = without_days(series, np.abs(path.p_strange) > 0.5)[rows]
        values = np.where(np.isnan(others), final, others)
    return Weekly(
        rows=rows,
        dates=series.ends[rows],
        areas=series.areas,
        is_daily=series.calendar.is_daily,
        values=as_odds(values, ceiling, tests),
        ceiling=ceiling,
        unit=summed / per_week / (exposure(reports, series.tests)[rows] * series.covered[rows]),
        level=summed * periods.open_share[rows] * np.exp(level),
        level_sd=np.sqrt(path.level_variance[rows]),
        growth=WEEK * path.growth[rows],
        growth_sd=WEEK * np.sqrt(path.growth_variance[rows]),
        acceleration=WEEK**2 * path.acceleration[rows],
        p_steady=path.p_steady[rows],
        p_strange=np.zeros_like(level) if series.calendar.is_daily else path.p_strange[rows],
        pooled_growth=WEEK * found.combined.growth[rows],
        borrowed=found.combined.borrowed[rows],
        still_to_come=np.log(ratio(final, whole, (whole > 0) & (final > 0))),
        nowcast_sd=np.sqrt(variance[rows]),
        takes_part=found.takes_part[rows],
        is_called=~found.restart[rows],
        days_off=_weeks_off(
            series, series.calendar.span_starts(series.dates[rows[0]]), len(rows) + WEEKS_AHEAD, constants
        ),
    )


def only_comparable(series: SeriesSet, weeks: Weekly) -> Weekly:
    """Without the values that would mislead as a past season, or as a past high or low."""
    is_kept = series.is_comparable[weeks.rows, None]
    values, level = (np.where(is_kept, one, np.nan) for one in (weeks.values, weeks.level))
    return replace(weeks, values=values, level=level)


def _weeks_off(series: SeriesSet, first: pd.Timestamp, weeks: int, constants: Constants) -> Floats:
    starts = pd.date_range(first, periods=weeks, freq=f"{WEEK}D")
    return days_off(series, starts, starts[-1] + pd.Timedelta(days=WEEK - 1), constants)
