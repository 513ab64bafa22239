"""How high a series is, against its own past. Each date is judged by the seasons before its own.

Thresholds come from whole spans, and levels and crossings are judged once late reports are in. A peak is
given as it was reported.
"""

from dataclasses import dataclass
from datetime import date
from enum import Enum, StrEnum, auto

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.analysis.run import Run
from phasewatch.analysis.seasons import FEWEST_SEASONS, coincide, past_seasons, season_start, thresholds
from phasewatch.analysis.standing import Standing, ranks, with_enough_tests
from phasewatch.core.arrays import Floats
from phasewatch.core.cache import remembered
from phasewatch.core.calendar import DAYS_PER_YEAR
from phasewatch.core.series import SeriesSet
from phasewatch.core.texts import Texts, texts_at
from phasewatch.methods.periods import periods_of


class Level(StrEnum):
    """From the lowest, with the codes that tables give."""

    BASELINE = "baseline"
    LOW = "low"
    MEDIUM = "medium"
    HIGH = "high"
    VERY_HIGH = "very-high"


LEVELS = tuple(level.value for level in Level)
THRESHOLDS = ("epidemic", *LEVELS[2:])
NO_LEVEL = len(LEVELS)


class NoLevel(Enum):
    """Why an area has no level of activity."""

    SHORT = auto()
    FEW_EPIDEMICS = auto()
    NO_RHYTHM = auto()
    COINCIDE = auto()
    FEW_TESTS = auto()
    SILENT = auto()


@dataclass(frozen=True, slots=True)
class ActivityStatus:
    """How high one area is on the last date. A date is the last day of its period.

    Attributes
    ----------
    level
        Or why there is none.
    share_lower
        The share of the earlier spans that were lower than the latest.
    thresholds
        In the order of `THRESHOLDS`; none without a season.
    crossed_on
        When the rise to the season's `peak` passed the epidemic threshold.
    """

    level: Level | NoLevel
    share_lower: float | None = None
    thresholds: tuple[float, ...] = ()
    peak: float | None = None
    peak_on: date | None = None
    crossed_on: date | None = None


@dataclass(frozen=True)
class Season:
    """An area's season from the row `first`, its thresholds, and the earlier seasons, as dates and values."""

    first: int
    thresholds: Floats
    earlier: list[tuple[np.ndarray, Floats]]

    def levels(self, values: Floats) -> NDArray[np.intp]:
        """Places in `LEVELS`, or `NO_LEVEL`."""
        unjudged = np.isnan(values) | coincide(self.thresholds)
        return np.where(unjudged, NO_LEVEL, np.searchsorted(self.thresholds, values))


@dataclass(frozen=True)
class Activity:
    """`values` are those of the whole span to each date. `seasons` is each area's last, or why not."""

    values: Floats
    seasons: list[Season | NoLevel]


@remembered
def activity(series: SeriesSet) -> Activity:
    values = with_enough_tests(series, periods_of(series).whole)
    return Activity(values, _seasons_on(series, values, len(values) - 1))


def activity_by_date(run: Run) -> NDArray[np.intp]:
    """Shape (dates, areas): places in `LEVELS`, or `NO_LEVEL`."""
    series = run.series
    values, standing = activity(series).values, run.standing.current
    places, year = np.full(series.counts.shape, NO_LEVEL), series.calendar.per_year
    # Within a year of the data, the start of the seasons is fixed, so at most two seasons meet.
    for first in range(FEWEST_SEASONS * year - 1, len(places), year):
        stop = min(first + year, len(places))
        before, after = (
            [found if isinstance(found, Season) else None for found in _seasons_on(series, values, row)]
            for row in (first, stop - 1)
        )
        for column, (old, new) in enumerate(zip(before, after, strict=True)):
            change = max(new.first if new else old.first + year if old else first, first)
            for season, rows in ((old, slice(first, min(change, stop))), (new, slice(change, stop))):
                if season:
                    places[rows, column] = season.levels(standing[rows, column])
    return places


