"""A run's phases with their dates: as arrays for a long table, and as records for a reader."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from phasewatch.analysis.firmness import Firmness, firmness
from phasewatch.analysis.run import Run
from phasewatch.analysis.spans import Spans, find_spans
from phasewatch.analysis.verdicts import Verdict, phase_verdicts
from phasewatch.core.phases import Phase
from phasewatch.core.windows import last_row_where

Rows = NDArray[np.integer]


@dataclass(frozen=True)
class PhaseRows:
    """Parallel to the spans. A row outside the series stands for none.

    Attributes
    ----------
    last
        None for the phase that still holds.
    settled
        The row whose data settled the start; past the last row while it is provisional.
    onset
        The last row before the phase on the opposite barrier, unless a restart lies between.
    too_early_from
        The row on which the last wait for a first call began, if the span ended in one.
    """

    spans: Spans
    last: Rows
    settled: Rows
    onset: Rows
    too_early_from: Rows
    firmness: Firmness


@dataclass(frozen=True)
class FirmStart:
    """The range of first periods under nearby settings, and the share of those that find the change."""

    earliest: date
    latest: date
    found_share: float
    is_fragile: bool


@dataclass(frozen=True)
class DatedPhase:
    """One phase of one area. Its dates are the last days of their periods, or None as in `PhaseRows`."""

    area: str
    detector: str
    call: Phase
    verdict: Verdict
    first: date
    last: date | None
    known_on: date | None
    too_early_from: date | None
    firm_start: FirmStart | None

    @property
    def is_provisional(self) -> bool:
        return self.known_on is None


def phase_rows(run: Run, detector: str) -> PhaseRows:
    spans, too_early = find_spans(run.tracks[detector].calls), run.too_early(detector)
    ends = (spans.last, spans.column)
    return PhaseRows(
        spans=spans,
        last=np.where(spans.last == len(run.series.dates) - 1, -1, spans.last),
        settled=run.estimate.settled[spans.first, spans.column],
        onset=_onsets(run, spans) if detector == "bllr" else np.full_like(spans.first, -1),
        too_early_from=np.where(too_early[ends], last_row_where(~too_early)[ends] + 1, -1),
        firmness=firmness(run, detector, spans),
    )


def dated_phases(run: Run, detector: str, areas: Collection[str] | None = None) -> list[DatedPhase]:
    """By area and then oldest first, for all the run's areas or for those named."""
    rows, ends, verdicts = phase_rows(run, detector), run.series.ends.date, phase_verdicts(run)
    spans, firm = rows.spans, rows.firmness

    def end_of(row: int) -> date | None:
        return ends[row] if 0 <= row < len(ends) else None

    def phase_at(place: int) -> DatedPhase:
        call, share = Phase(spans.phase[place]), float(firm.share[place])
        starts = ends[firm.earliest[place]], ends[firm.latest[place]]
        return DatedPhase(
            area=run.series.areas[spans.column[place]],
            detector=detector,
            call=call,
            verdict=Verdict.TOO_EARLY if rows.too_early_from[place] == spans.first[place] else verdicts[call],
            first=ends[spans.first[place]],
            last=end_of(rows.last[place]),
            known_on=end_of(rows.settled[place]),
            too_early_from=end_of(rows.too_early_from[place]),
            firm_start=None if np.isnan(share) else FirmStart(*starts, share, bool(firm.fragile[place])),
        )

    is_wanted = np.array([areas is None or area in areas for area in run.series.areas])
    return [phase_at(place) for place in np.flatnonzero(is_wanted[spans.column]).tolist()]


def _onsets(run: Run, spans: Spans) -> Rows:
    statistic, before = run.tracks["bllr"].statistic, (np.maximum(spans.first - 1, 0), spans.column)
    on_lower = last_row_where(statistic <= -run.rule.lower)[before]
    on_upper = last_row_where(statistic >= run.rule.upper)[before]
    onset = np.select(
        [spans.phase == Phase.GROWING, spans.phase == Phase.CONTROLLED], [on_lower, on_upper], -1
    )
    return np.where((spans.first > 0) & (onset > last_row_where(run.estimate.restart)[before]), onset, -1)
