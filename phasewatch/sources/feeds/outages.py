"""Zeros that a publisher writes where it has no data."""

from collections.abc import Callable, Collection, Sequence
from copy import copy
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from phasewatch.core.arrays import Floats
from phasewatch.core.errors import InputError, joined
from phasewatch.core.releases import Releases
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import carried_forward, last_row_where
from phasewatch.sources.tables.table import Column, Table

WEEKS_OF_SILENCE = 52
ZERO = r"^0*\.?0+$"
# A file that does not date its release is taken to have come out before its next week ended.
UNDATED_RELEASE_AFTER = timedelta(days=6)


def without_flagged_zeros(
    table: Table, values: Collection[str], flags: Collection[str], labels: Collection[str]
) -> Table:
    """Empties the zeros in the columns of `values`, where any column of `flags` has one of the `labels`."""
    is_flagged = np.any([np.isin(one.texts, list(labels))[one.codes] for one in map(table.column, flags)], 0)

    def emptied(column: Column) -> Column:
        mended, empty = copy(column), len(column.distinct) - 1
        mended.codes = np.where(is_flagged & column.holding(ZERO)[column.codes], empty, column.codes)
        return mended

    columns = [emptied(column) if column.name in values else column for column in table.columns]
    return replace(table, columns=columns, fingerprint=(table.fingerprint, *values, *flags, *labels))


def without_silent_years(series: SeriesSet, others: Sequence[SeriesSet]) -> SeriesSet:
    """A small area may have no cases for a summer. A whole year of zeros for every indicator is no data."""
    is_zero = series.counts == 0
    for other in others:
        is_zero &= other.aligned(other.counts, series.dates, series.areas) == 0
    rows = np.arange(len(is_zero))[:, None]
    so_far, to_come = (rows - last_row_where(~one) for one in (is_zero, is_zero[::-1]))
    is_silent = so_far + to_come[::-1] - 1 >= WEEKS_OF_SILENCE
    return replace(series, counts=np.where(is_silent, np.nan, series.counts))


def without_shared_zeros(series: SeriesSet, read_witnesses: Callable[[], Sequence[SeriesSet]]) -> SeriesSet:
    """In each release, a zero is missing if every witness then had a zero for that area and week too."""
    releases = series.releases
    if not ((releases.value if releases else series.counts) == 0).any():
        return series
    try:
        witnesses = read_witnesses()
    except InputError as error:
        doubt = joined("A zero may stand for missing data, and that could not be checked.", error.message)
        return replace(series, origin=replace(series.origin, warnings=(*series.origin.warnings, doubt)))

    def mended(counts: Floats, day: date) -> Floats:
        is_outage = counts == 0
        for witness in witnesses:
            is_outage &= _last_known(witness, day, series) == 0
        return np.where(is_outage, np.nan, counts)

    if not releases:
        return replace(series, counts=mended(series.counts, series.ends[-1].date() + UNDATED_RELEASE_AFTER))
    grids = [mended(releases.counts(series.counts.shape, day), day) for day in releases.days.date]
    changes = Releases.of(releases.days, grids)
    releases = replace(
        releases, release=changes.release, row=changes.row, column=changes.column, value=changes.value
    )
    return replace(series, counts=grids[-1], releases=releases)


def _last_known(witness: SeriesSet, day: date, series: SeriesSet) -> Floats:
    """On the grid of `series`. One file may be updated before another, and an outage then goes on."""
    counts = witness.counts
    if witness.releases:
        counts = witness.releases.counts(counts.shape, max(day, witness.releases.days[0].date()))
    counts = witness.aligned(counts, series.dates, series.areas)
    is_known = ~np.isnan(counts)
    return np.where(np.logical_or.accumulate(is_known), carried_forward(counts, is_known), np.nan)
