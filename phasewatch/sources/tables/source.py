"""A user's table as a source."""

import hashlib
from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

from phasewatch.errors import InputError, quoted
from phasewatch.selection import Selection
from phasewatch.series import Origin, SeriesSet
from phasewatch.sources.grid import MOST_CELLS
from phasewatch.sources.tables.assembly import Assembly
from phasewatch.sources.tables.delimited import read_delimited
from phasewatch.sources.tables.reading import Reading
from phasewatch.sources.tables.table import Table
from phasewatch.sources.tables.workbook import read_workbook

MOST_BYTES = 10**9
OTHER_FORMATS = {b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook", b"\x1f\x8b": "compressed"}


def read_table(content: bytes, sheet: str | None = None, only: Collection[str] = ()) -> Table:
    """The content decides the format, whatever the file is called."""
    for start, what in OTHER_FORMATS.items():
        if content.startswith(start):
            raise InputError(f"The file is {what}. Save it as plain CSV, TSV or XLSX.")
    return (
        read_workbook(content, sheet) if content.startswith(b"PK\x03\x04") else read_delimited(content, only)
    )


class TableSource:
    levels: tuple[str, ...] = ()

    def __init__(
        self,
        content: bytes,
        title: str,
        most_cells: int = MOST_CELLS,
        checked: datetime | None = None,
        warnings: tuple[str, ...] = (),
    ) -> None:
        self.origin = Origin(title, hashlib.sha256(content).hexdigest(), checked=checked, warnings=warnings)
        self._most_cells = most_cells
        self.table = lru_cache(maxsize=1)(lambda sheet: read_table(content, sheet))
        self._reading = lru_cache(maxsize=2)(lambda options: Reading(self.table(options.sheet), options))
        self._series = lru_cache(maxsize=2)(self._build)

    def reading(self, selection: Selection) -> Reading:
        return self._reading(_without_cuts(selection))

    def indicators(self, selection: Selection) -> dict[str, str]:
        reading = self.reading(selection)
        no_choice = reading.areas_in_header or reading.is_line_list
        return {} if no_choice else {column.name: column.name for column in reading.measures}

    def series(self, selection: Selection) -> SeriesSet:
        return self._series(_without_cuts(selection))

    def _build(self, options: Selection) -> SeriesSet:
        return Assembly(self._reading(options), self._most_cells).series(self.origin)


def from_file(path: Path) -> TableSource:
    too_large = InputError(
        f"{path} is over the limit of {MOST_BYTES // 10**6:,} MB. Split it, or drop columns."
    )
    try:
        if path.stat().st_size > MOST_BYTES:
            raise too_large
        with path.open("rb") as file:
            # A pipe does not know its size.
            content = file.read() if path.is_file() else file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Could not read {path}: {error.strerror}.") from None
    if len(content) > MOST_BYTES:
        raise too_large
    return TableSource(content, path.name)


def from_url(url: str, refresh: bool) -> TableSource:
    from phasewatch.sources.download import download  # requests is slow to import.

    def check(reply: bytes, copy: bytes | None) -> None:
        if Reading(read_table(reply), Selection()).table.length < 2:
            raise InputError("the reply is not a table")

    try:
        title = PurePosixPath(urlsplit(url).path).name or "download"
    except ValueError:
        raise InputError(f"{quoted(url)} is not a valid address.") from None
    name = f"table-{hashlib.sha256(url.encode(errors='replace')).hexdigest()[:16]}"
    got = download(url, name, check, MOST_BYTES, refresh, title=title)
    return TableSource(got.content, title, checked=got.checked, warnings=got.warnings)


def _without_cuts(selection: Selection) -> Selection:
    """The areas and the as-of date play no part in reading."""
    return replace(selection, area=(), as_of=None)
