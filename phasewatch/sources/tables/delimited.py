"""CSV, TSV and their like."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection
from itertools import islice
from statistics import mode

import numpy as np
import pyarrow as pa

from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError
from phasewatch.core.series import Floats
from phasewatch.sources.tables import vocabulary
from phasewatch.sources.tables.cells import read_cells, row_reader
from phasewatch.sources.tables.header import find_header, has_date, is_row_of_dates
from phasewatch.sources.tables.numbers import decimal_mark_of
from phasewatch.sources.tables.table import Column, Table

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
SAMPLE_LINES, SAMPLE_BYTES = 150, 2_000_000
# In a wide table, the columns after these are values, never codes whose leading zeros matter.
LABEL_COLUMNS = 15
QUICK_FROM_BYTES = 500_000
NOT_A_TABLE = re.compile(r"""(?i)\s*(<[!?a-z][^,;\t\n]*>\s*[<\n]|<!doctype|%PDF|\[\s*\{|\{\s*")""")
PLAIN_NUMBER = re.compile(r"(-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?)?")


def read_delimited(raw: bytes, encoding: str | None = None, only: Collection[str] = ()) -> Table:
    """`only` names the columns to read, in any case; by default, all."""
    import chardet  # It is slow to import, and a workbook does not need it.

    found = encoding or chardet.detect(raw, max_bytes=len(raw) + 1, prefer_superset=True)["encoding"]
    if found is None:
        raise InputError("The file is not text. Save it as CSV, TSV or XLSX.")
    text = raw.decode(found, "replace").removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if NOT_A_TABLE.match(text[:500]):
        raise InputError("The file is a web page, PDF or JSON, not a table. Save it as CSV, TSV or XLSX.")
    content = text.encode(errors="replace")
    lines = list(islice(io.BytesIO(content[:SAMPLE_BYTES]), SAMPLE_LINES))
    texts = [line.decode(errors="replace") for line in lines]
    separator = max(SEPARATORS, key=lambda candidate: _fit(texts[:80], candidate))
    rows, line_ends = _first_rows(texts, separator)
    header = find_header(rows)
    offset = sum(map(len, lines[: line_ends[header.body - 1]])) if header.body else 0
    sample, width = rows[header.body : -1], len(header.names)
    usual_width = mode([len(row) for row in sample if any(row)] or [width])
    places = [place for place, name in enumerate(header.names) if folded(name) in map(folded, only)]
    body = read_cells(memoryview(content)[offset:], separator, width, usual_width, places)
    numbers = _plain_numbers(body, sample, header.names) if len(content) >= QUICK_FROM_BYTES else {}
    columns = [
        Column(name, numbers[place] if place in numbers else body[place].to_pandas().array)
        for place, name in enumerate(header.names)
        if place in places or not only
    ]
    extras = [Column("", cells.to_pandas().array).filled for place, cells in body.items() if place >= width]
    form, remarks = f"text with {SEPARATORS[separator]}", header.remarks
    if not (encoding or raw.isascii() or found.lower().startswith("utf")):
        remarks += (f"The text was taken to be in {found}. If names look wrong, choose another encoding.",)
    if b'"' in content:
        _refuse_swallowed_rows(columns, separator, width)
    return Table(
        columns,
        max(map(len, body.values()), default=0),
        form,
        separator,
        np.any(extras, axis=0) if extras else None,
        remarks,
    )


def _first_rows(lines: list[str], separator: str) -> tuple[list[list[str]], list[int]]:
    """The rows, and how many lines had been read at the end of each."""
    reader, rows, line_ends = row_reader(lines, separator), [], []
    try:
        for row in reader:
            rows.append([cell.strip() for cell in row])
            line_ends.append(reader.line_num)
    except csv.Error:
        pass  # An enormous cell ends the sample; the full read has no such limit.
    return rows, line_ends


def _fit(lines: list[str], separator: str) -> float:
    """How much like a table the lines look: rows of one width, with whole dates in them."""
    rows = [row for row in _first_rows(lines, separator)[0] if any(row)]
    if not rows:
        return 0
    width, regular = Counter(map(len, rows)).most_common(1)[0]
    dated = len(rows) if any(map(is_row_of_dates, rows[:20])) else sum(map(has_date, rows))
    if width == 1:
        return dated / len(rows) + 0.9 * (separator == ",")
    # Commas also occur inside numbers, and spaces inside anything.
    return (dated + regular) / len(rows) - {",": 0.005, " ": 0.6}.get(separator, 0)


def _plain_numbers(
    body: dict[int, pa.ChunkedArray], sample: list[list[str]], names: list[str]
) -> dict[int, Floats]:
    """The columns that convert straight to numbers; as text they would give the same, far more slowly.

    One odd cell leaves them all as text, because the columns settle the decimal mark together.
    """
    plain, fractional = _plain_columns(sample, names)
    try:
        numbers = {place: body[place].cast(pa.float64()).to_numpy() for place in plain.intersection(body)}
    except pa.ArrowInvalid:
        return {}
    # A point that the sample did not show may separate thousands.
    odd = (
        np.isinf(one).any() or (not fractional and (one > np.floor(one)).any()) for one in numbers.values()
    )
    return {} if any(odd) else numbers


def _plain_columns(sample: list[list[str]], names: list[str]) -> tuple[set[int], bool]:
    """The columns of values that begin with plain numbers, and whether those show a decimal point."""
    plain, fractional = set(), False
    for place, cells in enumerate(zip(*(row for row in sample[:40] if len(row) == len(names)), strict=True)):
        texts = set(cells)
        if all(map(PLAIN_NUMBER.fullmatch, texts)):
            mark, unclear = decimal_mark_of(texts)
            holds_values = place >= LABEL_COLUMNS or vocabulary.names_a_measure(names[place])
            if mark == "." or (holds_values and not unclear and any(texts)):
                plain.add(place)
                fractional |= mark == "."
    return plain, fractional


def _refuse_swallowed_rows(columns: list[Column], separator: str, width: int) -> None:
    for column in columns:
        for text in [text for text in column.texts if "\n" in text] if column.plain is None else ():
            inner = [line.split(separator) for line in text.split("\n")[1:]]
            if any(len(cells) == width > 1 and has_date(cells) for cells in inner):
                raise InputError(
                    f"A stray quotation mark (\") in the column '{column.name}' swallows the rows after it, "
                    f"from {separator.join(inner[0])[:60]!r}. Correct it."
                )
