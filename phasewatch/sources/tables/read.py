"""From a table and its spec to a series. Nothing here is guessed."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.errors import InputError, counted, listed
from phasewatch.core.releases import Releases
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.core.windows import carried_forward
from phasewatch.sources.grid import area_in_words, as_counts, as_series
from phasewatch.sources.tables.coverage import coverage_by_area, gather_coverage
from phasewatch.sources.tables.gather import Strands, gather, gather_releases
from phasewatch.sources.tables.spec import TableSpec
from phasewatch.sources.tables.table import Table


def read(table: Table, spec: TableSpec, origin: Origin) -> SeriesSet:
    strands, kind, parts = gather(table, spec.layout), spec.indicator.measure.kind, defaultdict(list)
    for strand, key in enumerate(strands.keys):
        if (area := spec.area_of(key)) is not None:
            parts[area].append(strand)
    areas = sorted(parts)
    groups = [parts[area] for area in areas]
    covered = gather_coverage(table, spec.layout, spec.coverage) if spec.coverage else None
    is_silent = covered.values == 0 if covered else np.False_
    values = _by_area(strands, groups, spec, is_silent)
    if not (end := end_of(values[: strands.dates.slice_locs(end=spec.last_date)[1]])):
        raise InputError(f"There are no numbers in {listed(spec.layout.values, 3)}.")
    warnings = [*origin.warnings, *strands.warnings]
    if covered:
        unread = (one for one in covered.warnings if one not in warnings)
        warnings += [f"In the coverage column: {one}" for one in unread]
    if (clash := strands.clash & [spec.area_of(key) is not None for key in strands.keys]).any():
        row, strand = np.argwhere(clash)[0]
        which = f"{counted(int(clash.sum()), 'date')} whose rows differ"
        example = f"such as {strands.dates[row].date()} in {area_in_words(strands.keys[strand][0])}"
        warnings.append(f"{'Took the mean for' if kind == 'level' else 'Left out'} {which}, {example}.")
    dates, origin = strands.dates[:end], replace(origin, warnings=tuple(warnings))
    calendar = replace(strands.calendar, dated_by=spec.dated_by or strands.calendar.dated_by)
    series = as_series(dates, calendar, areas, values[:end], spec.indicator, origin, spec.restarts)
    if covered:
        parts_counts = as_counts(strands.values, strands.dates, kind, spec.restarts)
        series = replace(series, coverage=coverage_by_area(covered.values, parts_counts, groups)[:end])
    if not spec.layout.release:
        return series
    days, standing = gather_releases(table, spec.layout)
    by_area = (_by_area(one, groups, spec, is_silent)[:end] for one in standing)
    grids = (as_counts(one, dates, kind, spec.restarts) for one in by_area)
    return replace(series, releases=Releases.of(days, grids) if len(days) > 1 else None)


def _by_area(
    strands: Strands, groups: list[list[int]], spec: TableSpec, is_silent: Bools | np.bool_
) -> Floats:
    """A value `is_silent` if none of the sites reported, and is then missing."""
    kind, stated = spec.indicator.measure.kind, strands.rows > 0
    values = np.where((strands.clash & (kind != "level")) | is_silent, np.nan, strands.values)
    if spec.log_base:
        # Among positive logarithms, a zero stands for a value below detection.
        values = np.where((values == 0) & ~(values < 0).any(), 0, spec.log_base**values)
    if spec.absent == "zero":
        values = np.where(stated, values, carried_forward(values, stated) if kind == "cumulative" else 0)
        values[:, ~stated.any(axis=0)] = 0
        values[max(end_of(strands.values), strands.reach) :] = np.nan
    by_area = values.take([group[0] for group in groups], axis=1)
    for column, group in enumerate(groups):
        if len(group) > 1:
            shown = stated[:, group] & ~strands.withheld[:, group]
            by_area[:, column] = added(values[:, group], shown, kind == "cumulative")
    return by_area


def end_of(values: Floats) -> int:
    """Rows for dates that are still to come are often there already, and empty."""
    return int(np.flatnonzero(~np.isnan(values).all(axis=1)).max(initial=-1)) + 1


def added(values: Floats, stated: Bools | np.bool_, running: bool) -> Floats:
    """A blank cell leaves the sum unknown, once that part has begun to report. An absent row does not."""
    reported = ~np.isnan(values)
    blank = stated & np.logical_or.accumulate(reported, axis=0) & ~reported
    total = np.nansum(carried_forward(values, reported) if running else values, axis=1)
    return np.where(reported.any(axis=1) & ~blank.any(axis=1), total, np.nan)
