"""The forecasts that would have been made on past dates, each beside a flat baseline's."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil

import numpy as np
from numpy.typing import NDArray

from phasewatch.analysis.forecast import can_forecast, outlook_for
from phasewatch.analysis.quantiles import LEVELS, holds_whole_counts, rounded
from phasewatch.analysis.replay import Step, steps
from phasewatch.analysis.run import Run
from phasewatch.analysis.standing import standing_of
from phasewatch.core.arrays import Bools, Floats
from phasewatch.methods.outlook.distribution import WEEKS_AHEAD


@dataclass(frozen=True)
class PastForecast:
    """Made on a `row` of the run's series, for its areas in `columns`.

    `quantiles` and `baseline` have shape (columns, weeks ahead, `LEVELS`), and are NaN where there is none.
    """

    row: int
    columns: NDArray[np.intp]
    quantiles: Floats
    baseline: Floats


def past_forecasts(run: Run) -> Iterator[PastForecast]:
    """Oldest first: one for each release, and one a week where there are none."""
    for step in steps(run):
        yield from forecasts_at(step)


def forecasts_at(step: Step, wanted: Bools | None = None) -> Iterator[PastForecast]:
    """Those of the dates that a release speaks for.

    `wanted` marks the dates of the replayed series that are of use, if not all are.
    """
    run, series = step.run, step.run.series
    if not can_forecast(series):
        return
    per_week, is_whole = series.calendar.per_span, holds_whole_counts(series)
    weeks = standing_of(series, run.periods.whole)
    outlook = outlook_for(run, ceil((len(series.dates) - step.first) / per_week))
    for place, row in enumerate(outlook.rows.tolist()):
        if wanted is not None and not wanted[step.offset + row]:
            continue
        # The quantiles of all dates at once would take hundreds of megabytes for a few thousand areas.
        quantiles = outlook.on(slice(place, place + 1)).quantiles(LEVELS)[0, run.columns]
        baseline = flat_baseline(weeks.values[row % per_week : row + 1 : per_week], weeks.current[row])
        yield PastForecast(step.offset + row, step.columns, rounded(quantiles, is_whole), baseline)


def flat_baseline(weekly: Floats, latest: Floats) -> Floats:
    """The hubs' kind of baseline. `weekly` has shape (weeks so far, areas), and `latest` is by area.

    Its median is the latest value. Its spread is that of the past changes over as many weeks, each counted
    both as a rise and as a fall.
    """
    changes = np.full((weekly.shape[1], WEEKS_AHEAD, len(weekly)), np.nan)
    for ahead in range(1, WEEKS_AHEAD + 1):
        changes[:, ahead - 1, ahead:] = np.abs(weekly[ahead:] - weekly[:-ahead]).T
    # Missing values sort last. NumPy's own `nanquantile` would loop over the areas in Python.
    changes.sort()
    known, side = np.count_nonzero(~np.isnan(changes), axis=-1, keepdims=True), 2 * np.array(LEVELS) - 1
    ranks = np.ceil((np.abs(side) * known).round(9)).astype(np.intp)
    sizes = np.take_along_axis(changes, np.maximum(ranks - 1, 0), axis=-1)
    return np.maximum(latest[:, None, None] + np.sign(side) * sizes, 0)
