"""One area's answer, in words that a director can repeat: how many, which way, how sure, what next."""

from dataclasses import dataclass
from datetime import date

from phasewatch.analysis.assessment.background import background_of, pushes_on
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.assessment.season import peak_of
from phasewatch.analysis.run import Run
from phasewatch.output.wording import notices
from phasewatch.output.wording.sentences import call, counts, course, level, outlook, season, signals
from phasewatch.output.wording.sentences.headline import Headline, headline_of


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A headline with its date and without, and sentences, of which any may be empty.

    `rank` is also part of `level` where that is not known.
    """

    headline: Headline
    undated: Headline
    counted: str
    unusual: str
    course: str
    call: str
    late: str
    expected: str
    level: str
    rank: str
    record: str
    peak: str
    season: str
    phase: str

    @property
    def details(self) -> tuple[str, ...]:
        """What was counted comes before what the model thinks."""
        said = (
            self.counted,
            self.unusual,
            self.course,
            self.call,
            self.late,
            self.expected,
            self.level,
            self.record,
            self.peak,
            self.season,
            self.phase,
        )
        return tuple(filter(None, said))


def answer(run: Run, assessment: Assessment, today: date) -> Answer:
    """For one of the run's areas. Old data are spoken of in the past tense."""
    series, background = run.series, background_of(run, assessment)
    is_current = notices.is_current(series, today) and not series.origin.simulated
    undated = headline_of(assessment, is_current)
    return Answer(
        headline=undated.as_of(assessment.period_end, assessment.calendar),
        undated=undated,
        counted=counts.reported(assessment, notices.is_unfinished(series, today)),
        unusual=signals.unusual(assessment),
        course=course.so_far_and_next(assessment, is_current),
        call=call.reasoning(assessment, background, is_current),
        late=counts.late_reports(assessment),
        expected=outlook.expected(assessment, background, is_current),
        level=level.activity(assessment, background.rank, is_current),
        rank=level.ranked(background.rank, assessment.calendar, is_current),
        record=counts.against_the_past(assessment),
        peak=outlook.new_peak(assessment, background, is_current),
        season=season.peak(assessment, peak_of(run, assessment), is_current),
        phase=call.phase(assessment, is_current),
    )


def why(run: Run, assessment: Assessment) -> str:
    """What pushes the outlook; empty without a trend or an outlook."""
    pushes, companion = pushes_on(run, assessment), run.whole.companion
    return "" if pushes is None else outlook.pushed(pushes, companion.indicator if companion else None)
