"""Puts each of a table's values in its place on a grid of dates by keys, release by release."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from phasewatch.core.areas import names_a_total
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.calendar import Calendar
from phasewatch.core.errors import InputError, counted, quoted
from phasewatch.sources.grid import Days, Grid, empty_grid, time_grid
from phasewatch.sources.tables.labels import keys_of, labels_of
from phasewatch.sources.tables.rows import DatedRows, dated_rows, meeting, release_days, wanted_rows
from phasewatch.sources.tables.spec import Key, Layout
from phasewatch.sources.tables.table import Codes, Table
from phasewatch.sources.tables.values import read_values

# Each release takes a pass over the grid. Past this many cells in all, the oldest are taken as one.
MOST_RELEASED_CELLS = 300_000_000


@dataclass(frozen=True)
class Strands:
    """A column for each key. `rows` counts the rows behind a value, which is their mean if they `clash`."""

    dates: pd.DatetimeIndex
    calendar: Calendar
    keys: list[Key]
    values: Floats
    rows: Codes
    clash: Bools
    withheld: Bools
    warnings: list[str]
    reach: int = 0  # So many dates have been reported on, to judge by the rows of other diseases.


@dataclass(frozen=True)
class _Frame:
    """The rows, each with its date, its strand among the `keys`, and the day on which it was released."""

    dated: DatedRows
    grid: Grid
    strands: Codes
    keys: list[Key]
    released: Days | None


@dataclass(frozen=True)
class _Entries:
    """Each value with its place in the flattened `empty` grid, and the day on which it was released."""

    empty: Strands
    slots: Codes
    numbers: Floats
    released: Days | None


@remembered
def gather(table: Table, layout: Layout) -> Strands:
    """The newest release of every value, before keys are joined into areas."""
    entries = _entries(table, layout)
    if entries.released is None or layout.adds:
        return _placed(entries, slice(None), layout)
    newest = np.full(entries.empty.values.size, np.datetime64(date.min))
    np.maximum.at(newest, entries.slots, entries.released)
    return _placed(entries, entries.released == newest[entries.slots], layout)


def gather_releases(table: Table, layout: Layout) -> tuple[pd.DatetimeIndex, Iterator[Strands]]:
    """The days of the releases, and the values as they stood on each."""
    entries = _entries(table, layout)
    assert entries.released is not None
    reach = _reach(table, layout.whole) if layout.sparse else None
    days = np.unique(entries.released if reach is None else reach.index.to_numpy("datetime64[D]"))
    if layout.shape == "line-list":
        days = np.arange(days[0], days[-1] + 1)  # A day without reports is news too.
    kept = days[-max(MOST_RELEASED_CELLS // entries.empty.values.size, 2) :]
    order = np.argsort(entries.released, kind="stable")
    batches = np.split(order, np.searchsorted(entries.released[order], days[1:]))

    def standing() -> Iterator[Strands]:
        known = entries.empty
        for day, batch in zip(days, batches, strict=True):
            if len(batch):
                known = _updated(known, _placed(entries, batch, layout), layout.adds)
            if day >= kept[0]:
                # What lies ahead of a release is not yet zero.
                ahead = (known.dates > day)[:, None] & (known.rows == 0)
                so_far = 0 if reach is None else int(reach[:day].iloc[-1])
                yield replace(known, values=np.where(ahead, np.nan, known.values), reach=so_far)

    return pd.DatetimeIndex(kept.astype("datetime64[s]")), standing()


def _updated(known: Strands, news: Strands, adds: bool) -> Strands:
    stated = news.rows > 0
    values = np.where(adds & (known.rows > 0), known.values + news.values, news.values)
    return replace(
        known,
        values=np.where(stated, values, known.values),
        rows=np.where(stated, news.rows, known.rows),
        clash=np.where(stated, news.clash, known.clash),
        withheld=np.where(stated, news.withheld, known.withheld),
    )


def _frame(table: Table, layout: Layout) -> _Frame:
    dated, is_line_list = dated_rows(table, layout), layout.shape == "line-list"
    released, warnings = _released(table, layout, dated) if layout.release else (None, [])
    until = released.max() if is_line_list and released is not None else None
    grid = time_grid(dated.days, is_line_list, until)
    strands, keys = keys_of([labels_of(table.column(name), dated) for name in layout.keys], len(dated.codes))
    return _Frame(replace(dated, warnings=dated.warnings + warnings), grid, strands, keys, released)


_shared_frame = remembered(_frame)


def _sparse_frame(table: Table, layout: Layout) -> _Frame:
    """The wanted rows on the whole table's grid, with an empty strand for each place that has none."""
    whole = _shared_frame(table, layout.whole)
    rows, own = np.arange(table.length)[whole.dated.rows], meeting(table, layout.where)[whole.dated.rows]
    in_places = wanted_rows(table, tuple(one for one in layout.where if one[0] in layout.places))[rows]
    if not in_places.any():
        raise InputError(" ".join(["No row is left to analyse.", *whole.dated.warnings]))
    parts = [part for part, name in enumerate(layout.keys) if name in layout.places]
    places = [tuple(key[part] for part in parts) for key in whole.keys]
    used, possible = (np.flatnonzero(np.bincount(whole.strands[some])) for some in (own, in_places))
    # An empty total beside an area's own parts would be taken for their sum.
    areas, seen = {places[strand][:1] for strand in used}, {places[strand] for strand in used}
    empty = {
        place: strand
        for strand in possible
        if (place := places[strand]) not in seen
        and not (place[:1] in areas and any(not one or names_a_total(one) for one in place[1:]))
    }
    kept = np.union1d(used, np.fromiter(empty.values(), int))
    return _Frame(
        replace(whole.dated, rows=rows[own], codes=whole.dated.codes[own]),
        whole.grid,
        kept.searchsorted(whole.strands[own]),
        [whole.keys[strand] for strand in kept],
        None if whole.released is None else whole.released[own],
    )


