"""What is said now that was not said a week ago.

A run's own record cannot tell: new data can date a change back to a week for which the last release
still gave the old call.
"""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from phasewatch.analysis.run import Run, run_method
from phasewatch.core.cache import remembered
from phasewatch.core.calendar import WEEK
from phasewatch.core.errors import InputError
from phasewatch.core.phases import Phase, phase_words
from phasewatch.core.series import SeriesSet
from phasewatch.core.trends import trend_words

COLUMNS = ["area", "trend", "trend_before", "phase", "phase_before"]

_remembered_run = remembered(run_method)


def changes_since_last_release(run: Run) -> pd.DataFrame:
    """The areas whose trend or phase differs from the last release's. A trend is empty where there is none.

    An area that the last release lacked had no data. With no release to compare with, nothing has changed.
    """
    if (earlier := last_release(run)) is None:
        return pd.DataFrame(columns=COLUMNS, dtype=str)
    both = _calls(run).join(_calls(earlier).add_suffix("_before"))
    both = both.fillna({"trend_before": "", "phase_before": Phase.NO_DATA.word})
    differs = (both["trend"] != both["trend_before"]) | (both["phase"] != both["phase_before"])
    return both[differs].reset_index()[COLUMNS]


def last_release(run: Run) -> Run | None:
    """The same run on the last release that lacked the newest week; None if that held too little.

    Where the releases are not known, it is the run on today's counts without that week.
    """
    try:
        then = run.whole.until(_day_before_newest_week(run.whole))
        areas = tuple(area for area in run.series.areas if area in then.areas)
        return _remembered_run(then, run.settings, areas) if areas else None
    except InputError:
        return None


def _day_before_newest_week(series: SeriesSet) -> date:
    if releases := series.releases:
        in_newest_week = (releases.row >= len(series.dates) - series.calendar.per_span) & ~np.isnan(
            releases.value
        )
        if in_newest_week.any() and (first := releases.release[in_newest_week].min()):
            return releases.days[first - 1].date()
    return series.dates[-1].date() - timedelta(WEEK)


def _calls(run: Run) -> pd.DataFrame:
    detector = run.settings.detectors[0]
    calls = {
        "trend": trend_words(run.chance(detector)[-1]),
        "phase": phase_words(run.tracks[detector].calls[-1]),
    }
    return pd.DataFrame(calls, index=pd.Index(run.series.areas, name="area"), dtype=str)
