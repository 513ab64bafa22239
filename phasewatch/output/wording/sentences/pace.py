"""How fast a series grows or falls."""

from math import isnan

from phasewatch.analysis.assessment.record import Assessment, Pace
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.calendar import Calendar
from phasewatch.core.generation import GenerationTime
from phasewatch.core.translation import N_, ByPeriod, _, paragraph
from phasewatch.output.wording import periods
from phasewatch.output.wording.numbers import NOTHING, signed, signed_whole

# Less than this rounds to 0%.
LEAST_BORROWED = 0.005

GROWTH_HEADING = ByPeriod(
    N_("Growth a day (95% interval)"), N_("Growth a week (95% interval)"), N_("Growth a month (95% interval)")
)
RATE = ByPeriod(
    N_("{rate}% a day (95% interval {low} to {high}%)"),
    N_("{rate}% a week (95% interval {low} to {high}%)"),
    N_("{rate}% a month (95% interval {low} to {high}%)"),
)


def clear_pace(assessment: Assessment) -> Pace | None:
    """The pace if a page may give it: with an interval, and with a trend that is clear."""
    pace = assessment.pace
    is_clear = assessment.reading not in (Verdict.UNCLEAR, Verdict.TOO_EARLY)
    return pace if pace and is_clear and not isnan(pace.per_day.low) else None


def growth(pace: Pace | None, calendar: Calendar) -> str:
    """For a cell under `GROWTH_HEADING`."""
    if not pace:
        return NOTHING
    rate, low, high = map(signed if calendar.is_daily else signed_whole, pace.percent_in(calendar.days))
    return _("{rate}% ({low} to {high})", rate=rate, low=low, high=high)


def how_fast(assessment: Assessment, generation: GenerationTime | None) -> str:
    """An unclear trend gets no rate, which a reader would take for a finding. Its Rt comes with its range."""
    if not (pace := assessment.pace):
        return ""
    said = [] if assessment.reading == Verdict.UNCLEAR else [_recent_trend(assessment, pace)]
    if generation and pace.reproduction:
        value, low, high = (f"{number:.2f}" for number in pace.reproduction)
        said.append(
            _(
                "The reproduction number is {value} ({low} to {high}), for a generation time of "
                "{mean} ± {sd} days ({credit}).",
                value=value,
                low=low,
                high=high,
                mean=f"{generation.mean:g}",
                sd=f"{generation.sd:g}",
                credit=generation.credit,
            )
        )
    if assessment.borrowed >= LEAST_BORROWED:
        share = f"{assessment.borrowed:.0%}"
        said.append(_("Other areas lent {share} of the last month's evidence.", share=share))
    return paragraph(*said)


def _recent_trend(assessment: Assessment, pace: Pace) -> str:
    calendar = assessment.calendar
    middle, low, high = map(signed, pace.percent_in(calendar.days))
    rate = RATE(calendar, rate=middle, low=low, high=high)
    if not pace.has_clear_sign:
        return _("Recent trend: {rate}. The pace is too uncertain for a doubling or halving time.", rate=rate)
    usual, soonest, latest = pace.days_to_double_or_halve
    message = (
        N_("Recent trend: {rate}, doubling in {time} ({soonest} to {latest}).")
        if pace.is_rising
        else N_("Recent trend: {rate}, halving in {time} ({soonest} to {latest}).")
    )
    is_opposed = assessment.phase.verdict.direction == (-1 if pace.is_rising else 1)
    return paragraph(
        _(
            message,
            rate=rate,
            time=periods.days(round(usual)),
            soonest=f"{soonest:,.0f}",
            latest=f"{latest:,.0f}",
        ),
        _("That runs against the call.") if is_opposed else "",
    )
