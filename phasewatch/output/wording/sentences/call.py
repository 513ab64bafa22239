"""The trend and the phase in sentences, and why they differ from the reported change where they do."""

from phasewatch.analysis.assessment.background import Background, Distortion
from phasewatch.analysis.assessment.record import Assessment, Pace, Trend
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.calendar import Calendar, Period
from phasewatch.core.translation import N_, BySpan, ByTense, _, paragraph
from phasewatch.output.wording.names import as_word
from phasewatch.output.wording.numbers import signed_percent
from phasewatch.output.wording.periods import long_end
from phasewatch.output.wording.sentences.counts import direction

# A reported change of this many percent needs a word if the trend does not show it.
NOTABLE_PCT = 10

NO_CALL = {
    Verdict.TOO_EARLY: N_("Reports are arriving, but they show no clear trend yet."),
    Verdict.TOO_FEW_CASES: N_("There are too few cases to tell growth from chance."),
    Verdict.NO_DATA: N_("Reports are absent or stuck, so no call can be made."),
}
SINCE = {
    Verdict.UPSWING: ByTense(
        N_("The series has been in an upswing since {date}."),
        N_("The series had been in an upswing since {date}."),
    ),
    Verdict.NO_UPSWING: ByTense(
        N_("The series has been without an upswing since {date}."),
        N_("The series had been without an upswing since {date}."),
    ),
}
# By the direction of the reported change.
PHASE_HOLDS = {
    1: BySpan(
        N_("Although the week rose, the evidence has not been enough to end this phase."),
        N_("Although the month rose, the evidence has not been enough to end this phase."),
    ),
    -1: BySpan(
        N_("Although the week fell, the evidence has not been enough to end this phase."),
        N_("Although the month fell, the evidence has not been enough to end this phase."),
    ),
}
# By whether a wave may have turned, and whether a cause is given.
TOO_SOON = {
    (True, False): ByTense(
        N_("It is too soon to say that the wave has turned."),
        N_("It was too soon to say that the wave has turned."),
    ),
    (True, True): ByTense(
        N_("It is too soon to say that the wave has turned, because {cause}."),
        N_("It was too soon to say that the wave has turned, because {cause}."),
    ),
    (False, False): ByTense(
        N_("It is too soon to say which way the trend runs."),
        N_("It was too soon to say which way the trend runs."),
    ),
    (False, True): ByTense(
        N_("It is too soon to say which way the trend runs, because {cause}."),
        N_("It was too soon to say which way the trend runs, because {cause}."),
    ),
}
# By the span, and the direction of its reported change.
ALTHOUGH = {
    (Period.WEEK, 1): ByTense(
        N_("Although the week rose, the trend is {trend}, because {cause}."),
        N_("Although the week rose, the trend was {trend}, because {cause}."),
    ),
    (Period.WEEK, 0): ByTense(
        N_("Although the week held level, the trend is {trend}, because {cause}."),
        N_("Although the week held level, the trend was {trend}, because {cause}."),
    ),
    (Period.WEEK, -1): ByTense(
        N_("Although the week fell, the trend is {trend}, because {cause}."),
        N_("Although the week fell, the trend was {trend}, because {cause}."),
    ),
    (Period.MONTH, 1): ByTense(
        N_("Although the month rose, the trend is {trend}, because {cause}."),
        N_("Although the month rose, the trend was {trend}, because {cause}."),
    ),
    (Period.MONTH, 0): ByTense(
        N_("Although the month held level, the trend is {trend}, because {cause}."),
        N_("Although the month held level, the trend was {trend}, because {cause}."),
    ),
    (Period.MONTH, -1): ByTense(
        N_("Although the month fell, the trend is {trend}, because {cause}."),
        N_("Although the month fell, the trend was {trend}, because {cause}."),
    ),
}
PACE = {
    Period.WEEK: ByTense(
        N_("The trend is {trend}, at about {rate} a week (95% interval {low} to {high})."),
        N_("The trend was {trend}, at about {rate} a week (95% interval {low} to {high})."),
    ),
    Period.MONTH: ByTense(
        N_("The trend is {trend}, at about {rate} a month (95% interval {low} to {high})."),
        N_("The trend was {trend}, at about {rate} a month (95% interval {low} to {high})."),
    ),
}
BY_MORE = {
    1: BySpan(
        N_("The week rose by more, perhaps because {cause}."),
        N_("The month rose by more, perhaps because {cause}."),
    ),
    -1: BySpan(
        N_("The week fell by more, perhaps because {cause}."),
        N_("The month fell by more, perhaps because {cause}."),
    ),
}
# Clauses that can follow "because".
CAUSES: dict[Distortion, str | BySpan] = {
    Distortion.LATE_REPORTS: N_("late reports are still to come"),
    Distortion.FEWER_SITES: N_("fewer sites reported"),
    Distortion.MORE_SITES: N_("more sites reported"),
    Distortion.ALL_AREAS_FELL: N_("nearly all areas fell at once, as when reports are still to come"),
    Distortion.CHRISTMAS_IN_LATEST: N_(
        "the latest week held the Christmas holidays, which can distort the reports"
    ),
    Distortion.CHRISTMAS_BEFORE: N_(
        "the week before held the Christmas holidays, which can distort the reports"
    ),
    Distortion.HOLIDAY_IN_LATEST: N_("the latest week held a public holiday, which can distort the reports"),
    Distortion.HOLIDAY_BEFORE: N_("the week before held a public holiday, which can distort the reports"),
    Distortion.LOW_REPORT_IN_LATEST: BySpan(
        N_("a report for the latest week was unusually low and was given little weight"),
        N_("the report for the latest month was unusually low and was given little weight"),
    ),
    Distortion.LOW_REPORT_BEFORE: BySpan(
        N_("a report for the week before was unusually low and was given little weight"),
        N_("the report for the month before was unusually low and was given little weight"),
    ),
    Distortion.HIGH_REPORT_IN_LATEST: BySpan(
        N_("a report for the latest week was unusually high and was given little weight"),
        N_("the report for the latest month was unusually high and was given little weight"),
    ),
    Distortion.HIGH_REPORT_BEFORE: BySpan(
        N_("a report for the week before was unusually high and was given little weight"),
        N_("the report for the month before was unusually high and was given little weight"),
    ),
    Distortion.SHORTER_MONTH: N_("the month had fewer days than the one before"),
    Distortion.LONGER_MONTH: N_("the month had more days than the one before"),
}


