"""What is unusual: a signal against what was expected, and the course of a small outbreak."""

from collections.abc import Sequence

from phasewatch.analysis.assessment.outbreak import Outbreak
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.signals import Signal, expected_by_chance, is_scanned
from phasewatch.core.calendar import Calendar
from phasewatch.core.indicator import Indicator
from phasewatch.core.translation import N_, _, ngettext, paragraph
from phasewatch.output.wording.numbers import amount, estimate
from phasewatch.output.wording.periods import days, in_period, long_date, long_end

# By whether the signal is still on, and whether its values are counts.
AGAINST_EXPECTED = {
    (True, True): N_(
        "Since the signal began {when}, the total is {total}, against about {expected} expected."
    ),
    (True, False): N_(
        "Since the signal began {when}, the mean is {total}, against about {expected} expected."
    ),
    (False, True): N_(
        "A signal ran from {since} to {until}, with a total of {total} against about {expected} expected."
    ),
    (False, False): N_(
        "A signal ran from {since} to {until}, with a mean of {total} against about {expected} expected."
    ),
}


def unusual(assessment: Assessment) -> str:
    """Empty without a signal."""
    if not (signal := assessment.signal):
        return ""
    said = against_expected(signal, assessment.indicator, assessment.calendar)
    if signal.has_subsided:
        said = paragraph(
            said, _("The latest report was no higher than expected, so the signal may be ending.")
        )
    if assessment.usual.is_any_case_a_signal:
        return paragraph(said, _("Any case of this disease is a signal."))
    if not assessment.usual.knows_the_season:
        return paragraph(said, _("With under two years of reports, that hardly allows for the season."))
    return said


def against_expected(signal: Signal, indicator: Indicator, calendar: Calendar) -> str:
    said = {"total": amount(signal.total, indicator), "when": in_period(signal.since, calendar)}
    if signal.total_expected is None:
        return _("Since the signal began {when}, the total is {total}.", **said)
    said["expected"] = estimate(signal.total_expected, indicator)
    if signal.since == signal.day and not signal.until:
        return _("The signal began {when}, with {total} against about {expected} expected.", **said)
    if signal.since == signal.until:
        return _("There was a signal {when}, with {total} against about {expected} expected.", **said)
    return _(
        AGAINST_EXPECTED[signal.until is None, indicator.measure.is_count],
        **said,
        since=long_end(signal.since, calendar),
        until=signal.until and long_end(signal.until, calendar),
    )


def outbreak(found: Outbreak | None, assessment: Assessment) -> str:
    """`unusual` has already given the cases of a signal that is on."""
    if not (found and found.last_case):
        return ""
    calendar, said = assessment.calendar, []
    if found.signal and found.signal.until:
        said.append(against_expected(found.signal, assessment.indicator, calendar))
    if found.since and not assessment.signal:
        since = long_end(found.since, calendar)
        said.append(
            ngettext(
                "There has been {number} case since {date}.",
                "There have been {number} cases since {date}.",
                round(found.cases),
                date=since,
            )
        )
    when = in_period(found.last_case, calendar)
    if not found.days_without:
        return paragraph(*said, _("The last recorded case was {when}.", when=when))
    time, day = days(found.days_without), long_date(found.counted_to)
    return paragraph(
        *said, _("The last recorded case was {when}, {time} before {date}.", when=when, time=time, date=day)
    )


def how_many_signals(scanned: Sequence[Chosen]) -> str:
    """Such as "4 signals in 2,870 series; about 3 are expected by chance"."""
    series = sum(int(is_scanned(one).sum()) for one in scanned)
    found = sum(int(one.scan.signal[-1].sum()) for one in scanned)
    if not series:
        return _("No series has enough recent reports to be scanned")
    among = ngettext("{number} series", "{number} series", series)
    opening = (
        ngettext("{number} signal in {series}", "{number} signals in {series}", found, series=among)
        if found
        else _("No signal in {series}", series=among)
    )
    if not (by_chance := round(sum(map(expected_by_chance, scanned)))):
        return _("{signals}; fewer than 1 is expected by chance", signals=opening) if found else opening
    return ngettext(
        "{signals}; about {number} is expected by chance",
        "{signals}; about {number} are expected by chance",
        by_chance,
        signals=opening,
    )
