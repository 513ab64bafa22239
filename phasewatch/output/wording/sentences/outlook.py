"""What is expected next, and what led the model to it."""

from collections.abc import Mapping

from phasewatch.analysis.assessment.background import Background
from phasewatch.analysis.assessment.record import Assessment, Expectation
from phasewatch.core.indicator import Indicator
from phasewatch.core.translation import N_, ByTense, _, paragraph
from phasewatch.output.wording.names import with_and
from phasewatch.output.wording.numbers import foreseen, percent_chance
from phasewatch.output.wording.periods import span_to
from phasewatch.output.wording.reasons import why_no_forecast
from phasewatch.output.wording.sentences.course import chance_of_higher

NO_FORECAST = ByTense(
    N_("There is no forecast, because {reason}."), N_("There was no forecast, because {reason}.")
)
EXPECTED = ByTense(
    N_("Expect {low} to {high} in {week} (90% interval)."),
    N_("The forecast for {week} was {low} to {high} (90% interval)."),
)
EXPECTED_OF_ALL_SITES = ByTense(
    N_("If all sites report, expect {low} to {high} in {week} (90% interval)."),
    N_("The forecast for {week} was {low} to {high} if all sites reported (90% interval)."),
)
ONE_VALUE = ByTense(
    N_("Expect {value} in {week} (the whole 90% interval)."),
    N_("The forecast for {week} was {value} (the whole 90% interval)."),
)
ABOVE_THE_SEASON = ByTense(
    N_("The chance that one of the next four weeks will exceed the season's highest so far is {chance}."),
    N_("The chance that one of the next four weeks would exceed the season's highest so far was {chance}."),
)
ABOVE_THE_YEAR = ByTense(
    N_("The chance that one of the next four weeks will exceed the highest of the last year is {chance}."),
    N_("The chance that one of the next four weeks would exceed the highest of the last year was {chance}."),
)
ABOVE_ALL = ByTense(
    N_("The chance that one of the next four weeks will exceed the highest so far is {chance}."),
    N_("The chance that one of the next four weeks would exceed the highest so far was {chance}."),
)
PUSHED_BY = {
    "own_trend": N_("by its own recent reports"),
    "other_areas": N_("by the other areas"),
    "companion": N_("by the companion indicator ({companion})"),
    "season_and_level": N_("by the season and the present level"),
}


def expected(assessment: Assessment, background: Background, is_current: bool) -> str:
    outlook = assessment.outlook
    if not isinstance(outlook, Expectation):
        # Without a trend, the sentence on the call has said what is lacking.
        return (
            NO_FORECAST(is_current, reason=why_no_forecast(outlook)) if outlook and assessment.trend else ""
        )
    low, high = (
        foreseen(end, assessment.indicator, background.holds_whole_counts) for end in outlook.value[1:]
    )
    message = EXPECTED_OF_ALL_SITES if assessment.is_scaled_to_all_sites else EXPECTED
    week = span_to(outlook.ends_on, assessment.calendar)
    if low == high:
        return ONE_VALUE(is_current, value=low, week=week)
    return paragraph(
        message(is_current, low=low, high=high, week=week), chance_of_higher(assessment, is_current)
    )


def new_peak(assessment: Assessment, background: Background, is_current: bool) -> str:
    outlook, season = assessment.outlook, assessment.activity
    if not isinstance(outlook, Expectation) or outlook.chance_of_new_peak is None:
        return ""
    if season.peak is None:
        message = ABOVE_THE_YEAR if background.has_a_year else ABOVE_ALL
    elif season.peak > season.thresholds[0]:
        message = ABOVE_THE_SEASON
    else:
        # Before a season's epidemic has begun, its highest week is no peak, and passing it is no news.
        return ""
    return message(is_current, chance=percent_chance(outlook.chance_of_new_peak))


def pushed(pushes: Mapping[str, float], companion: Indicator | None) -> str:
    def by(sign: int) -> str:
        groups = [group for group, push in pushes.items() if sign * push > 0]
        label = companion.label if companion else ""
        return with_and([_(PUSHED_BY[group], companion=label) for group in groups]) if groups else ""

    up, down = by(1), by(-1)
    if up and down:
        return _("The outlook is pushed up {by_some}, and down {by_others}.", by_some=up, by_others=down)
    if up:
        return _("The outlook is pushed up {by_some}.", by_some=up)
    if down:
        return _("The outlook is pushed down {by_some}.", by_some=down)
    return _("Nothing pushes the outlook clearly up or down.")
