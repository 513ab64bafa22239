"""What is said now that was not said a week or a month ago.

A run's own record cannot tell: new data can date a change back to a week for which the last release
still gave the old call.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np

from phasewatch.analysis.run import Run, run_method
from phasewatch.analysis.verdicts import (
    Verdict,
    last_phase_verdicts,
    last_phases,
    last_trends,
    phase_verdicts,
)
from phasewatch.core.cache import remembered
from phasewatch.core.errors import InputError
from phasewatch.core.phases import Phase
from phasewatch.core.series import SeriesSet

_remembered_run = remembered(run_method)


@dataclass(frozen=True)
class Change:
    """What differs in one area. A trend or a phase that has stayed the same is None, now and before.

    A trend is also None where there is none, or was none.
    """

    area: str
    trend: Verdict | None = None
    trend_before: Verdict | None = None
    phase: Verdict | None = None
    phase_before: Verdict | None = None


def changes_since_last_release(run: Run) -> list[Change]:
    """Of the areas whose trend or phase differs from the last release's.

    An area that the last release lacked had no data. With no release to compare with, nothing has changed.
    """
    if (earlier := last_release(run)) is None:
        return []
    trends_before = dict(zip(earlier.series.areas, last_trends(earlier), strict=True))
    phases_before = dict(zip(earlier.series.areas, last_phases(earlier), strict=True))
    now = zip(run.series.areas, last_trends(run), last_phases(run), last_phase_verdicts(run), strict=True)
    verdicts, changes = phase_verdicts(run), []
    for area, trend, phase, verdict in now:
        trend_before, phase_before = trends_before.get(area), phases_before.get(area, Phase.NO_DATA)
        trends = (None, None) if trend == trend_before else (trend, trend_before)
        phases = (None, None) if phase == phase_before else (verdict, verdicts[phase_before])
        if any((*trends, *phases)):
            changes.append(Change(area, *trends, *phases))
    return changes


def last_release(run: Run) -> Run | None:
    """The same run on the last release that lacked the newest span; None if that held too little.

    Where the releases are not known, it is the run on today's counts without that span.
    """
    try:
        then = run.whole.until(_day_before_newest_span(run.whole))
        areas = tuple(area for area in run.series.areas if area in then.areas)
        return _remembered_run(then, run.settings, areas) if areas else None
    except InputError:
        return None


def newest_span_start(series: SeriesSet) -> date:
    return series.calendar.span_starts(series.dates[-1]).date()


def _day_before_newest_span(series: SeriesSet) -> date:
    calendar = series.calendar
    if releases := series.releases:
        is_newest = (releases.row >= len(series.dates) - calendar.per_span) & ~np.isnan(releases.value)
        if is_newest.any() and (first := releases.release[is_newest].min()):
            return releases.days[first - 1].date()
    return calendar.ends(calendar.shifted(series.dates[-1], -calendar.per_span)).date()
