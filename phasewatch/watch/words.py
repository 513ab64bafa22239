"""Changed calls, as the lines of a message."""

from datetime import date

from phasewatch.analysis.activity import Level
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.verdicts import Verdict, phase_verdicts
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.errors import printable
from phasewatch.core.phases import Phase
from phasewatch.core.translation import N_, BySpan, _, paragraph
from phasewatch.output.wording import sentences
from phasewatch.output.wording.names import as_word, heading_of, titled
from phasewatch.output.wording.numbers import percent_chance
from phasewatch.output.wording.periods import long_end, long_month
from phasewatch.output.wording.sentences.counts import NO_COMPARABLE_HIGHER
from phasewatch.output.wording.sentences.headline import subject
from phasewatch.output.wording.sentences.signals import against_expected
from phasewatch.watch.calls import Alert, Call, Cause

CAUSES = {
    Cause.NEW_DATA: N_("new data"),
    Cause.REVISION: N_("a revision"),
    Cause.METHOD: N_("a change in phasewatch or its history"),
}
# The short lines give the phases by the words of the tables.
PHASES = {
    Phase.GROWING: N_("growing"),
    Phase.CONTROLLED: N_("controlled"),
    Phase.TOO_FEW_CASES: N_("too few cases"),
    Phase.NO_DATA: N_("no data"),
}
# If nothing was recorded before, and if something was.
IS_NEW = {
    Alert.PHASE: (
        N_("The phase is now “{now}”, because of {cause}."),
        N_("The phase has gone from “{before}” to “{now}”, because of {cause}."),
    ),
    Alert.TREND: (N_("The trend is now “{now}”."), N_("The trend has gone from “{before}” to “{now}”.")),
    Alert.ACTIVITY: (
        N_("The activity level is now “{now}”."),
        N_("The activity level has gone from “{before}” to “{now}”."),
    ),
}
RECORD = BySpan(
    N_("That is a record: no week has been higher since these data began in {month}."),
    N_("That is a record: no month has been higher since these data began in {month}."),
)


def failure(label: str) -> str:
    return printable(_("{name} could not be checked, so no change in it can be told.", name=label))


def short_line(call: Call, today: date) -> str:
    """For a change of phase."""
    previous, said = (
        call.previous_phase,
        call.assessment and sentences.answer(call.run, call.assessment, today),
    )
    return printable(
        paragraph(
            f"{said.headline}. {said.unusual}" if said and said.unusual else "",
            _phase_now(call),
            _("It was not recorded.")
            if previous is None
            else _("It was {phase}.", phase=_(PHASES[previous])),
            _("Cause: {cause}.", cause=_(CAUSES[call.cause])) if call.cause else "",
            said.course if said else "",
        )
    )


def line_to_forward(call: Call, today: date) -> str:
    """The place, the count, the change and the outlook, as the briefing has them."""
    if not call.assessment:
        return short_line(call, today)
    answer = sentences.answer(call.run, call.assessment, today)
    return printable(
        paragraph(
            _("Simulated data.") if call.run.series.origin.simulated else "",
            _ended_signal(call, call.assessment),
            f"{answer.headline}.",
            answer.counted,
            answer.unusual,
            *(_what_is_new(alert, call, call.assessment) for alert in call.alerts if alert != Alert.SIGNAL),
            answer.call,
            answer.late,
            answer.expected,
        )
    )


def _ended_signal(call: Call, assessment: Assessment) -> str:
    """One that came and went between two runs."""
    if not (call.new_signal and call.new_signal.until):
        return ""
    said = against_expected(call.new_signal, assessment.indicator, assessment.calendar)
    return _("{subject}: {said}", subject=subject(assessment), said=said)


def _phase_now(call: Call) -> str:
    series, assessment = call.run.series, call.assessment
    is_too_early = assessment and assessment.phase.verdict == Verdict.TOO_EARLY
    said = {
        "series": heading_of(series) if call.area == ONE_AREA else f"{call.area}, {titled(series).title}",
        "date": long_end(series.ends[-1], series.calendar),
        "phase": as_word(Verdict.TOO_EARLY) if is_too_early else _(PHASES[call.phase]),
    }
    if not (assessment and assessment.phase.verdict.is_call):
        return _("{series} to {date}: {phase}.", **said)
    said["since"] = long_end(assessment.phase.since, series.calendar)
    if not assessment.trend:
        return _("{series} to {date}: {phase} since {since}.", **said)
    chance = percent_chance(assessment.trend.chance_of_growth)
    return _("{series} to {date}: {phase} since {since} ({chance} chance of growth).", **said, chance=chance)


def _what_is_new(alert: Alert, call: Call, assessment: Assessment) -> str:
    if alert == Alert.RECORD:
        assert assessment.report
        record = NO_COMPARABLE_HIGHER if assessment.indicator.measure.incomparable else RECORD
        return record(assessment.calendar, month=long_month(assessment.report.began_on))
    phase_before = None if call.previous_phase is None else phase_verdicts(call.run)[call.previous_phase]
    changes: dict[Alert, tuple[Verdict | Level | None, Verdict | Level | None]] = {
        Alert.PHASE: (assessment.phase.verdict, phase_before),
        Alert.TREND: (call.trend, call.previous_trend),
        Alert.ACTIVITY: (call.level, call.previous_level),
    }
    now, before = (word and as_word(word) for word in changes[alert])
    return _(IS_NEW[alert][bool(before)], now=now, before=before, cause=call.cause and _(CAUSES[call.cause]))
