"""Several areas or indicators beside each other, and this release beside the last."""

from collections.abc import Sequence

from phasewatch.analysis.assessment.areas import by_reading, without_totals
from phasewatch.analysis.assessment.record import Assessment, Course
from phasewatch.analysis.changes import Change
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.translation import N_, BySpan, _, around, in_digits, ngettext, paragraph
from phasewatch.output.wording.names import as_label, as_word, heading_of, several, with_and
from phasewatch.output.wording.periods import long_end, on_end
from phasewatch.output.wording.sentences.headline import Headline

MOST_IN_A_HEADLINE = 4
# By whether the trend was another, and whether the phase was.
SAID_BEFORE = {
    (True, True): N_("{when}, the trend was “{trend}” and the phase was “{phase}”."),
    (True, False): N_("{when}, the trend was “{trend}”."),
    (False, True): N_("{when}, the phase was “{phase}”."),
}
A_SPAN_EARLIER = BySpan(N_("A week earlier"), N_("A month earlier"))


def share_growing(run: Run, assessments: Sequence[Assessment]) -> str:
    """Such as "growing in 3 of 21 areas". An area without data is not one in which nothing grows."""
    every = without_totals(assessments)
    if not (areas := [one for one in every if one.reading != Verdict.NO_DATA]):
        return _("no data from any area")
    growing = sum(one.reading.direction > 0 for one in areas)
    some = in_digits(growing) if growing else _("none")
    if len(areas) < len(every) and run.method.gives_trend:
        return ngettext(
            "growing or likely growing in {some} of {number} area with data",
            "growing or likely growing in {some} of {number} areas with data",
            len(areas),
            some=some,
        )
    if len(areas) < len(every):
        return ngettext(
            "growing in {some} of {number} area with data",
            "growing in {some} of {number} areas with data",
            len(areas),
            some=some,
        )
    if run.method.gives_trend:
        return ngettext(
            "growing or likely growing in {some} of {number} area",
            "growing or likely growing in {some} of {number} areas",
            len(areas),
            some=some,
        )
    return ngettext(
        "growing in {some} of {number} area", "growing in {some} of {number} areas", len(areas), some=some
    )


def headline_of_areas(run: Run, assessments: Sequence[Assessment]) -> Headline:
    said = {"title": heading_of(run.series), "share": share_growing(run, assessments)}
    if signals := sum(one.signal is not None for one in without_totals(assessments)):
        said["share"] = ngettext(
            "unusually high in {number} area; {share}",
            "unusually high in {number} areas; {share}",
            signals,
            share=said["share"],
        )
    courses = [one.expectation.course for one in without_totals(assessments) if one.expectation]
    if not courses:
        return Headline(_("{title}: {share}", **said))
    rising = courses.count(Course.HIGHER)
    some = in_digits(rising) if rising else _("none")
    return Headline(_("{title}: {share}, and expected to rise in {some}", **said, some=some))


def headline_of_signals(run: Run, areas: Sequence[str]) -> Headline:
    said = {"title": heading_of(run.series), "areas": several(areas, MOST_IN_A_HEADLINE)}
    opening, ending = around(N_("{title}: {verdict} in {areas}"), "verdict", **said)
    return Headline(opening, as_word(Verdict.SIGNAL), ending, Verdict.SIGNAL)


def tally(assessments: Sequence[Assessment], most_named: int = 0) -> str:
    """How many areas have a signal, and each reading. A few that need attention are named."""
    unusual = sorted(one.area for one in assessments if one.signal and not one.is_total)
    names = several(unusual, most_named) if most_named else in_digits(len(unusual))
    return paragraph(
        _("{verdict}: {areas}.", verdict=as_label(Verdict.SIGNAL), areas=names) if unusual else "",
        *(
            _("{verdict}: {areas}.", verdict=as_label(reading), areas=several(sorted(areas), most_named))
            if reading == Verdict.GROWING and len(areas) <= most_named
            else _("{verdict}: {areas}.", verdict=as_label(reading), areas=in_digits(len(areas)))
            for reading, areas in by_reading(one for one in assessments if not one.is_total).items()
        ),
    )


def said_before(run: Run, change: Change | None) -> str:
    trend, phase = (change.trend_before, change.phase_before) if change else (None, None)
    # That there were no data is no earlier opinion.
    message = SAID_BEFORE.get((trend is not None, phase not in (None, Verdict.NO_DATA)))
    if not message:
        return ""
    when = _("In the last release") if run.series.releases else A_SPAN_EARLIER(run.series.calendar)
    return _(message, when=when, trend=trend and as_word(trend), phase=phase and as_word(phase))


def agreement(assessments: Sequence[Assessment]) -> str:
    """Whether the phases of one area's indicators agree, and which turned first."""
    called = [one for one in assessments if one.phase.verdict.is_call]
    if not called:
        return _("No indicator has a call.")
    verdicts = sorted({one.phase.verdict for one in called}, key=lambda verdict: verdict.direction)
    sides = [[one for one in called if one.phase.verdict == verdict] for verdict in verdicts]
    opening = _("They agree.") if len(sides) == 1 else _("They disagree.")
    return paragraph(
        _("Only one has a call.") if len(called) == 1 else opening,
        *(_side(side, len(called)) for side in sorted(sides, key=len, reverse=True)),
    )


def _side(side: Sequence[Assessment], called: int) -> str:
    since, calendar = min(one.phase.since for one in side), side[0].calendar
    first = [one.indicator for one in side if one.phase.since == since]
    labels = with_and([_lower_first(one.label) if one.is_named else _("the series") for one in first])
    message = (
        N_("{verdict}: {some} of {all} ({labels} turned first, {when}).")
        if len(first) < len(side)
        else N_("{verdict}: {some} of {all} ({labels}, since {date}).")
    )
    return _(
        message,
        verdict=as_label(side[0].phase.verdict),
        some=len(side),
        all=called,
        labels=labels,
        when=on_end(since, calendar),
        date=long_end(since, calendar),
    )


def _lower_first(label: str) -> str:
    return label[0].lower() + label[1:] if label.split()[0][1:].islower() else label
