"""What was reported, and how that compares with the span before and with earlier years."""

from phasewatch.analysis.assessment.record import Assessment, Report
from phasewatch.analysis.standing import FEWEST_TESTS
from phasewatch.core.calendar import Calendar
from phasewatch.core.indicator import Indicator, Noun
from phasewatch.core.measure import Quantity
from phasewatch.core.translation import N_, ByPeriod, BySpan, _, looked_up, ngettext, paragraph
from phasewatch.output.wording.numbers import amount, is_percentage, rounded, whole_percent
from phasewatch.output.wording.periods import in_period, in_span, long_date, long_month

FEWEST_FOR_A_PERCENTAGE = 10

UNCHANGED = BySpan(
    N_("{quantity} {when}, the same as the week before."),
    N_("{quantity} {when}, the same as the month before."),
)
# By whether it rose, and whether the percentage is given.
CHANGED = {
    (True, True): N_("{quantity} {when}, up {percent} from {before}."),
    (True, False): N_("{quantity} {when}, up from {before}."),
    (False, True): N_("{quantity} {when}, down {percent} from {before}."),
    (False, False): N_("{quantity} {when}, down from {before}."),
}
NOT_OVER = ByPeriod(
    N_("The last day is not yet over."), N_("That week is not yet over."), N_("That month is not yet over.")
)
SITES = ByPeriod(
    N_("{share} of the sites reported on the last day."),
    N_("{share} of the sites reported for that week."),
    N_("{share} of the sites reported for that month."),
)
LATE = ByPeriod(
    N_("Late reports should bring the last day to about {value} ({low} to {high})."),
    N_("Late reports should bring the week to about {value} ({low} to {high})."),
    N_("Late reports should bring the month to about {value} ({low} to {high})."),
)
NONE_HIGHER = BySpan(
    N_("No week has been higher since these data began in {month}."),
    N_("No month has been higher since these data began in {month}."),
)
NO_COMPARABLE_HIGHER = BySpan(
    N_("That is the highest of the comparable weeks, which begin in {month}."),
    N_("That is the highest of the comparable months, which begin in {month}."),
)
# By whether the value of one year earlier is known, and that of two.
SAME_SPAN = {
    (True, True): BySpan(
        N_("The same week had {one} one year earlier, and {two} two years earlier."),
        N_("The same month had {one} one year earlier, and {two} two years earlier."),
    ),
    (True, False): BySpan(
        N_("The same week had {one} one year earlier."), N_("The same month had {one} one year earlier.")
    ),
    (False, True): BySpan(
        N_("The same week had {two} two years earlier."), N_("The same month had {two} two years earlier.")
    ),
}


def reported(assessment: Assessment, is_unfinished: bool) -> str:
    if not (report := assessment.report):
        return ""
    return paragraph(
        _compared(report, assessment.indicator, assessment.calendar),
        NOT_OVER(assessment.calendar) if is_unfinished and assessment.newest else "",
        _coverage(assessment, report),
    )


def direction(assessment: Assessment) -> int | None:
    """1 if the span rose, −1 if it fell, 0 if a reader would see no change, and None if that is not known."""
    report, indicator = assessment.report, assessment.indicator
    if not report or report.value is None or report.previous is None:
        return None
    if amount(report.value, indicator) == amount(report.previous, indicator):
        return 0
    return 1 if report.value > report.previous else -1


def _compared(report: Report, indicator: Indicator, calendar: Calendar) -> str:
    if report.value is None:
        return _last_report(report, indicator, calendar)
    measure, when = indicator.measure, in_span(report.ends_on, calendar)
    if calendar.is_daily and not measure.is_count:
        when = _("on average in the seven days to {date}", date=long_date(report.ends_on))
    said = {"quantity": _quantity(report.value, indicator), "when": when}
    if report.previous is None:
        return _("{quantity} {when}.", **said)
    if (before := amount(report.previous, indicator)) == amount(report.value, indicator):
        return UNCHANGED(calendar, **said)
    # A percentage of a percentage would be misread as points, and one of a handful is mostly chance.
    is_share = measure.quantity == Quantity.SHARE or is_percentage(measure)
    is_handful = measure.is_count and report.previous < FEWEST_FOR_A_PERCENTAGE
    percent = abs(report.change_pct or 0)
    message = CHANGED[report.value > report.previous, percent >= 1 and not (is_share or is_handful)]
    return _(message, **said, percent=whole_percent(percent / 100), before=before)


