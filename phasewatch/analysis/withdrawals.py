"""Calls that were made on one day and did not stand."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from phasewatch.analysis.replay import as_published
from phasewatch.analysis.run import Run
from phasewatch.analysis.spans import find_spans
from phasewatch.core.phases import Calls, Phase, switches

SOON_SPANS = 2
# A call that later data only moved back by up to this many periods was not erased.
MOVED_PERIODS = 3


@dataclass(frozen=True)
class Withdrawal:
    """A call that later data erased, or else that was soon reversed. Its dates are the ends of periods."""

    phase: Phase
    made_on: date
    withdrawn_on: date
    is_erased: bool


def calls_on_the_day(run: Run, detector: str) -> Calls:
    """For the run's one area, the call for each date as a run that ended on it would have made it.

    Settings that were estimated from the data, and a budget's barriers, are held at their values in `run`.
    """
    if run.whole.releases:
        return as_published(run, detector, [run.rule])[0].calls[:, 0]
    return run.method.first_calls(
        run.series, run.settings, run.estimate, run.rule, detector, run.tracks[detector]
    )


def withdrawn_calls(run: Run, detector: str) -> tuple[list[Withdrawal], int]:
    """The changes that later data erased or that were soon reversed, and how many were called in all."""
    spans = find_spans(calls_on_the_day(run, detector)[:, None])
    final, ends = run.tracks[detector].calls[:, 0], run.series.ends.date
    changes = switches(spans.phase)
    withdrawn = []
    for place in changes[np.isin(changes + 1, changes)]:
        phase, first, stop = spans.phase[place], spans.first[place], spans.last[place] + 1
        erased = phase not in final[max(first - MOVED_PERIODS, 0) : stop]
        if erased or stop - first <= SOON_SPANS * run.series.calendar.per_span:
            withdrawn.append(Withdrawal(Phase(phase), ends[first], ends[stop], erased))
    return withdrawn, len(changes)
