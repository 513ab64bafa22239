"""Columns of text as numbers."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from pyarrow import compute

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.errors import counted, listed
from phasewatch.sources.tables.numbers import bounded, is_blank, is_number, number
from phasewatch.sources.tables.spec import Layout
from phasewatch.sources.tables.table import Column, Rows, Table

PLAIN = {mark: rf"^-?[0-9]{{1,30}}([{mark}][0-9]+)?$" for mark in ".,"}
NONE = "^[-–—]*$"
TAKEN_AS = ("with no readable number as missing", "with a range as its middle, or below detection as 0")


def is_numeric(column: Column) -> bool:
    """By its distinct texts, so that one mark for a missing value counts little, however often it occurs."""
    texts = [text for text in column.sample if not is_blank(text)]
    texts = texts or [text for text in column.distinct[:50].to_pylist() if not is_blank(text)]
    numbers = sum(map(is_number, texts))
    # A small count may be given as "<5" or "1-4", but ranges alone are age groups.
    ranges = sum(bounded(text, ".") is not None for text in texts) if numbers < len(texts) else 0
    return numbers >= max(0.6 * (len(texts) - ranges), 0.3 * len(texts), 1)


def holds_small_numbers(column: Column) -> bool:
    return bool(column.holding("^(0|-?[1-9][0-9]{0,2})?$").all()) and is_numeric(column)


def in_percent(column: Column) -> bool:
    """Whether its cells have the sign, as in 12%."""
    return 2 * column.holding("% *$").sum() > column.holding("[0-9]").sum()


def read_values(table: Table, layout: Layout, rows: Rows) -> tuple[Floats, list[str]]:
    columns = list(map(table.column, layout.values))
    numbers, warnings = read_numbers(columns, rows, layout.decimal)
    if layout.blank_is_zero:
        beside = dict(pairwise(table.columns))
        numbers[np.concatenate([_says_none(one, beside.get(one))[rows] for one in columns])] = 0
    return numbers, warnings


def _says_none(column: Column, flags: Column | None) -> Bools:
    """The cells that are empty or a dash, unless a column of flags gives another reason, as with "U"."""
    says_none = column.holding(NONE)[column.codes]
    if flags and not (flags.filled & ~says_none).any() and not is_numeric(flags):
        says_none &= flags.holding(NONE)[flags.codes]
    return says_none


def read_numbers(columns: Sequence[Column], rows: Rows, decimal: str) -> tuple[Floats, list[str]]:
    """The columns' values, end to end, and a warning about each sort of cell that held no plain number."""
    parts, met = [], Counter[str]()
    for column in columns:
        # Most cells are plain, and pyarrow converts those many times faster.
        is_plain, codes = column.holding(PLAIN[decimal]), column.codes[rows]
        plain, others = column.distinct.filter(is_plain), column.distinct.filter(~is_plain).to_pylist()
        values = np.empty(len(is_plain))
        values[is_plain] = compute.replace_substring(plain, ",", ".").cast("float64")
        values[~is_plain] = [number(text, decimal) for text in others]
        uses = np.bincount(codes, minlength=len(values))
        for code, text in zip(np.flatnonzero(~is_plain), others, strict=True):
            if uses[code] and not np.isfinite(values[code]) and not is_blank(text):
                values[code] = np.nan if (middle := bounded(text, decimal)) is None else middle
                met[text] += int(uses[code])
        parts.append(values[codes])
    warnings, bounds = [], {text for text in met if bounded(text, decimal) is not None}
    for is_bound, how in enumerate(TAKEN_AS):
        if cells := Counter({text: met[text] for text in met if (text in bounds) == is_bound}):
            warnings.append(f"Took {counted(cells.total(), 'cell')} {how}: {listed(cells, 3)}.")
    return np.concatenate(parts), warnings
