"""The one word that can be said of an area: a signal, a record, a trend, a phase, or why there is none."""

from enum import StrEnum

from phasewatch.analysis.run import Run
from phasewatch.core.phases import Phase
from phasewatch.core.trends import trend_words


class Verdict(StrEnum):
    """In the order in which they are listed. The five trends have the codes that tables give them.

    A trend keeps "growing" to itself, so beside a trend the phases are an upswing and no upswing.
    """

    SIGNAL = "signal"
    RECORD = "record"
    GROWING = "growing"
    LIKELY_GROWING = "likely-growing"
    UNCLEAR = "unclear"
    LIKELY_DECLINING = "likely-declining"
    DECLINING = "declining"
    UPSWING = "upswing"
    NO_UPSWING = "no-upswing"
    CONTROLLED = "controlled"
    TOO_EARLY = "too-early"
    TOO_FEW_CASES = "too-few-cases"
    NO_DATA = "no-data"

    @property
    def is_call(self) -> bool:
        return self not in (Verdict.TOO_EARLY, Verdict.TOO_FEW_CASES, Verdict.NO_DATA)

    @property
    def direction(self) -> int:
        """1 if it points up, −1 if it points down, and else 0."""
        if self in (Verdict.GROWING, Verdict.LIKELY_GROWING, Verdict.UPSWING):
            return 1
        return -1 if self.is_call and self not in (Verdict.UNCLEAR, Verdict.SIGNAL, Verdict.RECORD) else 0

    @property
    def place(self) -> int:
        return _PLACES[self]


_PLACES = {verdict: place for place, verdict in enumerate(Verdict)}
_BESIDE_A_TREND = {Phase.GROWING: Verdict.UPSWING, Phase.CONTROLLED: Verdict.NO_UPSWING}


def phase_verdicts(run: Run) -> dict[Phase, Verdict]:
    verdicts = {phase: Verdict(phase.word) for phase in Phase}
    return verdicts | _BESIDE_A_TREND if run.method.gives_trend else verdicts


def last_phases(run: Run) -> list[Phase]:
    """By area, by BLLR unless only LMS was asked for."""
    return [Phase(code) for code in run.tracks[run.settings.detectors[0]].calls[-1].tolist()]


def last_phase_verdicts(run: Run) -> list[Verdict]:
    """By area. The wait for a first call is a verdict of its own, although its phase is that of no data."""
    verdicts, too_early = phase_verdicts(run), run.too_early(run.settings.detectors[0])[-1].tolist()
    return [
        Verdict.TOO_EARLY if waits else verdicts[phase]
        for phase, waits in zip(last_phases(run), too_early, strict=True)
    ]


def last_trends(run: Run) -> list[Verdict | None]:
    """By area; None without a call, or if the method gives no trend."""
    words = trend_words(run.chance(run.settings.detectors[0])[-1]).tolist()
    return [Verdict(word) if word else None for word in words]
