"""The nowcast of a run's areas."""

import numpy as np

from phasewatch.analysis.run import Run
from phasewatch.core.arrays import Floats
from phasewatch.methods.incomplete import shared_drops
from phasewatch.methods.nowcast import nowcast


def nowcast_columns(run: Run) -> dict[str, Floats]:
    """Arrays of shape (dates, areas), which are NaN where a period is complete or nothing can be learnt."""
    late, names = nowcast(run.whole), ("nowcast", "nowcast_low", "nowcast_high")
    if not late:
        return dict.fromkeys(names, np.broadcast_to(np.nan, run.series.counts.shape))
    values = np.full((len(names), *run.series.counts.shape), np.nan)
    values[:, -len(late.value) :] = np.array([late.value, late.low, late.high])[:, :, run.columns]
    return dict(zip(names, values, strict=True))


def drops_everywhere(run: Run) -> bool:
    """Whether the last periods look unfinished in nearly all areas, with no release to learn that from."""
    # A replay from later counts has its late reports in it already.
    return not run.whole.is_replay and bool(shared_drops(run.whole)[-1])
