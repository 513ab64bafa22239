"""What the forecast hubs ask for beyond the next four weeks, by the definitions of CDC's FluSight."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
from scipy.special import ndtri

from phasewatch.analysis.forecast import Forecast, outlook_for
from phasewatch.analysis.late_reports import nowcast_columns
from phasewatch.analysis.peak import peak_forecast, season_so_far
from phasewatch.analysis.quantiles import INTERVALS, LEVELS, MEDIAN, holds_whole_counts, rounded
from phasewatch.core.arrays import Floats

CHANGES = ("large_decrease", "decrease", "stable", "increase", "large_increase")
# By horizon, the change in admissions per 100,000 people that is no longer stable, and the one that is large.
RATE_CHANGES = np.array([[0.3, 1.7], [0.5, 3.0], [0.7, 4.0], [1.0, 5.0]])
# A change by fewer admissions is stable, however small the state.
LEAST_CHANGE = 10
# The peak's weeks are the Saturdays up to the end of May. These seasons opened late, and had fewer of them.
PEAK_WEEKS, LATE_OPENINGS = 34, {2024: date(2024, 11, 23), 2025: date(2025, 11, 22)}
OCTOBER = 10
DECIMALS = 6


def last_week(forecast: Forecast) -> Floats:
    """Shape (the forecast's areas, levels): the last week once it is complete; NaN if it has no report.

    Each side is normal, and passes through that end of the nowcast's 90% interval.
    """
    run, series = forecast.run, forecast.run.series
    week = slice(-series.calendar.per_span, None)
    weight = 1 if series.measure.is_count else 1 / series.calendar.per_span
    middle, low, high = (
        (run.periods.reported[-1] + weight * np.nansum(final[week] - series.counts[week], axis=0))[:, None]
        for final in nowcast_columns(run).values()
    )
    reach = ndtri(LEVELS) / ndtri(LEVELS[INTERVALS[90][1]])
    values = middle + reach * np.abs(np.where(reach < 0, low, high) - middle)
    possible = np.clip(values, 0, series.measure.ceiling)
    return rounded(possible[:, None], holds_whole_counts(series))[forecast.columns, 0]


def rate_changes(forecast: Forecast, people: Floats) -> Floats:
    """Shape (the forecast's areas, horizons, `CHANGES`); NaN without the population or the last week."""
    outlook, columns = outlook_for(forecast.run), forecast.run.columns[forecast.columns]
    baseline = last_week(forecast)[:, MEDIAN, None]
    least = np.maximum(np.ceil(people[:, None, None] * RATE_CHANGES / 100_000), LEAST_CHANGE)
    # Admissions are whole, so the border between two classes lies half-way between two numbers.
    small, large = np.moveaxis(least - 0.5, -1, 0)

    def chances_above(change: Floats) -> Floats:
        values = np.full((*outlook.offset.shape, len(RATE_CHANGES)), np.nan)
        values[-1, columns] = baseline + change
        return outlook.chances_above(values)[-1, columns]

    above = np.stack([chances_above(change) for change in (-large, -small, small, large)], axis=-1)
    return _adding_to_one(-np.diff(above, prepend=1, append=0))


def peak_weeks(reference: pd.Timestamp) -> pd.DatetimeIndex:
    """The weeks in which the peak of that date's season may lie. There are none from June to September."""
    year = reference.year - (reference.month < OCTOBER)
    weeks = pd.date_range(end=date(year + 1, 5, 31), periods=PEAK_WEEKS, freq="W-SAT")
    return weeks[(weeks.date >= LATE_OPENINGS.get(year, date.min)) & (reference <= weeks[-1])]


def peak_within(forecast: Forecast, weeks: pd.DatetimeIndex) -> tuple[Floats, Floats]:
    """For the forecast's areas: the quantiles of the highest of these weeks, and the chance of each."""
    run, own = forecast.run, season_so_far(forecast.run)
    values = np.where(run.series.ends.isin(weeks)[:, None], np.nan_to_num(run.standing.values, nan=-1), -1)
    has_begun = values.max(axis=0) >= 0
    so_far = replace(
        own,
        highest=np.where(has_begun, values.max(axis=0), own.highest),
        highest_row=np.where(has_begun, values.argmax(axis=0), own.highest_row),
    )
    model = peak_forecast(run, so_far)
    by_date = model.chances_by_date()
    chances = by_date.reindex(columns=weeks, fill_value=0).to_numpy(copy=True)
    # After an earlier peak, the first of the weeks is the highest. A later one tells nothing about them.
    chances[:, 0] += by_date.to_numpy()[:, by_date.columns < weeks[0]].sum(axis=1)
    heights = rounded(model.quantiles(LEVELS)[:, None], holds_whole_counts(run.series))[:, 0]
    return heights[forecast.columns], _adding_to_one(chances[forecast.columns])


def _adding_to_one(weights: Floats) -> Floats:
    """Along the last axis. Rounding the running total, and not each chance, keeps their sum."""
    running = np.maximum(weights, 0).cumsum(axis=-1)
    shares = running / np.where(running[..., -1:] > 0, running[..., -1:], np.nan)
    return np.diff(shares.round(DECIMALS), prepend=0).round(DECIMALS)
