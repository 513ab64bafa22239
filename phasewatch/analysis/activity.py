"""How high a series is: by stated thresholds, or else by the seasons before each date's own.

Thresholds come from whole spans, and levels and crossings are judged once late reports are in. A peak is
given as it was reported.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum, StrEnum, auto

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.analysis.run import Run
from phasewatch.analysis.seasons import FEWEST_SEASONS, coincide, past_seasons, season_start, thresholds
from phasewatch.analysis.standing import comparable, ranks
from phasewatch.core.arrays import Floats
from phasewatch.core.cache import remembered
from phasewatch.core.calendar import DAYS_PER_YEAR
from phasewatch.core.series import SeriesSet
from phasewatch.core.texts import Texts, texts_at
from phasewatch.core.thresholds import Stated, ThresholdSource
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
    NOT_COMPARABLE = auto()
    UNGRADED = auto()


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
        In the order of `THRESHOLDS`, or none. The last three are NaN if only the first is known.
    crossed_on
        When the rise to the season's `peak` passed the epidemic threshold.
    """

    level: Level | NoLevel
    share_lower: float | None = None
    thresholds: tuple[float, ...] = ()
    source: ThresholdSource | None = None
    peak: float | None = None
    peak_on: date | None = None
    crossed_on: date | None = None


@dataclass(frozen=True)
class Season:
    """An area's season from the row `first`, its thresholds, and the earlier seasons, as dates and values."""

    first: int
    thresholds: Floats
    earlier: list[tuple[np.ndarray, Floats]]


@dataclass(frozen=True)
class Scale:
    """The thresholds in force for an area, as in `ActivityStatus`."""

    thresholds: Floats
    source: ThresholdSource

    @property
    def coincides(self) -> bool:
        return self.source == ThresholdSource.PAST_SEASONS and coincide(self.thresholds)

    def levels(self, values: Floats) -> NDArray[np.intp]:
        """Places in `LEVELS`, or `NO_LEVEL`. A stated threshold is the first value of its level."""
        is_stated = self.source != ThresholdSource.PAST_SEASONS
        places = np.searchsorted(self.thresholds, values, "right" if is_stated else "left")
        is_ungraded = (places > 0) & np.isnan(self.thresholds[-1])
        return np.where(np.isnan(values) | self.coincides | is_ungraded, NO_LEVEL, places)


@dataclass(frozen=True)
class Activity:
    """`values` are those of the whole span to each date. `seasons` is each area's last, or why not."""

    values: Floats
    seasons: list[Season | NoLevel]


@remembered
def activity(series: SeriesSet) -> Activity:
    values = comparable(series, periods_of(series).whole)
    return Activity(values, _seasons_on(series, values, len(values) - 1))


def scales(run: Run) -> list[Scale | None]:
    """By area, on the last date."""
    stated, seasons = _stated(run), activity(run.series).seasons
    if not stated:
        return [_own_scale(season) for season in seasons]
    each = zip(stated.of(run.series.areas), seasons, strict=True)
    return [_scale(stated.source, limits, season) for limits, season in each]


def activity_by_date(run: Run) -> NDArray[np.intp]:
    """Shape (dates, areas): places in `LEVELS`, or `NO_LEVEL`."""
    series, stated = run.series, _stated(run)
    standing, places = comparable(series, run.standing.current), np.full(series.counts.shape, NO_LEVEL)
    limits, since = stated.of(series.areas) if stated else [], len(places)
    if stated:
        # The last date is judged as `status` judges it, however old the data are.
        since = min(int((series.ends.date < stated.since).sum()), len(places) - 1)
    for rows, column, season in _stretches(series):
        if own := _own_scale(season):
            places[rows, column] = own.levels(standing[rows, column])
        if stated and rows.stop > since and (scale := _scale(stated.source, limits[column], season)):
            later = slice(max(rows.start, since), rows.stop)
            places[later, column] = scale.levels(standing[later, column])
    return places


