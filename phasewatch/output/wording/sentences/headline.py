"""What is measured, where, and the one word for it."""

from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple, Self

from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.calendar import Calendar
from phasewatch.core.indicator import Indicator
from phasewatch.core.translation import N_, ByTense, _, around
from phasewatch.output.wording.names import as_word, capitalised, in_a_sentence
from phasewatch.output.wording.numbers import percent_chance
from phasewatch.output.wording.periods import long_end
from phasewatch.output.wording.sentences.course import expected_course, is_ahead_of_the_reports


class Forms(NamedTuple):
    """A subject that may be singular or plural takes no verb."""

    singular: ByTense
    plural: ByTense
    verbless: str


WITHOUT_A_CALL = Forms(
    ByTense(N_("{subject} is {verdict}"), N_("{subject} was {verdict}")),
    ByTense(N_("{subject} are {verdict}"), N_("{subject} were {verdict}")),
    N_("{subject}: {verdict}"),
)
OF_A_PHASE = Forms(
    ByTense(N_("{subject} has been {verdict} since {date}"), N_("{subject} had been {verdict} since {date}")),
    ByTense(
        N_("{subject} have been {verdict} since {date}"), N_("{subject} had been {verdict} since {date}")
    ),
    N_("{subject}: {verdict} since {date}"),
)
OF_A_TREND = Forms(
    ByTense(
        N_("{subject} is {verdict} ({chance} chance of growth)"),
        N_("{subject} was {verdict} ({chance} chance of growth)"),
    ),
    ByTense(
        N_("{subject} are {verdict} ({chance} chance of growth)"),
        N_("{subject} were {verdict} ({chance} chance of growth)"),
    ),
    N_("{subject}: {verdict} ({chance} chance of growth)"),
)
AHEAD_OF_THE_REPORTS = Forms(
    ByTense(
        N_("{subject} is {verdict} ({chance} chance of growth), and is expected {course}"),
        N_("{subject} was {verdict} ({chance} chance of growth), and was expected {course}"),
    ),
    ByTense(
        N_("{subject} are {verdict} ({chance} chance of growth), and are expected {course}"),
        N_("{subject} were {verdict} ({chance} chance of growth), and were expected {course}"),
    ),
    N_("{subject}: {verdict} ({chance} chance of growth), and expected {course}"),
)
WITH_A_COURSE = Forms(
    ByTense(
        N_("{subject} has been {verdict} ({chance} chance of growth), and is expected {course}"),
        N_("{subject} had been {verdict} ({chance} chance of growth), and was expected {course}"),
    ),
    ByTense(
        N_("{subject} have been {verdict} ({chance} chance of growth), and are expected {course}"),
        N_("{subject} had been {verdict} ({chance} chance of growth), and were expected {course}"),
    ),
    N_("{subject}: {verdict} so far ({chance} chance of growth), and expected {course}"),
)
# The verdicts whose usual word cannot follow "is".
PREDICATES = {
    Verdict.UNCLEAR: N_("without a clear trend"),
    Verdict.TOO_FEW_CASES: N_("too low to call"),
    Verdict.NO_DATA: N_("without reports"),
}


@dataclass(frozen=True)
class Headline:
    """In three parts, so that a page can give the `verdict` the colour of its `reading`, if it has one."""

    opening: str
    verdict: str = ""
    ending: str = ""
    reading: Verdict | None = None

    def __str__(self) -> str:
        return self.opening + self.verdict + self.ending

    def as_of(self, end: date, calendar: Calendar) -> Self:
        before, after = around(N_("{headline}, as of {date}"), "headline", date=long_end(end, calendar))
        return replace(self, opening=before + self.opening, ending=self.ending + after)


def headline_of(assessment: Assessment, is_current: bool) -> Headline:
    reading, trend = assessment.lead, assessment.trend
    course, since = expected_course(assessment), (assessment.signal or assessment.phase).since
    if assessment.signal:
        forms = WITHOUT_A_CALL if since == assessment.period_end else OF_A_PHASE
    elif reading == Verdict.RECORD:
        forms = WITHOUT_A_CALL
    elif course:
        forms = AHEAD_OF_THE_REPORTS if is_ahead_of_the_reports(assessment) else WITH_A_COURSE
    elif trend:
        forms = OF_A_TREND
    else:
        forms = OF_A_PHASE if reading.is_call else WITHOUT_A_CALL
    opening, ending = around(
        _form(forms, assessment.indicator, is_current),
        "verdict",
        subject=subject(assessment),
        course=course,
        date=long_end(since, assessment.calendar),
        chance=percent_chance(trend.chance_of_growth) if trend else "",
    )
    record = _(", and at a record high") if assessment.signal and assessment.is_record else ""
    return Headline(opening, predicate(reading), ending + record + _after_the_lead(assessment), reading)


def bare_headline(assessment: Assessment, is_current: bool) -> Headline:
    """With no figure, and nothing that sets the last value against others."""
    reading = Verdict.SIGNAL if assessment.signal else assessment.reading
    message = _form(WITHOUT_A_CALL, assessment.indicator, is_current)
    opening, ending = around(message, "verdict", subject=subject(assessment))
    return Headline(opening, predicate(reading), ending, reading)


def _form(forms: Forms, indicator: Indicator, is_current: bool) -> str:
    if indicator.is_named and indicator.is_plural is None:
        return forms.verbless
    tenses = forms.plural if indicator.is_named and indicator.is_plural else forms.singular
    return tenses.present if is_current else tenses.past


def _after_the_lead(assessment: Assessment) -> str:
    """The trend comes second. A phase is left out unless it is growth, because it would reassure."""
    trend, course, phase = assessment.trend, expected_course(assessment), assessment.phase
    if assessment.lead == assessment.reading or not (trend or phase.verdict == Verdict.GROWING):
        return ""
    if not trend:
        return _(", and growing since {date}", date=long_end(phase.since, assessment.calendar))
    said = {"verdict": predicate(trend.verdict), "chance": percent_chance(trend.chance_of_growth)}
    if course:
        return _("; {verdict} ({chance} chance of growth), and expected {course}", **said, course=course)
    return _("; {verdict} ({chance} chance of growth)", **said)


def predicate(reading: Verdict) -> str:
    return _(PREDICATES[reading]) if reading in PREDICATES else as_word(reading)


def subject(assessment: Assessment) -> str:
    indicator = assessment.indicator
    what = capitalised(indicator.worded_label) if indicator.is_named else _("The series")
    return in_place(f"{what} ({indicator.worded_part})" if indicator.part else what, assessment.area)


def in_place(what: str, area: str) -> str:
    return what if area == ONE_AREA else _("{what} in {place}", what=what, place=in_a_sentence(area))
