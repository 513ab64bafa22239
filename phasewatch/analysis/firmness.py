"""How much each change of phase depends on the exact settings."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from phasewatch.analysis.run import Run
from phasewatch.analysis.spans import Spans, find_spans
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.phases import Phase, is_call
from phasewatch.core.translation import N_
from phasewatch.methods.decision import Rule, calls_under

# With the settings themselves these make nine, from three quarters to four thirds of their memory.
FACTORS = [(4 / 3) ** (step / 4) for step in (-4, -3, -2, -1, 1, 2, 3, 4)]
NEIGHBOURHOOD = N_("nine settings, with the barriers and 1/μ from ¾ to 1⅓ times their value")
LEAST_SHARE = 0.75
WIDEST_SPANS = 2


@dataclass(frozen=True)
class Firmness:
    """Parallel to the spans. The rows are −1, and the share NaN, for a span that is not a call."""

    earliest: NDArray[np.intp]
    latest: NDArray[np.intp]
    share: Floats
    fragile: Bools


def firmness(run: Run, detector: str, spans: Spans) -> Firmness:
    """Another setting finds a change if it makes the same one between the changes before and after it."""
    rows, areas = run.series.counts.shape
    calls = calls_under(detector, run.estimate, [_scaled(run.rule, factor) for factor in FACTORS])
    same_area = np.r_[False, spans.column[1:] == spans.column[:-1]]
    after = np.where(same_area, np.roll(spans.first, 1), -1)
    own = _keys(spans.column, spans, rows, areas)
    earliest, latest, found = spans.first.copy(), spans.first.copy(), np.ones(len(own))
    others = find_spans(calls.reshape(rows, -1))
    variant, column = np.divmod(others.column, areas)
    keys = _keys(column, others, rows, areas)
    for place in range(len(FACTORS)):
        theirs = np.r_[-2 * rows, np.sort(keys[variant == place]), own.max() + 2 * rows]
        later = np.searchsorted(theirs[:-1], own)
        before, beyond = spans.first + (theirs[later - 1] - own), spans.first + (theirs[later] - own)
        has_before, has_beyond = before > after, (beyond <= spans.last) & (beyond >= spans.first)
        use_before = has_before & ~(has_beyond & (beyond - spans.first <= spans.first - before))
        start = np.select([use_before, has_beyond], [before, beyond], spans.first)
        earliest, latest, found = (
            np.minimum(earliest, start),
            np.maximum(latest, start),
            found + (has_before | has_beyond),
        )
    called = is_call(spans.phase)
    share = found / (len(FACTORS) + 1)
    fragile = (share < LEAST_SHARE) | (latest - earliest > WIDEST_SPANS * run.series.calendar.per_span)
    return Firmness(
        np.where(called, earliest, -1),
        np.where(called, latest, -1),
        np.where(called, share, np.nan),
        fragile & called,
    )


def _keys(column: NDArray[np.intp], spans: Spans, rows: int, areas: int) -> NDArray[np.intp]:
    """Sorts by area, then phase, then start, so that the difference within a phase is in rows."""
    return np.ravel_multi_index((column, spans.phase, spans.first), (areas, len(Phase), 2 * rows))


def _scaled(rule: Rule, factor: float) -> Rule:
    """For BLLR this is also what multiplying σ² by `factor` would do."""
    lengths = ("lower", "upper", "bllr_threshold", "bllr_margin")
    return replace(
        rule, mu=min(rule.mu / factor, 1), **{name: getattr(rule, name) * factor for name in lengths}
    )
