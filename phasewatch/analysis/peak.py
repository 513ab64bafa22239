"""The season's peak: whether it has passed, when it will come, and how high it will be."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from phasewatch.analysis.activity import Season, activity
from phasewatch.analysis.run import Run
from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import WEEKS_PER_YEAR
from phasewatch.core.windows import row_numbers
from phasewatch.methods.outlook.rhythm import weeks_into_season
from phasewatch.methods.outlook.season import WEEKS_TO_COME, SeasonOutlook

Rows = NDArray[np.intp]


@dataclass(frozen=True)
class SeasonSoFar:
    """By the run's areas. `first` is the season's first row, and may lie before the data.

    Its highest week, once late reports are in, ends on `highest_row`. It is NaN if the season has no report.
    """

    first: Rows
    highest: Floats
    highest_row: Rows


@dataclass(frozen=True)
class PeakForecast:
    """By the run's areas. All is NaN for an area that has no forecast, or no report in this season."""

    run: Run
    so_far: SeasonSoFar
    outlook: SeasonOutlook

    @property
    def chance_passed(self) -> Floats:
        return 1 - self.chance_above(self.so_far.highest)

    def chance_above(self, values: Floats | float) -> Floats:
        """That a week of this season that is still to come exceeds these."""
        return self.outlook.chance_of_exceeding(_among_all(self.run, values, np.nan))[self.run.columns]

    def quantiles(self, levels: ArrayLike) -> Floats:
        """Shape (areas, levels): of the peak's height."""
        return self.outlook.quantiles(levels, is_revised=bool(self.run.whole.releases))[self.run.columns]

    def chances_by_date(self) -> pd.DataFrame:
        """A row for each area, and a column for the last day of each week: the chance that it is the peak."""
        ends = self.run.series.ends
        coming = ends[-1] + pd.to_timedelta(WEEKS_TO_COME, "W").as_unit(ends.unit)
        to_come = self.outlook.chances_by_week[self.run.columns]
        rows, place = np.unique(self.so_far.highest_row, return_inverse=True)
        passed = (place[:, None] == np.arange(len(rows))) * (1 - to_come.sum(axis=1, keepdims=True))
        return pd.DataFrame(np.hstack([passed, to_come]), self.run.series.areas, ends[rows].append(coming))


def season_so_far(run: Run) -> SeasonSoFar:
    """An area without seasons of activity has its own start half a year from where it is usually high."""
    series, values, per_week = run.series, run.standing.values, run.series.calendar.per_span
    weeks = np.arange(len(values))[::-per_week][::-1]
    by_rhythm = len(values) - per_week * (weeks_into_season(series.ends[weeks], values[weeks])[-1] + 1)
    seasons = zip(activity(series).seasons, by_rhythm, strict=True)
    first = np.array([season.first if isinstance(season, Season) else row for season, row in seasons])
    within = np.where((row_numbers(values) >= first) & (values >= 0), values, -1)
    highest = within.max(axis=0)
    return SeasonSoFar(first, np.where(highest < 0, np.nan, highest), within.argmax(axis=0))


def peak_forecast(run: Run, so_far: SeasonSoFar | None = None) -> PeakForecast:
    """For a run that `can_forecast`. `so_far` is for a season other than the areas' own."""
    from phasewatch.methods.robust.forecasting import season_outlook_of  # numba is slow to import.

    so_far = so_far or season_so_far(run)
    last, per_week = len(run.series.dates) - 1, run.series.calendar.per_span
    outlook = season_outlook_of(
        run.whole,
        run.settings.pooling,
        _among_all(run, so_far.highest, np.nan),
        _among_all(run, (last - so_far.highest_row) // per_week, 0),
        _among_all(run, WEEKS_PER_YEAR - 1 - (last - so_far.first) // per_week, 0),
    )
    return PeakForecast(run, so_far, outlook)


def _among_all(run: Run, values: ArrayLike, elsewhere: float) -> NDArray:
    """From the run's areas to those of its whole source."""
    every = np.full(len(run.whole.areas), elsewhere)
    every[run.columns] = values
    return every
