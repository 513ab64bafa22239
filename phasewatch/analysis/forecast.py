"""The forecast on a run's last date, and the areas that get none."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.analysis.quantiles import LEVELS, holds_whole_counts, rounded
from phasewatch.analysis.run import Run
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import WEEK
from phasewatch.core.phases import Phase
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import window_sum
from phasewatch.methods.outlook.distribution import FEWEST_WEEKS, WEEKS_AHEAD, Outlook


class Reason(StrEnum):
    """Why an area has no forecast, in words that can follow "because"."""

    SHORT = f"there are fewer than {FEWEST_WEEKS} weeks of data"
    TOO_FEW = "there are too few cases for a call"
    TOO_EARLY = "it is too early for a call"
    NO_DATA = "there are too few recent reports for a call"
    UNUSABLE = "the model has set too many of the reports aside as faults"


@dataclass(frozen=True)
class Forecast:
    """The coming weeks in those of the run's areas that have a forecast.

    Attributes
    ----------
    columns
        Those areas' places in the run's series.
    quantiles
        Shape (columns, weeks ahead, `LEVELS`), rounded as they are published.
    withheld
        The names of the other areas, by the reason why they have none.
    """

    run: Run
    columns: NDArray[np.intp]
    quantiles: Floats
    withheld: dict[Reason, list[str]]

    @property
    def target_dates(self) -> pd.DatetimeIndex:
        """The last day of each coming week."""
        last = self.run.series.dates[-1]
        return pd.date_range(last, periods=1 + WEEKS_AHEAD, freq=f"{WEEK}D", unit=last.unit)[1:]


def forecast_of(run: Run, wanted: Bools | None = None) -> Forecast:
    """For all the run's areas, or for those that are `wanted`."""
    outlook, areas = run.method.outlook(run.whole, run.settings), np.array(run.series.areas, dtype=object)
    why = reasons(run, outlook)
    wanted = np.ones(len(areas), bool) if wanted is None else wanted
    columns = np.flatnonzero(wanted & (why == ""))
    quantiles = rounded(outlook.quantiles(LEVELS)[-1, run.columns], holds_whole_counts(run.series))
    withheld = {reason: areas[wanted & (why == reason)].tolist() for reason in Reason}
    return Forecast(
        run, columns, quantiles[columns], {one: names for one, names in withheld.items() if names}
    )


def reasons(run: Run, outlook: Outlook | None) -> NDArray[np.str_]:
    """By area, why the last date has no forecast; empty if it has one.

    Without the outlook, which is slow to load, it is not known whether the model can use the reports.
    """
    detector = run.settings.detectors[0]
    calls = run.tracks[detector].calls[-1]
    holds = {
        Reason.SHORT: _weeks_reported(run.series) < FEWEST_WEEKS,
        Reason.TOO_FEW: calls == Phase.TOO_FEW_CASES.code,
        Reason.TOO_EARLY: run.too_early(detector)[-1],
        Reason.NO_DATA: calls == Phase.NO_DATA.code,
    }
    if outlook:
        holds[Reason.UNUSABLE] = ~np.isfinite(outlook.quantiles(LEVELS[-1])[-1, run.columns]).all(axis=(1, 2))
    return np.select(list(holds.values()), [reason.value for reason in holds], "")


def _weeks_reported(series: SeriesSet) -> NDArray[np.intp]:
    """By area, counting back from the last date. A week that began before the first report is left out."""
    per_week, reported = series.calendar.per_span, ~np.isnan(series.counts)
    weeks = np.count_nonzero(window_sum(reported, per_week - 1)[::-per_week], axis=0)
    return np.minimum(weeks, (len(reported) - reported.argmax(axis=0)) // per_week)
