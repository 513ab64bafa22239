"""The forecast on a run's last date, and the areas that get none."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.analysis.quantiles import LEVELS, holds_whole_counts, rounded
from phasewatch.analysis.run import Run
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import WEEK
from phasewatch.core.lazy import lazy
from phasewatch.core.series import SeriesSet
from phasewatch.methods.outlook.distribution import FEWEST_WEEKS, WEEKS_AHEAD, Outlook


class NoForecast(Enum):
    """Why an area has no forecast. The first that holds is the one given."""

    MONTHLY = auto()
    SHORT = auto()
    NO_DATA = auto()
    UNUSABLE = auto()


@dataclass(frozen=True)
class Forecast:
    """The coming weeks in those of the run's areas that have a forecast.

    Attributes
    ----------
    columns
        Those areas' places in the run's series.
    unrounded
        The quantiles, with the shape (columns, weeks ahead, `LEVELS`).
    withheld
        The names of the other areas, by the reason why they have none.
    """

    run: Run
    columns: NDArray[np.intp]
    unrounded: Floats
    withheld: dict[NoForecast, list[str]]

    @lazy
    def quantiles(self) -> Floats:
        """Rounded as the tables publish them."""
        return rounded(self.unrounded, holds_whole_counts(self.run.series)[self.columns])

    @property
    def target_dates(self) -> pd.DatetimeIndex:
        """The last day of each coming week."""
        last = self.run.series.ends[-1]
        return pd.date_range(last, periods=1 + WEEKS_AHEAD, freq=f"{WEEK}D", unit=last.unit)[1:]


def can_forecast(series: SeriesSet) -> bool:
    """The model has learnt from weeks alone. `outlook_for` and `pushes_for` need this to hold."""
    return not series.calendar.is_monthly


def outlook_for(run: Run, weeks: int = 1) -> Outlook:
    """For the run's whole source, as of the last date and of the same weekday before it: `weeks` dates.

    There is one model of the coming weeks, whichever method calls the phases.
    """
    from phasewatch.methods.robust.forecasting import outlook_of  # numba is slow to import.

    return outlook_of(run.whole, run.settings.pooling, weeks)


def pushes_for(run: Run) -> dict[str, Floats]:
    """By group of inputs and by the run's areas, the parts of the outlook's growth, in logarithms a week."""
    from phasewatch.methods.robust.forecasting import pushes_of

    return {group: push[run.columns] for group, push in pushes_of(run.whole, run.settings.pooling).items()}


def forecast_of(run: Run, wanted: Bools | None = None) -> Forecast:
    """For all the run's areas, or for those that are `wanted`."""
    areas, outlook = run.series.areas, outlook_for(run) if can_forecast(run.series) else None
    why = reasons(run, outlook)
    asked = range(len(areas)) if wanted is None else np.flatnonzero(wanted).tolist()
    columns = np.array([column for column in asked if not why[column]], np.intp)
    quantiles = np.empty((0, WEEKS_AHEAD, len(LEVELS)))
    if outlook:
        quantiles = outlook.quantiles(LEVELS)[-1, run.columns]
    withheld = {one: [areas[column] for column in asked if why[column] == one] for one in NoForecast}
    return Forecast(
        run, columns, quantiles[columns], {one: names for one, names in withheld.items() if names}
    )


def reasons(run: Run, outlook: Outlook | None) -> list[NoForecast | None]:
    """By area, why the last date has no forecast; None if it has one.

    Without the outlook, which is slow to load, it is not known whether the model can use the reports.
    """
    if not can_forecast(run.series):
        return [NoForecast.MONTHLY] * len(run.series.areas)
    lately = run.series.counts[-1 - run.series.calendar.longest_silence :]
    holds = {
        NoForecast.SHORT: _weeks_reported(run) < FEWEST_WEEKS,
        NoForecast.NO_DATA: ~(lately >= 0).any(axis=0),
    }
    if outlook:
        highest = outlook.quantiles(LEVELS[-1])[-1, run.columns]
        holds[NoForecast.UNUSABLE] = ~np.isfinite(highest).all(axis=(1, 2))
    choices = [*holds, None]
    return [choices[place] for place in np.select(list(holds.values()), range(len(holds)), len(holds))]


def _weeks_reported(run: Run) -> NDArray[np.intp]:
    """By area, counting back from the last date. A week that began before the first report is left out."""
    per_week, reported = run.series.calendar.per_span, ~np.isnan(run.series.counts)
    weeks = np.count_nonzero(~np.isnan(run.periods.reported[::-per_week]), axis=0)
    return np.minimum(weeks, (len(reported) - reported.argmax(axis=0)) // per_week)
