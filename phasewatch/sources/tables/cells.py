"""Splitting text into cells, with Arrow's parser."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from pyarrow import csv

from phasewatch.core.errors import InputError

TEXT = pa.dictionary(pa.int32(), pa.string())
BLOCK_BYTES = 2**22
# Short rows are padded with empty cells, which must not be able to fill the memory.
CELLS_PER_LETTER = 10
# A row of this is put after the last. Only a quotation mark that is never closed can swallow it.
END = "\x03"


def read_cells(body: str, separator: str, width: int, places: Sequence[int]) -> pa.Table:
    """The columns at `places`, which are empty where a row is too short. Most rows have `width` cells."""
    if (
        len(places) > CELLS_PER_LETTER
        and len(places) * body.count("\n") > CELLS_PER_LETTER * len(body) + 10**6
    ):
        raise InputError("The header has far more cells than the rows under it. Check the line ends.")
    # Arrow would take the spaces before a quotation mark for the start of a cell without quotes.
    if separator == " ":
        body = re.sub(r"(?m)(?<![^ \n]) +", "", body)
    # Without quotation marks the added row is not needed, unless the text is empty, which Arrow refuses.
    if '"' not in body and body and not body.isspace():
        return _rows(body, separator, width, places)
    # The line end in front lets the first row be treated like the others.
    body = f"\n{body}\n{separator.join(END * width)}\n"
    for before in (separator, "\n"):
        # A pattern that begins with fixed letters is found many times sooner than one that looks behind.
        body = re.sub(f'{re.escape(before)}  *"', f'{before}"', body)
    cells = _rows(body, separator, width, places)
    if not len(cells) or cells[0][-1].as_py() != END:
        raise InputError('A quotation mark (") opens a cell and is never closed. Correct it.')
    return cells[:-1]


def _rows(body: str, separator: str, width: int, places: Sequence[int]) -> pa.Table:
    text = body.encode(errors="replace")
    try:
        return _parsed(text, separator, width, places)
    except pa.ArrowInvalid:
        return _with_ragged_rows(text, separator, width, places)


def _parsed(
    text: bytes, separator: str, width: int, places: Sequence[int], others: list[csv.InvalidRow] | None = None
) -> pa.Table:
    """A row of another width is an error, unless there is a list to put it in."""

    def set_aside(row: csv.InvalidRow) -> str:
        assert others is not None
        others.append(row)
        return "skip"

    # Only a single thread knows each row's number.
    is_strict, wanted = others is None, list(map(str, places))
    return csv.read_csv(
        pa.BufferReader(text),
        csv.ReadOptions(
            column_names=list(map(str, range(width))),
            use_threads=is_strict,
            block_size=BLOCK_BYTES if is_strict else len(text) + 1,
        ),
        csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=b'"' in text,
            invalid_row_handler=None if is_strict else set_aside,
        ),
        csv.ConvertOptions(
            column_types=dict.fromkeys(wanted, TEXT), include_columns=wanted, include_missing_columns=True
        ),
    )


def _with_ragged_rows(text: bytes, separator: str, width: int, places: Sequence[int]) -> pa.Table:
    """Arrow reads rows of one width, so those of each other width are read apart and then put back."""
    others: list[csv.InvalidRow] = []
    parts, by_width = [_parsed(text, separator, width, places, others)], defaultdict(list)
    numbers = [np.setdiff1d(np.arange(len(parts[0]) + len(others)) + 1, [row.number for row in others])]
    for row in others:
        if row.text.strip():
            by_width[row.actual_columns].append(row)
    for size, rows in by_width.items():
        parts.append(_parsed("".join(f"{row.text}\n" for row in rows).encode(), separator, size, places, []))
        numbers.append(np.array([row.number for row in rows]))
    return pa.concat_tables(parts).take(np.concatenate(numbers).argsort())