def activity_words(places: NDArray[np.intp]) -> Texts:
    return texts_at([*LEVELS, ""], places)


def activity_status(run: Run) -> list[ActivityStatus]:
    """By area."""
    found, judged, ends = activity(run.series), run.standing, run.series.ends.date
    reported = with_enough_tests(run.series, run.periods.reported)
    shares = [None if np.isnan(share) else share for share in ranks(judged).share_lower.tolist()]

    def status(column: int, season: Season | NoLevel) -> ActivityStatus:
        if isinstance(season, NoLevel):
            return ActivityStatus(season, shares[column])
        level, limits = _level(season, judged, column), tuple(season.thresholds.tolist())
        if np.isnan(so_far := reported[season.first :, column]).all():
            return ActivityStatus(level, shares[column], limits)
        highest, crossing = int(np.nanargmax(so_far)), _crossing(season, judged.values[:, column])
        return ActivityStatus(
            level,
            shares[column],
            limits,
            peak=float(so_far[highest]),
            peak_on=ends[season.first + highest],
            crossed_on=None if crossing is None else ends[crossing],
        )

    return [status(column, season) for column, season in enumerate(found.seasons)]


def _crossing(season: Season, values: Floats) -> int | None:
    """The row of the crossing that led to the season's peak, and not of a stray week out of season."""
    so_far, threshold = values[season.first :], season.thresholds[0]
    if np.isnan(so_far).all():
        return None
    rise = so_far[: np.nanargmax(so_far) + 1]
    if rise[-1] <= threshold or coincide(season.thresholds):
        return None
    after_baseline = np.flatnonzero(rise <= threshold).max(initial=-1) + 1
    return int(season.first + after_baseline + np.isnan(rise[after_baseline:]).argmin())


def _level(season: Season, spans: Standing, column: int) -> Level | NoLevel:
    """A reason that lasts comes before one that is only this week's."""
    if coincide(season.thresholds):
        return NoLevel.COINCIDE
    if spans.too_few_tests[-1, column]:
        return NoLevel.FEW_TESTS
    place = season.levels(spans.current[-1:, column])[0]
    return NoLevel.SILENT if place == NO_LEVEL else Level(LEVELS[place])


def _seasons_on(series: SeriesSet, values: Floats, row: int) -> list[Season | NoLevel]:
    """Each area's season on that row, from the data up to it."""
    calendar, year = series.calendar, series.calendar.spans_per_year
    span_ends = slice(calendar.per_span - 1, row + 1, calendar.per_span)
    dates, spans = series.ends[span_ends], values[span_ends]
    if (whole := len(dates) // year * year) < FEWEST_SEASONS * year:
        return [NoLevel.SHORT] * len(series.areas)
    days = (dates - pd.Timestamp(dates[0].year, 1, 1)).days.to_numpy()
    stamps = dates.to_numpy()
    today = days[-1] + (series.ends[row] - dates[-1]).days
    start_days, epidemics = season_start(dates[:whole], spans[:whole], year)
    # An area can join long after the others, and a rhythm cannot be ruled out from less than two years.
    is_young = (spans[: len(spans) - FEWEST_SEASONS * year + 1] >= 0).sum(axis=0) == 0

    def season_of(column: int) -> Season | NoLevel:
        too_few = NoLevel.SHORT if is_young[column] else NoLevel.FEW_EPIDEMICS
        if np.isnan(start_days[column]):
            return too_few if is_young[column] or epidemics[column] < FEWEST_SEASONS else NoLevel.NO_RHYTHM
        starts = np.arange(start_days[column] - DAYS_PER_YEAR, today, DAYS_PER_YEAR)
        firsts = np.ceil((starts - days[0]) / calendar.span_days).astype(int).tolist()
        earlier = past_seasons(spans[:, column], firsts, year)
        if (limits := thresholds([spans[season, column] for season in earlier], year)) is None:
            return too_few
        first = row - int((today - starts[-1]) // series.step_days)
        return Season(first, limits, [(stamps[one], spans[one, column]) for one in earlier])

    return [season_of(column) for column in range(len(series.areas))]
