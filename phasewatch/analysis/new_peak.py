"""Is the worst over? The chance that one of the coming weeks exceeds this season's highest."""

import numpy as np

from phasewatch.analysis.activity import Season, activity
from phasewatch.analysis.forecast import reasons
from phasewatch.analysis.quantiles import holds_whole_counts
from phasewatch.analysis.run import Run
from phasewatch.core.arrays import Floats
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import row_numbers
from phasewatch.methods.outlook.distribution import Outlook


def chance_of_new_peak(run: Run, outlook: Outlook) -> Floats:
    """By area, on the last date; NaN where no forecast is given. `outlook` is that of the whole series."""
    series, peaks = run.series, np.full(outlook.offset.shape, np.nan)
    # The outlook is continuous, and a week of whole cases is higher only once it rounds to one more.
    peaks[-1, run.columns] = season_highest(series, run.standing.values) + 0.5 * holds_whole_counts(series)
    has_forecast = [not reason for reason in reasons(run, outlook)]
    return np.where(has_forecast, outlook.chance_of_exceeding(peaks)[-1, run.columns], np.nan)


def season_highest(series: SeriesSet, weekly: Floats) -> Floats:
    """By area, the highest of `weekly` in the series' last season, or in its last 52 weeks if it has none."""
    year_ago = len(series.dates) - series.calendar.per_year
    first = [season.first if isinstance(season, Season) else year_ago for season in activity(series).seasons]
    return np.fmax.reduce(weekly, axis=0, where=row_numbers(weekly) >= first, initial=np.nan)
