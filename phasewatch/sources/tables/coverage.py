"""The share of the sites that reported, from a column beside the values."""

from dataclasses import replace

import numpy as np
import pandas as pd

from phasewatch.core.arrays import Floats
from phasewatch.core.errors import InputError, quoted
from phasewatch.sources.tables.gather import Strands, gather
from phasewatch.sources.tables.numbers import decimal_mark_of
from phasewatch.sources.tables.spec import Layout
from phasewatch.sources.tables.table import Table
from phasewatch.sources.tables.values import in_percent

SHAPES_WITH_COVERAGE = ("long", "areas-across")


def gather_coverage(table: Table, layout: Layout, name: str) -> Strands:
    """From 0 to 1, on the grid of the layout's values. Areas that go across share their row's coverage."""
    column, is_across = table.column(name), layout.shape == "areas-across"
    mark = decimal_mark_of(column.sample)[0] or layout.decimal
    own = replace(
        layout, shape="long", values=(name,), decimal=mark, adds=False, split_weeks=(), suppressed=()
    )
    strands = gather(table, replace(own, blank_is_zero=False, keys=() if is_across else own.keys))
    values = strands.values
    if np.isnan(values).all():
        raise InputError(f"The coverage column {quoted(name)} holds no numbers. Choose another.")
    # Most values decide, so that one slip among shares does not turn the rest into percentages.
    whole = 100 if in_percent(column) or 2 * (values > 1).sum() > (values > 0).sum() else 1
    if (outside := (values < 0) | (values > whole)).any():
        row, strand = np.argwhere(outside)[0]
        raise InputError(
            f"The coverage in {quoted(name)} must be from 0 to {whole}, but is {values[row, strand]:.15g} on "
            f"{strands.dates[row].date()}. It is the share or percentage of the sites that reported."
        )
    return replace(strands, values=np.tile(values / whole, len(layout.values)))


def coverage_by_area(shares: Floats, counts: Floats, groups: list[list[int]]) -> Floats:
    """Above 0 and up to 1. A blank takes the last known share, or 1 before there is one.

    The coverage of a sum is what its parts reported, over what they would have with every site.
    """
    shares = pd.DataFrame(shares).where(shares > 0).ffill().fillna(1).to_numpy()
    reported = np.nan_to_num(np.abs(counts))
    by_area = shares.take([group[0] for group in groups], axis=1)
    for column, group in enumerate(groups):
        if len(group) > 1:
            seen, whole = reported[:, group].sum(axis=1), (reported[:, group] / shares[:, group]).sum(axis=1)
            by_area[:, column] = np.divide(seen, whole, out=shares[:, group].mean(axis=1), where=seen > 0)
    return by_area
