"""What can be said of each area's season. It needs a second model, so it is worked out only on demand."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from phasewatch.analysis.activity import Season, activity
from phasewatch.analysis.assessment.assess import MEDIAN_AND_90
from phasewatch.analysis.assessment.record import NEGLIGIBLE_LATE_SHARE, Assessment, Expectation, Interval
from phasewatch.analysis.forecast import Forecast, can_forecast, forecast_of
from phasewatch.analysis.peak import PeakForecast, peak_forecast
from phasewatch.analysis.quantiles import holds_whole_counts, rounded
from phasewatch.analysis.run import Run
from phasewatch.analysis.season_totals import PAST_SEASONS, season_totals
from phasewatch.core import checks
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered

# Without yearly seasons, a wave is at least so many times as high as the quiet weeks.
LEAST_WAVE, QUIET_SHARE = 2, 0.1
# A week must resemble the one before by this correlation, or by so many of its standard errors.
CLEAR_CORRELATION, STANDARD_ERRORS = 0.5, 4


class Dates(NamedTuple):
    middle: date
    low: date
    high: date


@dataclass(frozen=True)
class Peak:
    """The season's highest week. A date is a week's last day.

    Attributes
    ----------
    week, height
        Medians with 90% intervals. Where they fall on the highest week so far, the height is its report,
        unless that week `is_filling_in` with late reports.
    highest_on, reported
        That week, and what has been reported for it.
    counted_from
        The season's first day, if the area has no yearly seasons that would make it plain.
    """

    chance_passed: float
    week: Dates
    height: Interval
    highest_on: date
    reported: float
    is_filling_in: bool
    counted_from: date | None


@dataclass(frozen=True)
class SeasonSummary:
    """By the run's areas. Monthly data have no rows.

    Attributes
    ----------
    peaks
        None without a forecast, without waves, or before the season's first report.
    totals
        Shape (seasons ago, areas).
    chance_above
        That a week still to come exceeds the value `above`, if one was asked about.
    """

    forecast: Forecast
    peaks: list[Peak | None]
    totals: Floats
    above: float | None
    chance_above: Floats

    @property
    def without_peak(self) -> list[str]:
        """The areas that have a forecast, and yet no peak."""
        return [self.forecast.run.series.areas[one] for one in self.forecast.columns if not self.peaks[one]]


def season_summary(run: Run, above: float | None = None) -> SeasonSummary:
    above = checks.optional_number("The value to exceed", above, 0, run.series.measure.ceiling)
    forecast = forecast_of(run)
    if not can_forecast(run.series):
        return SeasonSummary(forecast, [], np.empty((1 + PAST_SEASONS, 0)), above, np.empty(0))
    model, has_forecast = peak_forecast(run), np.isin(range(len(run.series.areas)), forecast.columns)
    chances = np.where(has_forecast, np.nan if above is None else model.chance_above(above), np.nan)
    peaks = _peaks(model, has_forecast & has_waves(run))
    return SeasonSummary(forecast, peaks, season_totals(run, model.so_far.first), above, chances)


def peak_of(run: Run, assessment: Assessment) -> Peak | None:
    """As in the summary, for an assessment that has an outlook."""
    if not isinstance(assessment.outlook, Expectation):
        return None
    return _peaks_for(_AnyMethod(run))[run.series.areas.index(assessment.area)]


@dataclass(frozen=True)
class _AnyMethod:
    """A run's peaks do not depend on the detector's settings, so a slider need not work them out again."""

    run: Run

    @property
    def fingerprint(self) -> tuple[object, ...]:
        return self.run.whole.fingerprint, self.run.settings.pooling, self.run.series.areas


@remembered
def _peaks_for(asked: _AnyMethod) -> list[Peak | None]:
    wanted = has_waves(asked.run)
    return _peaks(peak_forecast(asked.run), wanted) if wanted.any() else [None] * len(wanted)


def has_waves(run: Run) -> Bools:
    """By area, whether it rises and falls by more than noise: with the seasons, or else by a large factor.

    A flat series has a highest week too, but that is no peak.
    """
    weeks = np.ma.masked_invalid(run.standing.values[:: -run.series.calendar.per_span])
    # Square roots give small counts and large ones the same noise.
    roots = np.ma.sqrt(weeks)
    correlation = 1 - (np.ma.diff(roots, axis=0) ** 2).mean(axis=0) / (2 * roots.var(axis=0))
    by_chance = STANDARD_ERRORS / np.sqrt(np.maximum(weeks.count(axis=0), 1))
    persists = np.ma.filled(correlation > np.minimum(CLEAR_CORRELATION, by_chance), False)
    place = (QUIET_SHARE * weeks.count(axis=0)).astype(int)
    quiet = np.sort(weeks.filled(np.inf), axis=0)[place, np.arange(len(place))]
    is_seasonal = np.array([isinstance(one, Season) for one in activity(run.series).seasons])
    return persists & (is_seasonal | (weeks.filled(0).max(axis=0) >= LEAST_WAVE * quiet))


def _peaks(model: PeakForecast, wanted: Bools) -> list[Peak | None]:
    run, so_far = model.run, model.so_far
    series, highest = run.series, (so_far.highest_row, np.arange(len(wanted)))
    reported, passed = run.periods.reported[highest], model.chance_passed
    is_filling_in = so_far.highest > (1 + NEGLIGIBLE_LATE_SHARE) * run.periods.whole[highest]

    quantiles = model.quantiles(MEDIAN_AND_90)
    is_report = (quantiles <= so_far.highest[:, None]) & ~is_filling_in[:, None]
    forecasts = rounded(quantiles[:, None], holds_whole_counts(series))[:, 0]
    heights = np.where(is_report, reported[:, None], np.fmax(forecasts, reported[:, None]))

    chances = model.chances_by_date()
    by_then = chances.to_numpy().cumsum(axis=1)
    weeks = chances.columns.date[(by_then[:, None] >= np.array(MEDIAN_AND_90)[:, None]).argmax(axis=-1)]
    seasons = activity(series).seasons

    def peak(column: int) -> Peak:
        first = series.starts[max(so_far.first[column], 0)].date()
        return Peak(
            chance_passed=float(passed[column]),
            week=Dates(*weeks[column]),
            height=Interval(*heights[column].tolist()),
            highest_on=series.ends[so_far.highest_row[column]].date(),
            reported=float(reported[column]),
            is_filling_in=bool(is_filling_in[column]),
            counted_from=None if isinstance(seasons[column], Season) else first,
        )

    return [peak(column) if is_given else None for column, is_given in enumerate(wanted & ~np.isnan(passed))]
