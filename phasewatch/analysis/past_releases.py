"""The past releases that a replay goes through."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.series import SeriesSet

# Each release is a run of its own. Only the newest are replayed, up to this many dates in all.
MOST_ROWS_REPLAYED, FEWEST_RELEASES = 25_000, 20


@dataclass(frozen=True)
class PastRelease:
    """The `series` as it was published, which speaks for its rows from `first` on.

    Its first row is the row `offset` of the latest series. It holds those of the areas asked for that are
    `present`, in its own `columns`.
    """

    series: SeriesSet
    first: int
    offset: int
    present: NDArray[np.intp]
    columns: list[int]


def past_releases(whole: SeriesSet, areas: Sequence[str], fewest_dates: int) -> Iterator[PastRelease]:
    """Each release that added a date, oldest first; without releases, the series itself.

    The oldest release that is replayed speaks for all its dates.
    """
    if not whole.releases:
        yield PastRelease(
            whole, 0, 0, np.arange(len(areas)), pd.Index(whole.areas).get_indexer(areas).tolist()
        )
        return
    done = 0
    for day in whole.releases.days[-max(MOST_ROWS_REPLAYED // len(whole.dates), FEWEST_RELEASES) :]:
        if np.isnan(whole.releases.counts(whole.counts.shape, day.date())).all():
            continue
        then = whole.until(day.date())
        rows, theirs = whole.dates.get_indexer(then.dates), pd.Index(then.areas).get_indexer(areas)
        if rows[-1] < done or len(rows) < fewest_dates or (theirs < 0).all():
            continue
        present = np.flatnonzero(theirs >= 0)
        yield PastRelease(then, max(done - rows[0], 0), rows[0], present, theirs[present].tolist())
        done = rows[-1] + 1
