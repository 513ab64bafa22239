"""What the bulletin of a small outbreak must give: the cases so far, and the time since the last one."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.signals import Signal, signals_of
from phasewatch.core.calendar import WEEK

# So many spans are recent. Counts are small if none of those had more than so many cases in one period.
RECENT_SPANS, MOST_CASES = 26, 30


@dataclass(frozen=True)
class Outbreak:
    """Dates end their periods.

    Attributes
    ----------
    signal
        The last of the recent ones.
    since, cases
        From the start of that signal, or else of a line list that began recently.
    last_case, days_without
        The days run to `counted_to`.
    """

    signal: Signal | None
    since: date | None
    cases: float
    last_case: date | None
    days_without: int
    counted_to: date


def has_small_counts(chosen: Chosen, column: int) -> bool:
    series = chosen.series
    recent = series.counts[-RECENT_SPANS * series.calendar.per_span :, column]
    is_small = np.nanmax(recent, initial=0) <= MOST_CASES and not np.nansum(recent % 1)
    return series.measure.is_line_list or bool(series.measure.is_count and is_small)


def outbreak_of(chosen: Chosen, column: int, today: date) -> Outbreak | None:
    """None unless the counts are small."""
    series, ends, counts = chosen.series, chosen.series.ends.date, chosen.series.counts[:, column]
    if not has_small_counts(chosen, column):
        return None
    recent = ends[-RECENT_SPANS * series.calendar.per_span :][0]
    own = [one for one in signals_of(chosen, recent) if one.area == series.areas[column]]
    signal, with_cases = max(own, key=lambda one: one.since, default=None), ends[counts > 0]
    is_new_list = series.measure.is_line_list and len(with_cases) > 0 and ends[0] >= recent
    since = with_cases[0] if is_new_list and not signal else signal.since if signal else None
    # A line list ends with its last case, so its own end says nothing, unless it is an old file.
    asked = min(today, series.as_of or today)
    is_live_list = series.measure.is_line_list and 0 < (asked - ends[-1]).days <= RECENT_SPANS * WEEK
    counted_to = asked if is_live_list else ends[-1]
    last_case = with_cases[-1] if len(with_cases) else None
    return Outbreak(
        signal=signal,
        since=since,
        cases=float(np.nansum(counts[ends >= since])) if since else 0,
        last_case=last_case,
        days_without=(counted_to - (last_case or counted_to)).days,
        counted_to=counted_to,
    )