def reasoning(assessment: Assessment, background: Background, is_current: bool) -> str:
    if assessment.trend and assessment.pace:
        return _trend(assessment, assessment.trend, assessment.pace, background, is_current)
    verdict = assessment.phase.verdict
    if not verdict.is_call and assessment.signal and not assessment.signal.has_subsided:
        return _("The reports are not enough to tell whether it is still growing.")
    if not verdict.is_call:
        return _(NO_CALL[verdict])
    # A phase that began within the two spans that are compared has only just been found on that evidence.
    has_held = (assessment.period_end - assessment.phase.since).days >= 2 * assessment.calendar.span_days
    is_opposed = has_held and direction(assessment) == -verdict.direction
    return PHASE_HOLDS[-verdict.direction](assessment.calendar) if is_opposed else ""


def phase(assessment: Assessment, is_current: bool) -> str:
    """Without a trend, the headline has already given the phase and its start."""
    status = assessment.phase
    if status.verdict in SINCE:
        return SINCE[status.verdict](is_current, date=long_end(status.since, assessment.calendar))
    return (
        _("Later data may withdraw this change.") if status.verdict.is_call and status.is_provisional else ""
    )


def _trend(assessment: Assessment, trend: Trend, pace: Pace, background: Background, is_current: bool) -> str:
    calendar, way, move = assessment.calendar, trend.verdict.direction, direction(assessment)
    change = assessment.report.change_pct if assessment.report else None
    cause = _cause(background.distortion, calendar) if background.distortion else ""
    if way == 0:
        has_turned = assessment.phase.verdict == Verdict.UPSWING and move == -1
        is_explained = bool(cause) and (change is None or abs(change) >= NOTABLE_PCT)
        return TOO_SOON[has_turned, is_explained](is_current, cause=cause)
    word = as_word(trend.verdict)
    if move is not None and move != way:
        # A rate beside a count that moved the other way would only confuse.
        return ALTHOUGH[calendar.span, move](
            is_current, trend=word, cause=cause or _wider_view(calendar, way)
        )
    rates = pace.percent_in(calendar.span_days)
    rate, low, high = map(signed_percent, rates)
    said = PACE[calendar.span](is_current, trend=word, rate=rate, low=low, high=high)
    is_notable = change is not None and abs(change) >= max(NOTABLE_PCT, abs(rates.middle))
    if cause and change and is_notable and not rates.low <= change <= rates.high:
        return paragraph(said, BY_MORE[way](calendar, cause=cause))
    if way > 0 and background.follows_christmas_dip:
        return paragraph(said, _("A dip in the reports at Christmas can inflate that rate."))
    return said


def _cause(distortion: Distortion, calendar: Calendar) -> str:
    clause = CAUSES[distortion]
    return clause(calendar) if isinstance(clause, BySpan) else _(clause)


def _wider_view(calendar: Calendar, way: int) -> str:
    if calendar.is_daily:
        return _("it weighs the newest days most, and may draw on other areas")
    if calendar.is_monthly:
        return _("it weighs several months, and may draw on other areas")
    if way > 0:
        return _("over a longer span, the next two weeks should still be higher than the two before this one")
    return _("over a longer span, the next two weeks should still be lower than the two before this one")
