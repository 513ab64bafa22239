"""Puts each of a table's values in its place on a grid of dates by keys, release by release."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.calendar import Calendar
from phasewatch.core.errors import InputError, counted, quoted
from phasewatch.sources.grid import Days, empty_grid, time_grid
from phasewatch.sources.tables.labels import keys_of, labels_of
from phasewatch.sources.tables.rows import DatedRows, dated_rows, release_days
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
    newest = np.full(entries.empty.values.size, entries.released.min())
    np.maximum.at(newest, entries.slots, entries.released)
    return _placed(entries, entries.released == newest[entries.slots], layout)


def gather_releases(table: Table, layout: Layout) -> tuple[pd.DatetimeIndex, Iterator[Strands]]:
    """The days of the releases, and the values as they stood on each."""
    entries = _entries(table, layout)
    assert entries.released is not None
    days = np.unique(entries.released)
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
                yield replace(known, values=np.where(ahead, np.nan, known.values))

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


def _entries(table: Table, layout: Layout) -> _Entries:
    dated, is_line_list = dated_rows(table, layout), layout.shape == "line-list"
    released, warnings = _released(table, layout, dated) if layout.release else (None, [])
    until = released.max() if is_line_list and released is not None else None
    grid = time_grid(dated.days, is_line_list, until)
    days, labels = dated.codes[None], [labels_of(table.column(name), dated) for name in layout.keys]
    strands, keys = keys_of(labels, len(dated.codes))
    if layout.shape == "areas-across":
        strands, keys = np.arange(len(layout.values))[:, None], [(name,) for name in layout.values]
    elif layout.has_groups_across:
        strands = np.arange(len(layout.values))[:, None] * len(keys) + strands
        keys = [(*key[: len(labels)], name) for name in layout.values for key in keys]
    elif layout.shape == "dates-across":
        days = np.arange(len(layout.values))[:, None]
    values = empty_grid(len(grid.dates), len(keys), table.most_cells)
    slots = (grid.rows_of(days, strands) * len(keys) + strands).ravel()
    if is_line_list:
        values[:], numbers, unread = 0, np.ones(len(slots)), list[str]()
    else:
        numbers, unread = read_values(table, layout, dated.rows)
    none = np.zeros(values.shape, bool)
    warnings = [*dated.warnings, *warnings, *unread]
    empty = Strands(grid.dates, grid.calendar, keys, values, none.astype(np.int32), none, none, warnings)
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
