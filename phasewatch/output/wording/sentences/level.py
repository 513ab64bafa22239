"""How high the latest span is: against past seasons' thresholds, or else against all earlier spans."""

from phasewatch.analysis.activity import Level, NoLevel
from phasewatch.analysis.assessment.background import Rank
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.core.calendar import Calendar, Period
from phasewatch.core.thresholds import ThresholdSource
from phasewatch.core.translation import N_, BySpan, ByTense, _, ngettext, paragraph
from phasewatch.output.wording.names import as_word
from phasewatch.output.wording.numbers import amount, whole_percent
from phasewatch.output.wording.periods import long_end, long_month
from phasewatch.output.wording.reasons import why_no_level

FEWEST_TO_RANK, FEWEST_FOR_A_SHARE = 7, 20

# By whether late reports are allowed for.
ACTIVITY = {
    False: ByTense(N_("Activity is {level}."), N_("Activity was {level}.")),
    True: ByTense(
        N_("Activity is {level}, allowing for late reports."),
        N_("Activity was {level}, allowing for late reports."),
    ),
}
WHOSE = {
    ThresholdSource.CDC: N_(
        "The thresholds are CDC's, which says “very low” for baseline and “moderate” for medium."
    ),
    ThresholdSource.ECDC: N_(
        "The epidemic threshold is ECDC's {epidemic}, and any higher ones come from past seasons."
    ),
    ThresholdSource.GIVEN: N_("The thresholds were set by hand."),
}
SEASON = {
    Period.WEEK: ByTense(
        N_(
            "The season passed its epidemic threshold on {date}, and its highest week reported so far is "
            "{peak}."
        ),
        N_(
            "The season passed its epidemic threshold on {date}, and its highest week reported so far was "
            "{peak}."
        ),
    ),
    Period.MONTH: ByTense(
        N_(
            "The season passed its epidemic threshold in {date}, and its highest month reported so far is "
            "{peak}."
        ),
        N_(
            "The season passed its epidemic threshold in {date}, and its highest month reported so far was "
            "{peak}."
        ),
    ),
}
LATEST = BySpan(N_("The latest week"), N_("The latest month"))
SAME = ByTense(N_("{latest} is the same as all {earlier}."), N_("{latest} was the same as all {earlier}."))
LOWEST = ByTense(N_("{latest} is lower than all {earlier}."), N_("{latest} was lower than all {earlier}."))
HIGHEST = ByTense(N_("{latest} is higher than all {earlier}."), N_("{latest} was higher than all {earlier}."))
AS_LOW = ByTense(
    N_("{latest} is as low as any of the {earlier}."), N_("{latest} was as low as any of the {earlier}.")
)
AS_HIGH = ByTense(
    N_("{latest} is as high as any of the {earlier}."), N_("{latest} was as high as any of the {earlier}.")
)
LOWER = ByTense(
    N_("{latest} is lower than {many} of the {earlier}."),
    N_("{latest} was lower than {many} of the {earlier}."),
)
HIGHER = ByTense(
    N_("{latest} is higher than {many} of the {earlier}."),
    N_("{latest} was higher than {many} of the {earlier}."),
)


def activity(assessment: Assessment, rank: Rank | None, is_current: bool) -> str:
    """The level, or else why there is none and the rank; then the season so far."""
    status, calendar, is_late = assessment.activity, assessment.calendar, assessment.expects_late_reports
    if isinstance(status.level, Level):
        level = _("at baseline") if status.level == Level.BASELINE else as_word(status.level)
        said = [ACTIVITY[is_late](is_current, level=level)]
    else:
        reason = why_no_level(status.level, calendar)
        said = [_("No activity level can be given, because {reason}.", reason=reason)]
        if rank and rank.earlier >= FEWEST_TO_RANK:
            said += [
                ranked(rank, calendar, is_current),
                _("That allows for late reports.") if is_late else "",
            ]
    is_judged = assessment.level or (rank and rank.earlier >= FEWEST_TO_RANK)
    if is_judged and assessment.lacks_sites and assessment.is_scaled_to_all_sites:
        said.append(_("That allows for the sites that did not report."))
    if status.crossed_on:
        day, peak = long_end(status.crossed_on, calendar), amount(status.peak, assessment.indicator)
        said.append(SEASON[calendar.span](is_current, date=day, peak=peak))
    return paragraph(*said, whose_thresholds(assessment))


def whose_thresholds(assessment: Assessment) -> str:
    """Nothing for past seasons. They are the rule, which a bulletin states once for all its areas."""
    status = assessment.activity
    if status.source not in WHOSE or not (assessment.level or status.level == NoLevel.UNGRADED):
        return ""
    return _(WHOSE[status.source], epidemic=amount(status.thresholds[0], assessment.indicator))


def ranked(rank: Rank | None, calendar: Calendar, is_current: bool) -> str:
    if not rank or rank.earlier < FEWEST_TO_RANK:
        return ""
    lower, higher = rank.share_lower, rank.share_higher
    if lower == higher == 0:
        message = SAME
    elif lower == 0:
        message = LOWEST if higher == 1 else AS_LOW
    elif higher == 0:
        message = HIGHEST if lower == 1 else AS_HIGH
    else:
        message = HIGHER if lower >= higher else LOWER
    share = min(max(lower, higher, 0.01), 0.99)
    many = round(share * rank.earlier) if rank.earlier < FEWEST_FOR_A_SHARE else whole_percent(share)
    return message(is_current, latest=LATEST(calendar), many=many, earlier=_earlier(rank, calendar))


def _earlier(rank: Rank, calendar: Calendar) -> str:
    month = long_month(rank.since)
    if calendar.is_monthly and rank.needs_enough_tests:
        return ngettext(
            "{number} earlier month with enough tests since {month}",
            "{number} earlier months with enough tests since {month}",
            rank.earlier,
            month=month,
        )
    if calendar.is_monthly:
        return ngettext(
            "{number} earlier month with data since {month}",
            "{number} earlier months with data since {month}",
            rank.earlier,
            month=month,
        )
    if rank.needs_enough_tests:
        return ngettext(
            "{number} earlier week with enough tests since {month}",
            "{number} earlier weeks with enough tests since {month}",
            rank.earlier,
            month=month,
        )
    return ngettext(
        "{number} earlier week with data since {month}",
        "{number} earlier weeks with data since {month}",
        rank.earlier,
        month=month,
    )