@remembered
def _reach(table: Table, layout: Layout) -> pd.Series:
    """For each day of release, how many dates there were up to the last with a number."""
    entries = _entries(table, layout)
    ends = np.where(np.isnan(entries.numbers), 0, entries.slots // len(entries.empty.keys) + 1)
    if entries.released is None:
        return pd.Series([ends.max()])
    return pd.Series(ends).groupby(entries.released).max().cummax()


def _entries(table: Table, layout: Layout) -> _Entries:
    frame = _sparse_frame(table, layout) if layout.sparse else _frame(table, layout)
    dated, grid, strands, keys, released = frame.dated, frame.grid, frame.strands, frame.keys, frame.released
    days = dated.codes[None]
    if layout.shape == "areas-across":
        strands, keys = np.arange(len(layout.values))[:, None], [(name,) for name in layout.values]
    elif layout.has_groups_across:
        strands = np.arange(len(layout.values))[:, None] * len(keys) + strands
        keys = [(*key[: len(layout.keys)], name) for name in layout.values for key in keys]
    elif layout.shape == "dates-across":
        days = np.arange(len(layout.values))[:, None]
    values = empty_grid(len(grid.dates), len(keys), table.most_cells)
    slots = (grid.rows_of(days, strands) * len(keys) + strands).ravel()
    if layout.shape == "line-list":
        values[:], numbers, unread = 0, np.ones(len(slots)), list[str]()
    else:
        numbers, unread = read_values(table, layout, dated.rows)
    none = np.zeros(values.shape, bool)
    warnings, reach = dated.warnings + unread, int(_reach(table, layout.whole).max()) if layout.sparse else 0
    rows = none.astype(np.int32)
    empty = Strands(grid.dates, grid.calendar, keys, values, rows, none, none, warnings, reach)
    if released is not None and layout.delay_unit and (numbers > 0).any():
        # A triangle is often padded to a rectangle, with blanks or zeros for the reports still to come.
        came = ~np.isnan(numbers) & (released <= released[numbers > 0].max())
        return _Entries(empty, slots[came], numbers[came], released[came])
    return _Entries(empty, slots, numbers, None if released is None else np.resize(released, len(slots)))


def _released(table: Table, layout: Layout, dated: DatedRows) -> tuple[Days, list[str]]:
    name, released = quoted(layout.release), release_days(table, layout, dated)
    unknown = np.isnat(released)
    if unknown.all():
        raise InputError(f"The column {name} holds no dates, so it cannot date the releases.")
    released[unknown] = released[~unknown].max()
    rows = counted(int(unknown.sum()), "row")
    warnings = [f"Put {rows} with no date in {name} in the newest release."] if unknown.any() else []
    if layout.shape == "line-list":
        released = np.maximum(released, dated.days[dated.codes])  # No case is reported before it happens.
    return released, warnings


def _placed(entries: _Entries, some: slice | Bools | Codes, layout: Layout) -> Strands:
    slots, numbers, empty = entries.slots[some], entries.numbers[some], entries.empty
    values, clash, withheld = empty.values.copy(), empty.clash.copy(), empty.withheld.copy()

    def tally(weights: Floats | None = None) -> np.ndarray:
        return np.bincount(slots, weights, values.size).reshape(values.shape)

    rows = tally().astype(np.int32)
    if layout.suppressed:
        hidden = np.isin(numbers, layout.suppressed)
        withheld.ravel()[slots[hidden]], numbers = True, np.where(hidden, np.nan, numbers)
    if repeated := rows.max() > 1:
        slots, numbers = slots[~np.isnan(numbers)], numbers[~np.isnan(numbers)]
    values.ravel()[slots] = numbers
    if repeated:
        adds = (layout.adds | empty.dates.isin(pd.DatetimeIndex(layout.split_weeks)))[:, None] & (tally() > 0)
        clash.ravel()[slots[values.ravel()[slots] != numbers]] = True
        clash[adds], sums = False, tally(numbers)
        values[adds], values[clash] = sums[adds], sums[clash] / tally()[clash]
    return replace(empty, values=values, rows=rows, clash=clash, withheld=withheld)
