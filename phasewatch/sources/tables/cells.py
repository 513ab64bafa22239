"""The rows of a delimited text as columns of cells, parsed by pyarrow."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import pyarrow as pa
from pyarrow import csv as arrow_csv

from phasewatch.core.errors import InputError
from phasewatch.sources.tables.header import MOST_COLUMNS

# No row can be longer than this.
BLOCK_BYTES = 2**24
# Each distinct text is stored once.
TEXT = pa.dictionary(pa.int32(), pa.string())


def row_reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def read_cells(
    body: bytes, separator: str, width: int, usual_width: int, places: Sequence[int] = ()
) -> dict[int, pa.ChunkedArray]:
    """The columns by position, as text, with null for an empty or absent cell.

    `body` is UTF-8. `width` is the header's, and `usual_width` that of most rows, which only affects the
    speed. `places` chooses columns; by default there are as many as the widest row has.

    >>> [cells.to_pylist() for cells in read_cells(b"a,01\\nb\\nc,2,x", ",", 2, 2).values()]
    [['a', 'b', 'c'], ['01', None, '2'], [None, None, 'x']]
    """
    # pyarrow splits a text wrongly if it is aligned with spaces, or has a space before a quoted cell.
    if separator != " " and not re.search(rb' "(?<![^\n %b] ")' % re.escape(separator.encode()), body):
        with suppress(pa.ArrowInvalid):
            return _parsed(body, separator, max(width, usual_width), places)
    try:
        tidy, widest = _evened_out(body.decode(), separator, max(width, usual_width))
        return _parsed(tidy, separator, widest, places)
    except (csv.Error, pa.ArrowInvalid):
        raise InputError('A quotation mark (") opens a cell and is never closed. Correct it.') from None


def _parsed(body: bytes, separator: str, width: int, places: Sequence[int]) -> dict[int, pa.ChunkedArray]:
    """For rows of one width."""
    names = list(map(str, range(width)))
    # pyarrow lets a quote stay open to the end. It then swallows this last, empty row.
    table = arrow_csv.read_csv(
        pa.BufferReader(body + b"\n" + separator.encode().join([b'""'] * width)),
        arrow_csv.ReadOptions(column_names=names, block_size=BLOCK_BYTES),
        arrow_csv.ParseOptions(delimiter=separator, newlines_in_values=True),
        arrow_csv.ConvertOptions(
            column_types=dict.fromkeys(names, TEXT),
            include_columns=[names[place] for place in places],
            null_values=[""],
            strings_can_be_null=True,
        ),
    )
    if any(cells[-1].is_valid for cells in table.columns):
        raise pa.ArrowInvalid("The last row was swallowed.")
    return {int(name): cells[:-1] for name, cells in zip(table.column_names, table.columns, strict=True)}


def _evened_out(text: str, separator: str, width: int) -> tuple[bytes, int]:
    """The text with plain quoting and with every row as wide as the widest, and that width."""

    def rows() -> Iterator[list[str]]:
        # The last line is there to be swallowed by a quote that stays open.
        found = row_reader(io.StringIO(f"{text}\nend", "\n"), separator)
        return (row for row in found if row not in ([], [""]))

    widths = Counter(map(len, rows()))
    widest, tidy = max(width, *widths), io.StringIO()
    if widest > MOST_COLUMNS or widest * widths.total() > 10 * len(text) + 10**6:
        usual = widths.most_common(1)[0][0]
        raise InputError(
            f"Most rows have {usual:,} cells, but one has {widest:,} cells. Check the line ends."
        )
    csv.writer(tidy, delimiter=separator).writerows(row + [""] * (widest - len(row)) for row in rows())
    body, _, last = tidy.getvalue().rstrip().rpartition("\n")
    if last.rstrip(separator) != "end":
        raise csv.Error("The last row was swallowed.")
    return body.encode(), widest
