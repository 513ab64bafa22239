"""The assessment and its parts.

Every date is the last day of its period, and what is not known is None. So two assessments are equal if they
say the same, whichever day the source dates its periods by.
"""

from dataclasses import dataclass
from datetime import date
from enum import Enum
from math import expm1, log
from typing import NamedTuple, final

from phasewatch.analysis.activity import ActivityStatus, Level
from phasewatch.analysis.forecast import NoForecast
from phasewatch.analysis.signals import Signal
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.calendar import Calendar
from phasewatch.core.indicator import Indicator
from phasewatch.core.phases import Phase

# A nowcast that is within this share of the report is as good as the report.
NEGLIGIBLE_LATE_SHARE = 0.02
# Log growth a day that is zero but for rounding.
NEGLIGIBLE_GROWTH = 1e-9


class Interval(NamedTuple):
    middle: float
    low: float
    high: float


@final
@dataclass(frozen=True, slots=True)
class Report:
    """The area's last report, and the span that ends with it, as they were reported.

    Attributes
    ----------
    began_on
        The area's first comparable report.
    nowcast
        What the count should reach once late reports are in, with its 90% interval.
    coverage
        The share of the sites that reported.
    value, previous
        Of the span and of the one before it; None for a week that is not whole or had too few tests.
    years_earlier
        The value of the same span, one year earlier and two.
    record_among
        How many earlier spans this one is the highest of; 0 unless it is above them all.
    """

    ends_on: date
    began_on: date
    count: float
    tests: float | None
    nowcast: Interval | None
    coverage: float | None
    value: float | None
    previous: float | None
    change_pct: float | None
    years_earlier: tuple[float | None, ...]
    record_among: int


@dataclass(frozen=True, slots=True)
class PhaseStatus:
    """The phase that holds, by BLLR unless only LMS was asked for.

    Attributes
    ----------
    known_on
        The period whose data settled its start; None while later data can still withdraw it.
    nearness
        How much of the way BLLR has gone from this phase's barrier to the level that switches it.
    """

    call: Phase
    verdict: Verdict
    since: date
    known_on: date | None
    previous: Phase | None
    nearness: float | None

    @property
    def is_provisional(self) -> bool:
        return self.known_on is None


@final
@dataclass(frozen=True, slots=True)
class Trend:
    """It looks both back and ahead, so it can turn before the reports do.

    `is_borne_out` if the latest span lies the trend's way from the two before it, allowing for late reports.
    """

    verdict: Verdict
    chance_of_growth: float
    is_borne_out: bool


@final
@dataclass(frozen=True, slots=True)
class Pace:
    """Log growth a day and the reproduction number, with 95% intervals whose ends may be NaN."""

    per_day: Interval
    reproduction: Interval | None

    def percent_in(self, days: float) -> Interval:
        return Interval(*(100 * expm1(rate * days) for rate in self.per_day))

    @property
    def is_rising(self) -> bool:
        return self.per_day.middle > 0

    @property
    def has_clear_sign(self) -> bool:
        """Whether the whole interval lies on one side of zero."""
        return self.per_day.low > NEGLIGIBLE_GROWTH or self.per_day.high < -NEGLIGIBLE_GROWTH

    @property
    def days_to_double_or_halve(self) -> Interval:
        """Whichever it is heading for. An end of the interval that heads the other way is NaN."""
        rate, low, high = self.per_day
        speeds = (rate, high, low) if self.is_rising else (-rate, -low, -high)
        return Interval(*(log(2) / one if one > NEGLIGIBLE_GROWTH else float("nan") for one in speeds))


class Course(Enum):
    """Where the next two weeks are expected to lie against the latest."""

    HIGHER = 1
    LEVEL = 0
    LOWER = -1


@final
@dataclass(frozen=True, slots=True)
class Expectation:
    """What the outlook expects.

    Attributes
    ----------
    ends_on, value
        Of the next week, with its 90% interval.
    chance_of_new_peak
        That a coming week is the highest yet.
    chance_of_higher
        That the two weeks after the latest average more than it, once its late reports are in.
    course
        It can oppose the trend, which also looks back: at a wave's top, the trend is still up.
    """

    ends_on: date
    value: Interval
    chance_of_new_peak: float | None
    chance_of_higher: float
    course: Course


@dataclass(frozen=True, slots=True)
class Usual:
    """What the scan expected of the last period, and the most that it could hold without a signal."""

    expected: float | None
    upper_limit: float | None
    is_any_case_a_signal: bool
    knows_the_season: bool


@dataclass(frozen=True, slots=True)
class Assessment:
    """One area on the last date of a run.

    Attributes
    ----------
    calendar
        It dates each period by its end, as the assessment does.
    report
        None if the area has never reported.
    may_be_short
        Whether the last period looks as if reports are still to come.
    trend
        None without a call, or if the method gives no trend.
    borrowed
        The share of the last month's evidence that came from other areas.
    outlook
        Or why there is none. A method without a trend does not ask the model, which is slow to load.
    is_scaled_to_all_sites
        Whether the trend and the outlook are those of all sites, although reports are of those that sent any.
    """

    area: str
    is_total: bool
    indicator: Indicator
    calendar: Calendar
    period_start: date
    period_end: date
    report: Report | None
    may_be_short: bool
    phase: PhaseStatus
    trend: Trend | None
    pace: Pace | None
    borrowed: float
    activity: ActivityStatus
    outlook: Expectation | NoForecast | None
    is_scaled_to_all_sites: bool
    usual: Usual
    signal: Signal | None

    @property
    def lead(self) -> Verdict:
        """The word that a heading begins with. Nothing may reassure during a signal or a record."""
        if self.signal:
            return Verdict.SIGNAL
        return Verdict.RECORD if self.is_record else self.reading

    @property
    def is_record(self) -> bool:
        """Whether the last span is the highest of at least a year's, and more than a handful of cases."""
        is_highest = self.newest and self.newest.record_among >= self.calendar.spans_per_year
        return bool(is_highest) and self.reading.is_call

    @property
    def on_map(self) -> Verdict:
        """A map shows trends. Where there is none, a signal must not be drawn as too few cases."""
        return self.reading if self.reading.is_call else self.lead

    @property
    def reading(self) -> Verdict:
        """The trend where there is one, and else the phase."""
        return self.trend.verdict if self.trend else self.phase.verdict

    @property
    def expectation(self) -> Expectation | None:
        return self.outlook if isinstance(self.outlook, Expectation) else None

    @property
    def level(self) -> Level | None:
        return self.activity.level if isinstance(self.activity.level, Level) else None

    @property
    def newest(self) -> Report | None:
        """The report, if it is of the last period. An older one must not pass for that."""
        return self.report if self.report and self.report.ends_on == self.period_end else None

    @property
    def is_behind(self) -> bool:
        """Whether the area has reported, but not for the last period."""
        return bool(self.report and not self.newest)

    @property
    def expects_late_reports(self) -> bool:
        if not (self.report and self.report.nowcast):
            return False
        one_case = 1 if self.indicator.measure.is_count else 0
        return self.report.nowcast.middle > (1 + NEGLIGIBLE_LATE_SHARE) * self.report.count + one_case

    @property
    def lacks_sites(self) -> bool:
        """Whether the last report's coverage is under 100%, to the nearest percent."""
        return bool(self.report and self.report.coverage is not None and round(self.report.coverage, 2) < 1)

    def changed_since(self, day: date) -> bool:
        """Whether the present phase began, or became known, in a period that ends on or after `day`."""
        return self.phase.previous is not None and (self.phase.known_on or self.period_end) >= day
