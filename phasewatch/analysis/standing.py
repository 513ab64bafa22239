"""The span that speaks for an area on each date, and the rank of the latest among the earlier ones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import (
    carried_forward,
    last_row_where,
    ratio,
    row_numbers,
    rows_since,
    window_sum,
)

# With fewer tests in a week, a single swab moves its positivity by more than ten points.
FEWEST_TESTS = 10


@dataclass(frozen=True)
class Standing:
    """Arrays of shape (dates, areas).

    Attributes
    ----------
    values
        The final value of the span that ends on each date; NaN without a usable report or enough tests.
    current
        The same, but a late area's last span stands for as long as its call does.
    too_few_tests
        Where the week that stands has no value because of its tests.
    """

    values: Floats
    current: Floats
    too_few_tests: Bools


@dataclass(frozen=True)
class Ranks:
    """By area, how many earlier spans have a value, and how many of those are below and above the latest."""

    earlier: NDArray[np.intp]
    lower: NDArray[np.intp]
    higher: NDArray[np.intp]

    @property
    def share_lower(self) -> Floats:
        return ratio(self.lower, self.earlier, self.earlier > 0)


def with_enough_tests(series: SeriesSet, values: Floats) -> Floats:
    return values if series.tests is None else np.where(_has_too_few_tests(series), np.nan, values)


def comparable(series: SeriesSet, values: Floats) -> Floats:
    """Of the values of each span, those that can be set against other times."""
    values = with_enough_tests(series, values)
    return values if series.is_comparable.all() else np.where(series.is_comparable[:, None], values, np.nan)


def standing_of(series: SeriesSet, values: Floats) -> Standing:
    reported, is_thin = ~np.isnan(values), _has_too_few_tests(series)
    is_recent = rows_since(reported & (series.counts >= 0)) <= series.calendar.longest_silence
    values = with_enough_tests(series, values)
    current = np.where(is_recent, carried_forward(values, reported), np.nan)
    return Standing(
        values, current, is_recent & np.isnan(current) & (last_row_where(reported & is_thin) >= 0)
    )


def ranks(series: SeriesSet, spans: Standing) -> Ranks:
    """An area for which no comparable span stands has nothing to compare."""
    latest = last_row_where(~np.isnan(spans.values))[-1]
    now = np.where(series.is_comparable[latest], spans.current[-1], np.nan)
    past = np.where(row_numbers(spans.values) < latest, comparable(series, spans.values), np.nan)
    return Ranks(np.isfinite(past + now).sum(axis=0), (past < now).sum(axis=0), (past > now).sum(axis=0))


def _has_too_few_tests(series: SeriesSet) -> Bools:
    """A week whose tests are not all known is taken to have had enough."""
    if series.tests is None:
        return np.zeros(series.counts.shape, bool)
    tests = np.where(series.counts >= 0, series.tests, 0)
    return window_sum(tests, series.calendar.per_span - 1) < FEWEST_TESTS
