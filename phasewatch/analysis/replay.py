"""What was said of each date when it was the newest, from the releases as they were published."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from phasewatch.analysis.past_releases import past_releases
from phasewatch.analysis.run import FEWEST_PERIODS, Run
from phasewatch.core.arrays import Floats
from phasewatch.core.phases import Calls, Phase
from phasewatch.methods.decision import Rule, decide


@dataclass(frozen=True)
class Said:
    """Calls and chances, of shape (dates, areas)."""

    calls: Calls
    chance: Floats


@dataclass(frozen=True)
class Step:
    """The `run` of one release, which speaks for its rows from `first` on.

    Its first row is the row `offset` of the replayed series, and its areas are those in `columns`.
    """

    run: Run
    first: int
    offset: int
    columns: NDArray[np.intp]


def steps(run: Run) -> Iterator[Step]:
    """Each release that added a date, oldest first; without releases, the run itself.

    The oldest release that is replayed speaks for all its dates.
    """
    whole = run.whole
    if not whole.releases:
        yield Step(run, 0, 0, np.arange(len(run.series.areas)))
        return
    for then in past_releases(whole, run.series.areas, FEWEST_PERIODS[whole.calendar.period]):
        estimate = run.method.estimate(then.series, then.columns, run.settings)
        past = replace(run, whole=then.series, series=then.series.take(then.columns), estimate=estimate)
        yield Step(past, then.first, then.offset, then.present)


def as_published(
    run: Run, detector: str, rules: Sequence[Rule], visit: Callable[[Step], None] | None = None
) -> list[Said]:
    """For each rule. `visit` is shown each step, for a caller that wants more of a release than its calls."""
    shape = run.series.counts.shape
    results = [Said(np.full(shape, Phase.NO_DATA.code), np.full(shape, np.nan)) for _ in rules]
    for step in steps(run):
        cells = slice(step.offset + step.first, step.offset + len(step.run.series.dates)), step.columns
        for result, rule in zip(results, rules, strict=True):
            said = said_by(step.run, detector, rule)
            result.calls[cells], result.chance[cells] = said.calls[step.first :], said.chance[step.first :]
        if visit:
            visit(step)
    return results


def said_by(run: Run, detector: str, rule: Rule) -> Said:
    tried = replace(run, tracks={detector: decide(detector, run.estimate, rule)})
    return Said(tried.tracks[detector].calls, tried.chance(detector))
