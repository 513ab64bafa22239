"""One area's answer, in words that a director can repeat: how many, which way, how sure, what next."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from phasewatch.analysis.run import Run
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.phases import Phase
from phasewatch.core.series import SeriesSet
from phasewatch.output.wording import notices
from phasewatch.output.wording.sentences import call, counts, level, outlook
from phasewatch.output.wording.sentences.outlook import why
from phasewatch.output.wording.words import (
    TOO_EARLY,
    capitalised,
    is_plural,
    long_date,
    percent_chance,
    phase_names,
)

__all__ = ["WITH_ARTICLE", "Answer", "answer", "why"]

WITH_ARTICLE = ("US", "UK", "EU/EEA", "Netherlands")
NO_CALL = {
    TOO_EARLY: ("too early to call", "Reports are arriving, but they show no clear trend yet."),
    Phase.TOO_FEW_CASES.word: ("too low to call", "There are too few cases to tell growth from chance."),
    Phase.NO_DATA.word: ("without reports", "Reports are absent or stuck, so no call can be made."),
}


@dataclass(frozen=True, kw_only=True)
class Answer:
    """The headline is "{subject} {verdict}{ending}", with the verdict in the colour of `reading`.

    The other fields are sentences, of which any may be empty.
    """

    subject: str
    verdict: str
    ending: str
    reading: str
    counted: str
    call: str
    late: str
    expected: str
    level: str
    record: str
    peak: str
    phase: str

    @property
    def details(self) -> tuple[str, ...]:
        """What was counted comes before what the model thinks."""
        said = (
            self.counted,
            self.call,
            self.late,
            self.expected,
            self.level,
            self.record,
            self.peak,
            self.phase,
        )
        return tuple(filter(None, said))


def answer(run: Run, status: Any, today: date) -> Answer:
    """`status` is the area's row of a status table for a page. Old data are spoken of in the past tense."""
    series, column, since = run.series, run.series.areas.index(status.area), long_date(status.since)
    is_current = notices.is_current(series, today) and not series.origin.simulated
    singular, plural = ("is", "are") if is_current else ("was", "were")
    verb, ending, expected, phase = plural if is_plural(series.indicator.label) else singular, "", "", ""
    if status.phase in NO_CALL:
        verdict, reason = NO_CALL[status.phase]
    elif pd.isna(status.p_growing):
        verb = {"is": "has been", "are": "have been"}.get(verb, "had been")
        verdict, ending = phase_names(run)[status.phase].lower(), f" since {since}"
        reason = call.against_the_phase(run, column, status)
        phase = "Later data may withdraw this change." if status.provisional else ""
    else:
        verdict = "without a clear trend" if status.trend == "unclear" else status.trend.replace("-", " ")
        ending = f" ({percent_chance(status.p_growing)} chance of growth)"
        reason = call.trend(run, column, status, singular)
        expected = outlook.expected(run, column, status, is_current)
        state = "in an upswing" if status.phase == Phase.GROWING.word else "without an upswing"
        phase = f"The series {'has' if is_current else 'had'} been {state} since {since}."
    return Answer(
        subject=f"{_subject(series, status.area)} {verb}",
        verdict=verdict,
        ending=f"{ending}, as of {long_date(status.date)}",
        reading=status.reading,
        counted=counts.reported(series, column, status),
        call=reason,
        late=counts.late_reports(series, status),
        expected=expected,
        level=level.activity(run, status, singular),
        record=counts.record(series, column),
        peak=outlook.new_peak(series, status, is_current),
        phase=phase,
    )


def _subject(series: SeriesSet, area: str) -> str:
    label, part = series.indicator.label, series.indicator.part
    place = "" if area == ONE_AREA else f" in {'the ' if area in WITH_ARTICLE else ''}{area}"
    return f"{capitalised(label)}{f' ({part})' if part else ''}{place}"
