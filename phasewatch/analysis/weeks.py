"""A series as the weekly values that are compared with its past, and the rank of the latest among them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import WEEK
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import (
    carried_forward,
    last_row_where,
    ratio,
    row_numbers,
    rows_since,
    window_mean,
    window_sum,
)
from phasewatch.methods.estimate import LONGEST_SILENCE_DAYS

# With fewer tests in a week, a single swab moves its positivity by more than ten points.
FEWEST_TESTS = 10


@dataclass(frozen=True)
class Weeks:
    """Arrays of shape (dates, areas).

    Attributes
    ----------
    values
        The value of the week that ends on each date; NaN without a report, or with too few tests.
    standing
        The same, but a late area's last week stands for as long as its call does.
    too_few_tests
        Where the week that stands has no value because of its tests.
    """

    values: Floats
    standing: Floats
    too_few_tests: Bools


@dataclass(frozen=True)
class Ranks:
    """By area, how many earlier weeks have a value, and how many of those are below and above the latest."""

    earlier: NDArray[np.intp]
    lower: NDArray[np.intp]
    higher: NDArray[np.intp]

    @property
    def share_lower(self) -> Floats:
        return ratio(self.lower, self.earlier, self.earlier > 0)


def weeks_of(series: SeriesSet, nowcast: Floats | None = None) -> Weeks:
    """`nowcast` is shaped like the counts, and takes their place wherever it is not NaN."""
    counts = np.where(series.counts >= 0, series.counts, np.nan)
    if nowcast is not None:
        # A fraction of a case would lift an empty week over every other empty week.
        expected = nowcast if not series.measure.is_count else nowcast.round()
        counts = np.where(np.isnan(expected), counts, expected)
    values = _weekly(series, counts)
    reported, is_thin = ~np.isnan(values), _has_too_few_tests(series)
    is_recent = rows_since(series.counts >= 0) * series.step_days <= LONGEST_SILENCE_DAYS
    values = np.where(is_thin, np.nan, values)
    standing = np.where(is_recent, carried_forward(values, reported), np.nan)
    return Weeks(values, standing, is_recent & np.isnan(standing) & (last_row_where(reported & is_thin) >= 0))


def ranks(weeks: Weeks) -> Ranks:
    """An area for which no week stands has nothing to compare."""
    now, latest = weeks.standing[-1], last_row_where(~np.isnan(weeks.values))[-1]
    past = np.where(row_numbers(weeks.values) < latest, weeks.values, np.nan)
    return Ranks(np.isfinite(past + now).sum(axis=0), (past < now).sum(axis=0), (past > now).sum(axis=0))


def _weekly(series: SeriesSet, counts: Floats) -> Floats:
    if series.step_days == WEEK:
        return counts
    if not series.measure.is_count:
        mean = window_mean(counts, WEEK - 1)
        if series.tests is None:
            return mean
        # A day's positivity counts by its tests, so that one swab on a Sunday does not make the week.
        tests = window_sum(np.where(np.isnan(counts), 0, series.tests), WEEK - 1)
        positives = window_sum(np.nan_to_num(counts * series.tests), WEEK - 1)
        return np.where(tests > 0, ratio(positives, tests, tests > 0), mean)
    # A report holds the days that were skipped before it, so any one report makes a week's count.
    is_whole = (window_sum(counts >= 0, WEEK - 1) > 0) & (row_numbers(counts) >= WEEK - 1)
    return np.where(is_whole, window_sum(np.nan_to_num(counts), WEEK - 1), np.nan)


def _has_too_few_tests(series: SeriesSet) -> Bools:
    """A week whose tests are not all known is taken to have had enough."""
    if series.tests is None:
        return np.zeros(series.counts.shape, bool)
    tests = np.where(series.counts >= 0, series.tests, 0)
    return window_sum(tests, series.calendar.per_span - 1) < FEWEST_TESTS