def _last_report(report: Report, indicator: Indicator, calendar: Calendar) -> str:
    """The week is not yet whole, or its tests are so few that a change would be chance."""
    said = {"quantity": _quantity(report.count, indicator), "when": in_period(report.ends_on, calendar)}
    if report.tests is None or report.tests >= FEWEST_TESTS:
        return _("{quantity} {when}.", **said)
    return ngettext(
        "{quantity} {when}, from only {number} test.",
        "{quantity} {when}, from only {number} tests.",
        round(report.tests),
        **said,
    )


def _quantity(value: float, indicator: Indicator) -> str:
    """Such as "2,372 admissions", to begin a sentence. A heading of a user's file is no word to count by."""
    measure, text = indicator.measure, amount(value, indicator)
    # A fraction takes the plural, even if it rounds to one.
    number = round(value) if value == round(value) else max(round(value), 2)
    match indicator.noun:
        case Noun.ADMISSIONS:
            return ngettext("{value} admission", "{value} admissions", number, value=text)
        case Noun.CASES:
            return ngettext("{value} case", "{value} cases", number, value=text)
        case Noun.SENTINEL_DETECTIONS:
            return ngettext("{value} sentinel detection", "{value} sentinel detections", number, value=text)
        case Noun.CONSULTATION_RATE:
            return _("A consultation rate of {value}", value=text)
        case Noun.HOSPITAL_RATE:
            return _("A hospital rate of {value}", value=text)
    if measure.denominator == "visits":
        return _("{share} of emergency visits", share=text)
    if measure.denominator == "tests" and is_percentage(measure):
        return _("{share} of tests were positive", share=text)
    return f"{text} {looked_up(measure.unit)}" if measure.unit and not is_percentage(measure) else text


def _coverage(assessment: Assessment, report: Report) -> str:
    if report.coverage is None or not assessment.lacks_sites:
        return ""
    is_scaled = assessment.is_scaled_to_all_sites and assessment.reading.is_call
    is_weighed = assessment.indicator.measure.is_mean_of_sites and assessment.trend is not None
    return paragraph(
        SITES(assessment.calendar, share=whole_percent(max(report.coverage, 0.01))),
        _("The trend gives that value less weight.") if is_weighed else "",
        _("The call allows for the others.") if is_scaled else "",
    )


def per_head(rate: float | None) -> str:
    return "" if rate is None else _("That is {rate} per 100,000 people.", rate=amount(rounded(rate, 2)))


def tested(assessment: Assessment) -> str:
    """The sentence on the count already warns of too few."""
    tests = assessment.report and assessment.report.tests
    if not tests or tests < FEWEST_TESTS:
        return ""
    return ngettext("There was {number} test.", "There were {number} tests.", round(tests))


def late_reports(assessment: Assessment) -> str:
    nowcast, indicator = assessment.report and assessment.report.nowcast, assessment.indicator
    if not (nowcast and assessment.expects_late_reports):
        return ""
    values = (rounded(value, 3) for value in nowcast)
    value, low, high = (
        amount(round(one) if indicator.measure.is_count else one, indicator) for one in values
    )
    return LATE(assessment.calendar, value=value, low=low, high=high)


def against_the_past(assessment: Assessment) -> str:
    """Whether the span is the highest of at least a year's, and what the same span held in earlier years."""
    report, calendar = assessment.report, assessment.calendar
    if not report or report.value is None:
        return ""
    one, two = report.years_earlier
    same_span = SAME_SPAN.get((one is not None, two is not None))
    is_record = report.record_among >= calendar.spans_per_year
    earlier = {"one": amount(one, assessment.indicator), "two": amount(two, assessment.indicator)}
    record = NO_COMPARABLE_HIGHER if assessment.indicator.measure.incomparable else NONE_HIGHER
    return paragraph(
        record(calendar, month=long_month(report.began_on)) if is_record else "",
        same_span(calendar, **earlier) if same_span else "",
    )