def _stretches(series: SeriesSet) -> Iterator[tuple[slice, int, Season | NoLevel]]:
    """All the rows of each column, in runs that have one season."""
    values, year = activity(series).values, series.calendar.per_year
    earliest = FEWEST_SEASONS * year - 1
    for column in range(len(series.areas)):
        yield slice(0, min(earliest, len(values))), column, NoLevel.SHORT
    # Within a year of the data, the start of the seasons is fixed, so at most two seasons meet.
    for first in range(earliest, len(values), year):
        stop = min(first + year, len(values))
        before, after = (_seasons_on(series, values, row) for row in (first, stop - 1))
        for column, (old, new) in enumerate(zip(before, after, strict=True)):
            ends = old.first + year if isinstance(old, Season) else first
            change = min(max(new.first if isinstance(new, Season) else ends, first), stop)
            yield slice(first, change), column, old
            yield slice(change, stop), column, new


def _stated(run: Run) -> Stated | None:
    """The user's, or else the publisher's if they were known by the day that is asked about."""
    if given := run.settings.activity_thresholds:
        return Stated(ThresholdSource.GIVEN, given)
    series, theirs = run.series, run.series.indicator.thresholds
    day = series.as_of or (series.known_on if series.is_replay else date.max)
    return theirs if theirs and theirs.since <= day else None


def _own_scale(season: Season | NoLevel) -> Scale | None:
    return Scale(season.thresholds, ThresholdSource.PAST_SEASONS) if isinstance(season, Season) else None


def _scale(source: ThresholdSource, stated: tuple[float, ...], season: Season | NoLevel) -> Scale | None:
    """If only the epidemic threshold is stated, past seasons give the others, where those fit above it."""
    if not stated:
        return _own_scale(season)
    limits = np.append(stated, np.full(len(THRESHOLDS) - len(stated), np.nan))
    if isinstance(season, Season) and len(stated) < len(THRESHOLDS):
        completed = np.append(stated, season.thresholds[len(stated) :])
        limits = limits if coincide(completed) else completed
    return Scale(limits, source)


def activity_words(places: NDArray[np.intp]) -> Texts:
    return texts_at([*LEVELS, ""], places)


def activity_status(run: Run) -> list[ActivityStatus]:
    """By area."""
    found, judged, ends = activity(run.series), run.standing, run.series.ends.date
    reported, final = (comparable(run.series, one) for one in (run.periods.reported, judged.values))
    shares = [None if np.isnan(share) else share for share in ranks(run.series, judged).share_lower.tolist()]

    def status(column: int, season: Season | NoLevel, scale: Scale | None) -> ActivityStatus:
        if scale is None:
            assert isinstance(season, NoLevel)
            return ActivityStatus(season, shares[column])
        level, limits = _level(scale, run, column), tuple(scale.thresholds.tolist())
        now = ActivityStatus(level, shares[column], limits, scale.source)
        if isinstance(season, NoLevel) or np.isnan(so_far := reported[season.first :, column]).all():
            return now
        highest, crossing = int(np.nanargmax(so_far)), _crossing(scale, final[season.first :, column])
        return replace(
            now,
            peak=float(so_far[highest]),
            peak_on=ends[season.first + highest],
            crossed_on=None if crossing is None else ends[season.first + crossing],
        )

    return list(map(status, range(len(shares)), found.seasons, scales(run)))


def _crossing(scale: Scale, so_far: Floats) -> int | None:
    """The place of the crossing that led to the season's peak, and not of a stray week out of season."""
    if np.isnan(so_far).all() or scale.coincides:
        return None
    rise = so_far[: np.nanargmax(so_far) + 1]
    is_baseline = scale.levels(rise) == 0
    if is_baseline[-1]:
        return None
    after_baseline = np.flatnonzero(is_baseline).max(initial=-1) + 1
    return int(after_baseline + np.isnan(rise[after_baseline:]).argmin())


def _level(scale: Scale, run: Run, column: int) -> Level | NoLevel:
    """A reason that lasts comes before one that is only this week's."""
    if scale.coincides:
        return NoLevel.COINCIDE
    if not run.series.is_comparable[-1]:
        return NoLevel.NOT_COMPARABLE
    if run.standing.too_few_tests[-1, column]:
        return NoLevel.FEW_TESTS
    if np.isnan(now := run.standing.current[-1:, column])[0]:
        return NoLevel.SILENT
    place = scale.levels(now)[0]
    return NoLevel.UNGRADED if place == NO_LEVEL else Level(LEVELS[place])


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
