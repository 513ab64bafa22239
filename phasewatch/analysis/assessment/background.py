"""What helps a reader to weigh one area's assessment. It is too slow to work out for thousands of areas."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

import numpy as np

from phasewatch.analysis.assessment.record import Assessment, Report
from phasewatch.analysis.forecast import can_forecast, pushes_for
from phasewatch.analysis.late_reports import drops_everywhere
from phasewatch.analysis.latest import Holiday, holiday_in, latest
from phasewatch.analysis.quantiles import holds_whole_counts
from phasewatch.analysis.run import Run
from phasewatch.analysis.standing import comparable, ranks, standing_of
from phasewatch.core.calendar import DAYS_PER_YEAR
from phasewatch.methods.notes import Note, has

# Coverage that moves by less than this share of itself explains no change worth a word.
LEAST_CHANGE_OF_COVERAGE = 0.02
# A push of under 1% a week is as good as none.
LEAST_PUSH = 0.01


class Distortion(Enum):
    """What may have made the reported change, other than the outbreak."""

    LATE_REPORTS = auto()
    FEWER_SITES = auto()
    MORE_SITES = auto()
    ALL_AREAS_FELL = auto()
    CHRISTMAS_IN_LATEST = auto()
    CHRISTMAS_BEFORE = auto()
    HOLIDAY_IN_LATEST = auto()
    HOLIDAY_BEFORE = auto()
    LOW_REPORT_IN_LATEST = auto()
    LOW_REPORT_BEFORE = auto()
    HIGH_REPORT_IN_LATEST = auto()
    HIGH_REPORT_BEFORE = auto()
    SHORTER_MONTH = auto()
    LONGER_MONTH = auto()


# By what a span held, and how many spans before the latest it is.
_HELD = {
    (Holiday.CHRISTMAS, 0): Distortion.CHRISTMAS_IN_LATEST,
    (Holiday.CHRISTMAS, 1): Distortion.CHRISTMAS_BEFORE,
    (Holiday.PUBLIC, 0): Distortion.HOLIDAY_IN_LATEST,
    (Holiday.PUBLIC, 1): Distortion.HOLIDAY_BEFORE,
    (Note.DIP, 0): Distortion.LOW_REPORT_IN_LATEST,
    (Note.DIP, 1): Distortion.LOW_REPORT_BEFORE,
    (Note.SURGE, 0): Distortion.HIGH_REPORT_IN_LATEST,
    (Note.SURGE, 1): Distortion.HIGH_REPORT_BEFORE,
}


@dataclass(frozen=True)
class Rank:
    """The latest span among the area's `earlier` ones, which begin in the period to `since`."""

    earlier: int
    share_lower: float
    share_higher: float
    since: date
    needs_enough_tests: bool


@dataclass(frozen=True)
class Background:
    """
    Attributes
    ----------
    follows_christmas_dip
        Whether the growth is measured from weeks in which the reports dipped for Christmas.
    rank
        None if no span stands, or none came before it.
    """

    distortion: Distortion | None
    follows_christmas_dip: bool
    rank: Rank | None
    has_a_year: bool
    holds_whole_counts: bool


def background_of(run: Run, assessment: Assessment) -> Background:
    series, report = run.series, assessment.report
    column = series.areas.index(assessment.area)
    # The weekly rate is measured from the two weeks before the latest.
    before = (_holiday_dip(run, column, ago) for ago in (1, 2))
    return Background(
        distortion=_distortion(run, column, assessment, report) if report else None,
        follows_christmas_dip=bool(report) and series.calendar.is_weekly and Holiday.CHRISTMAS in before,
        rank=_rank(run, column),
        has_a_year=len(series.dates) * series.calendar.days > DAYS_PER_YEAR,
        holds_whole_counts=bool(holds_whole_counts(series)[column]),
    )


