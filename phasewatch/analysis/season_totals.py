"""How many there have been in this season, and had been by the same date in earlier ones."""

import numpy as np
from numpy.typing import NDArray

from phasewatch.analysis.run import Run
from phasewatch.analysis.standing import comparable
from phasewatch.core.arrays import Floats
from phasewatch.core.windows import lagged, row_numbers

PAST_SEASONS = 2


def season_totals(run: Run, first: NDArray[np.intp]) -> Floats:
    """Shape (seasons ago, areas), from each area's `first` row. Only counts have a total.

    Every total is of the same weeks: those that this season has reports for. An earlier season that lacks one
    of them has no total, as it would seem the smaller for it.
    """
    series, calendar = run.series, run.series.calendar
    reported, newest_first = comparable(series, run.periods.reported), slice(None, None, -calendar.per_span)
    counted = ((row_numbers(reported) >= first) & ~np.isnan(reported))[newest_first]
    seasons = [reported, *(lagged(reported, (ago + 1) * calendar.per_year) for ago in range(PAST_SEASONS))]
    totals = [one[newest_first].sum(axis=0, where=counted) for one in seasons]
    return np.where(counted.any(axis=0) & series.measure.is_count, totals, np.nan)
