"""From a file's bytes to a table. The content decides the format, whatever the file is called."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Collection
from dataclasses import replace

import pyarrow as pa
from pyarrow import compute

from phasewatch.core import checks
from phasewatch.core.errors import InputError, listed, quoted
from phasewatch.core.questions import Choice, OpenQuestion
from phasewatch.sources.tables.delimited import read_delimited
from phasewatch.sources.tables.numbers import LIKE_THOUSANDS
from phasewatch.sources.tables.table import Column, Table
from phasewatch.sources.tables.workbook import read_workbook

MOST_BYTES = 10**9
GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".parquet")
DOCUMENT_SUFFIXES = (".pdf", ".doc", ".docx", ".pptx", ".html", ".png", ".jpg", ".jpeg")


def read_table(
    content: bytes,
    sheet: str | None = None,
    encoding: str | None = None,
    only: Collection[str] = (),
    most_bytes: int = MOST_BYTES,
) -> Table:
    """`sheet` names a sheet, an archive's file, or both as FILE/SHEET. `only` are the columns needed."""
    members: tuple[str, ...] = ()
    try:
        if content.startswith(GZIP):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(most_bytes + 1)
        elif content.startswith(ZIP) and not _is_workbook(archive := zipfile.ZipFile(io.BytesIO(content))):
            members, sheet = _members(archive, sheet)
            content = archive.open(members[0]).read(most_bytes + 1)
    except (OSError, EOFError, RuntimeError, UnicodeError, zlib.error, zipfile.BadZipFile):
        raise InputError("The archive or workbook is damaged or encrypted. Save it again.") from None
    if len(content) > most_bytes:
        raise too_large("The file, once unpacked,", most_bytes)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("The file is an old or encrypted Excel workbook. Save it as plain CSV, TSV or XLSX.")
    if content.startswith(ZIP):
        table = read_workbook(content, sheet)
    elif content.startswith(b"PAR1"):
        table = _read_parquet(content, most_bytes)
    else:
        table = read_delimited(content, encoding, only)
    # Arrow would keep what it needed for parsing, which NumPy cannot use.
    pa.default_memory_pool().release_unused()
    if not members:
        return table
    own = [f"{members[0]}/{name}" for name in table.sheets] if len(table.sheets) > 1 else members[:1]
    return replace(table, form=f"{quoted(members[0])}, {table.form}", sheets=(*own, *members[1:]))


def too_large(what: str, most_bytes: int) -> InputError:
    return InputError(f"{what} is over the limit of {most_bytes // 10**6:,} MB. Split it, or drop columns.")


def _is_workbook(archive: zipfile.ZipFile) -> bool:
    return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())


def _members(archive: zipfile.ZipFile, wanted: str | None) -> tuple[tuple[str, ...], str | None]:
    """The files that could be tables, with the one to read first, and the sheet that is wanted of it."""
    held = [name for name in archive.namelist() if not (name.endswith("/") or "/." in f"/{name}")]
    files = [name for name in held if not name.lower().endswith(DOCUMENT_SUFFIXES)]
    tables = [name for name in files if name.lower().endswith(TABLE_SUFFIXES)]
    files = [name for name in tables if "readme" not in name.lower()] or files
    if not files:
        raise InputError(f"The archive holds no table{f', only {listed(held)}' if held else ''}.")
    if len(files) > 1 and not wanted:
        choices = tuple(Choice(f"read {quoted(name)}", "sheet", name) for name in files)
        advice = f"Choose one with, for example, {choices[0].flag}."
        raise OpenQuestion(f"The archive holds {listed(files)}.", choices, advice)
    sheet, books = None, [name for name in files if name.lower().endswith(".xlsx")]
    if wanted and books and checks.folded(wanted) not in map(checks.folded, files):
        # No sheet has a slash in its name, and an archive's only workbook need not be named.
        book, _, name = wanted.rpartition("/")
        if checks.folded(book) in map(checks.folded, books) or (not book and len(files) == 1):
            wanted, sheet = book, name
    chosen = checks.choice("file of the archive", wanted, files) if wanted else files[0]
    return (chosen, *(name for name in files if name != chosen)), sheet


def _read_parquet(content: bytes, most_bytes: int) -> Table:
    from pyarrow import parquet  # Few runs need it.

    def column(name: str, cells: pa.ChunkedArray) -> Column:
        if pa.types.is_floating(cells.type) or pa.types.is_decimal(cells.type):
            cells = compute.replace_substring_regex(cells.cast(pa.string()), LIKE_THOUSANDS, r"\00")
        return Column(name, cells)

    try:
        schema = parquet.read_schema(pa.BufferReader(content))
        # A column of lists, of records or of nothing holds neither values nor labels.
        names = [field.name for field in schema if not (field.type.num_fields or field.type == pa.null())]
        file = parquet.ParquetFile(pa.BufferReader(content), read_dictionary=names)
        about = file.metadata
        stored = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        if max(stored, 4 * about.num_rows * about.num_columns) > most_bytes:
            raise too_large("The file, once unpacked,", most_bytes)
        cells = file.read(names)
        return Table(list(map(column, cells.column_names, cells.columns)), cells.num_rows, "Parquet")
    except (pa.ArrowException, OSError):
        raise InputError("The Parquet file is damaged. Save it again, or as CSV.") from None