def pushes_on(run: Run, assessment: Assessment) -> dict[str, float] | None:
    """The groups of inputs that push the outlook, the strongest first; None without a trend or an outlook."""
    if not (assessment.trend and can_forecast(run.series)):
        return None
    column = run.series.areas.index(assessment.area)
    pushes = [(group, float(push[column])) for group, push in pushes_for(run).items()]
    return dict(sorted((one for one in pushes if abs(one[1]) >= LEAST_PUSH), key=lambda one: -abs(one[1])))


def _distortion(run: Run, column: int, assessment: Assessment, report: Report) -> Distortion | None:
    is_compared = report.value is not None and report.previous is not None
    change = (report.value or 0) - (report.previous or 0) if is_compared else 0
    rose = change > 0
    # Late reports explain a fall only if they are expected to make up much of it.
    to_come = report.nowcast.middle - report.count if report.nowcast else 0
    if is_compared and not rose and assessment.expects_late_reports and to_come >= -change / 2:
        return Distortion.LATE_REPORTS
    if of_sites := _of_sites(run, column, rose):
        return of_sites
    if not rose and drops_everywhere(run):
        return Distortion.ALL_AREAS_FELL
    # A fall can come from a low latest span or a high one before it, and a rise from the reverse.
    low_ago, high_ago = (1, 0) if rose else (0, 1)
    if holiday := _holiday_dip(run, column, low_ago):
        return _HELD[holiday, low_ago]
    for ago, note in ((low_ago, Note.DIP), (high_ago, Note.SURGE)):
        if has(run.estimate.notes[_span(run, column, ago), column], note).any():
            return _HELD[note, ago]
    return _of_lengths(run, column, report)


def _span(run: Run, column: int, ago: int) -> slice:
    """The rows of the span that is so many before the area's latest."""
    per_span = run.series.calendar.per_span
    stop = max(int(latest(run.series).row[column]) + 1 - ago * per_span, 0)
    return slice(max(stop - per_span, 0), stop)


def _of_sites(run: Run, column: int, rose: bool) -> Distortion | None:
    if run.series.coverage is None or not run.series.is_scaled_to_all_sites:
        return None
    now, before = (run.series.coverage[_span(run, column, ago), column] for ago in (0, 1))
    if np.isnan(now).all() or np.isnan(before).all():
        return None
    change = np.nanmean(now) / np.nanmean(before) - 1
    if rose:
        return Distortion.MORE_SITES if change >= LEAST_CHANGE_OF_COVERAGE else None
    return Distortion.FEWER_SITES if change <= -LEAST_CHANGE_OF_COVERAGE else None


def _of_lengths(run: Run, column: int, report: Report) -> Distortion | None:
    """The months' lengths explain a change only if the count a day went the other way."""
    series, row = run.series, latest(run.series).row[column]
    if not series.measure.is_count or report.value is None or report.previous is None:
        return None
    days_before, days = series.calendar.lengths(series.dates[row - 1 : row + 1])
    if (report.value - report.previous) * (report.value / days - report.previous / days_before) >= 0:
        return None
    return Distortion.LONGER_MONTH if days > days_before else Distortion.SHORTER_MONTH


def _holiday_dip(run: Run, column: int, ago: int) -> Holiday | None:
    """The holiday in that span, unless the span is an earlier one that showed no dip."""
    series, spans = run.series, latest(run.series)
    if ago and not spans.dipped[ago, column]:
        return None
    day = series.calendar.shifted(series.dates[spans.row[column]], -ago * series.calendar.per_span)
    return holiday_in(series, column, day)


def _rank(run: Run, column: int) -> Rank | None:
    series = run.series.take([column])
    spans = standing_of(series, run.periods.final[:, [column]])
    found = ranks(series, spans)
    if not (earlier := found.earlier.item()):
        return None
    return Rank(
        # Daily data have a week that ends on every day, but only one in seven of those is a separate week.
        earlier=earlier // series.calendar.per_span,
        share_lower=found.lower.item() / earlier,
        share_higher=found.higher.item() / earlier,
        since=series.ends[int(np.isnan(comparable(series, spans.values)).argmin())].date(),
        needs_enough_tests=series.tests is not None,
    )
