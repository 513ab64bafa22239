"""CSV, TSV and their like."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from itertools import islice
from statistics import mode

import numpy as np

from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError
from phasewatch.sources.tables.cells import read_cells
from phasewatch.sources.tables.header import find_header, has_date, is_row_of_dates
from phasewatch.sources.tables.table import Column, Table

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
SAMPLE_LINES, SAMPLE_CHARACTERS = 150, 2_000_000
# So many cells past the header's last are read, to see whether a row overruns it.
EXTRA_CELLS = 3
# Those that spreadsheets commonly write. A few place names are too little to choose among all that exist.
ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("mac-roman", "big5", "gb18030"),
    *(f"cp{page}" for page in (850, 874, 932, 949, 1250, 1251, 1252, 1253, 1254, 1255, 1256)),
)
NOT_A_TABLE = re.compile(r"""(?i)\s*(<[!?a-z][^,;\t\n]*>\s*[<\n]|<!doctype|%PDF|\[\s*\{|\{\s*")""")


def read_delimited(raw: bytes, encoding: str | None = None, only: Collection[str] = ()) -> Table:
    """`only` names the columns to read, in any case; by default, all."""
    import chardet  # It is slow to import, and a workbook does not need it.

    found = encoding or chardet.detect(raw, max_bytes=len(raw) + 1, include_encodings=ENCODINGS)["encoding"]
    if found is None:
        raise InputError("The file is not text. Save it as CSV, TSV or XLSX.")
    text = raw.decode(found, "replace").removeprefix("\ufeff")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if NOT_A_TABLE.match(text[:500]):
        raise InputError("The file is a web page, PDF or JSON, not a table. Save it as CSV, TSV or XLSX.")
    lines = list(islice(io.StringIO(text[:SAMPLE_CHARACTERS]), SAMPLE_LINES))
    separator = max(SEPARATORS, key=lambda candidate: _fit(lines[:80], candidate))
    rows, line_ends = _first_rows(lines, separator)
    header = find_header(rows)
    offset = sum(map(len, lines[: line_ends[header.body - 1]])) if header.body else 0
    width = len(header.names)
    places = [place for place, name in enumerate(header.names) if folded(name) in map(folded, only)]
    places = places or list(range(width + EXTRA_CELLS))
    usual_width = mode([len(row) for row in rows[header.body :] if row] or [width])
    has_quotes, text = '"' in text, text[offset:]
    body = read_cells(text, separator, max(usual_width, places[0] + 1), places)
    cells = dict(zip(places, body.columns, strict=True))
    columns = [Column(header.names[place], cells[place]) for place in places if place < width]
    beyond = (cells[place] for place in places if place >= width)
    extras = [Column("", one).filled for one in beyond if one.null_count < len(one)]
    form, remarks = f"text with {SEPARATORS[separator]}", header.remarks
    if not (encoding or raw.isascii() or found.lower().startswith("utf")):
        remarks += (f"The text was taken to be in {found}. If names look wrong, choose another encoding.",)
    if has_quotes:
        _refuse_swallowed_rows(columns, separator, width)
    return Table(columns, len(body), form, separator, np.any(extras, axis=0), remarks)


def _first_rows(lines: list[str], separator: str) -> tuple[list[list[str]], list[int]]:
    """The rows, and how many lines had been read at the end of each."""
    reader, rows, line_ends = csv.reader(lines, delimiter=separator, skipinitialspace=True), [], []
    with suppress(csv.Error):  # An enormous cell ends the sample; the full read has no such limit.
        for row in reader:
            rows.append([cell.strip() for cell in row])
            line_ends.append(reader.line_num)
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


def _refuse_swallowed_rows(columns: list[Column], separator: str, width: int) -> None:
    for column in columns:
        for text in column.distinct.filter(column.holding("\n")).to_pylist():
            inner = [line.split(separator) for line in text.split("\n")[1:]]
            if any(len(cells) == width > 1 and has_date(cells) for cells in inner):
                raise InputError(
                    f"A stray quotation mark (\") in the column '{column.name}' swallows the rows after it, "
                    f"from {separator.join(inner[0])[:60]!r}. Correct it."
                )
