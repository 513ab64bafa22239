"""XLSX workbooks."""

import io
import re
import zipfile
from datetime import date
from typing import Any
from xml.etree.ElementTree import fromstring

from phasewatch.core import checks
from phasewatch.core.errors import InputError, counted, listed, quoted
from phasewatch.sources.grid import calendar_of
from phasewatch.sources.tables.dates import are_months, looks_like_date, looks_like_month, to_days
from phasewatch.sources.tables.header import JUDGED_CELLS, find_header, has_date, is_row_of_dates
from phasewatch.sources.tables.numbers import is_number, number_text
from phasewatch.sources.tables.table import Column, Table

MOST_UNPACKED_MB, MOST_SHEET_CELLS = 400, 10_000_000
SAMPLE_ROWS, ENOUGH_ROWS = 150, 8
FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["\']([A-Za-z]+)([0-9]+)["\'][^<>]*(?<!/)>')
# The library reads both of these as empty cells.
ERROR = re.compile(rb'<c [^<>]*t="e"[^<>]*>(?:<f[^<>]*>[^<>]*(?:</f>)?)?<v>([^<>]*)</v>')
UNSAVED_FORMULA = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<>]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def read_workbook(content: bytes, sheet: str | None) -> Table:
    """The sheet that was asked for, else the first visible one with a series. A monthly one comes last."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        markup, book = _markup(content), CalamineWorkbook.from_filelike(io.BytesIO(content))
        visible = [one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible]
        if sheet:
            name = checks.choice("sheet", sheet, book.sheet_names)
        else:
            usable = [one for one in visible if not _too_wide(markup[one])] or visible[:1]
            name = max(usable, key=lambda one: len(usable) > 1 and _fitness(book.get_sheet_by_name(one)))
        if corner := _too_wide(markup[name]):
            limit = f"past the limit of {MOST_SHEET_CELLS:,} cells"
            raise InputError(f"The sheet reaches {corner}, {limit}. Delete stray cells, or save it as CSV.")
        rows = _unmerged(book.get_sheet_by_name(name))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # The reader is written in Rust, and its panics are not Exceptions.
        raise InputError("The file is damaged, or is not an XLSX workbook. Save it as XLSX or CSV.") from None
    warnings = []
    for pattern, what in ((ERROR, "an error"), (UNSAVED_FORMULA, "a formula whose result was never saved")):
        if found := [text.decode(errors="replace") for text in pattern.findall(markup[name])]:
            examples = listed(dict.fromkeys(found), 3)
            warnings.append(f"Took {counted(len(found), 'cell')} with {what} as empty: {examples}.")
    header = find_header(_as_text(rows[:SAMPLE_ROWS]))
    body, form = rows[header.body :], f"sheet {quoted(name)}"
    columns = [Column(title, [_text(row[place]) for row in body]) for place, title in enumerate(header.names)]
    sheets = (name, *(other for other in visible if other != name))
    return Table(columns, len(body), form, remarks=header.remarks, warnings=tuple(warnings), sheets=sheets)


def _fitness(sheet: Any) -> tuple[bool, int, bool]:
    """Whether it holds a daily or weekly series, how many dates it has, and whether it is long."""
    rows = _as_text(sheet.to_python(nrows=SAMPLE_ROWS))
    dates = ENOUGH_ROWS if any(map(is_row_of_dates, rows)) else sum(map(has_date, rows))
    dated = [cell for row in rows for cell in row[:JUDGED_CELLS] if looks_like_date(cell)]
    calendars = (calendar_of(to_days(dated, way, "iso")) for way in ("dmy", "mdy"))
    often = len(set(dated)) < 3 or any(one and not one.is_monthly for one in calendars)
    # Months such as 2024-05 would pass for weeks, and those in words are not among the dates at all.
    is_monthly = are_months([cell for row in rows for cell in row[:JUDGED_CELLS] if not is_number(cell)])
    often = often and not (is_monthly and all(map(looks_like_month, dated)))
    return dates > 2 and often, min(dates, ENOUGH_ROWS), len(rows) > ENOUGH_ROWS


def _markup(content: bytes) -> dict[str, bytes]:
    """Each sheet's XML, by the sheet's name."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_MB * 10**6:
            raise InputError(f"The workbook unpacks to over the limit of {MOST_UNPACKED_MB} MB. Use CSV.")
        links, book = map(fromstring, map(archive.read, ("xl/_rels/workbook.xml.rels", "xl/workbook.xml")))
        paths = {link.attrib["Id"]: link.attrib["Target"].removeprefix("/xl/") for link in links}
        sheets = {one.attrib["name"]: one.items() for one in book.iterfind(".//{*}sheet")}
        ids = {name: value for name, items in sheets.items() for key, value in items if key.endswith("}id")}
        return {name: archive.read(f"xl/{paths[link]}") for name, link in ids.items()}


def _too_wide(markup: bytes) -> str:
    """The reader fills the whole rectangle up to the furthest cell, and aborts if memory runs out."""
    letters, last_row = {b"A"}, 0
    for cell in FILLED_CELL.finditer(markup):
        letters.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    last = max(letters, key=lambda name: (len(name), name.upper())).upper()
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
    return f"column {last.decode()} and row {last_row:,}" if width * last_row > MOST_SHEET_CELLS else ""


def _unmerged(sheet: Any) -> list[list[Any]]:
    """A cell merged downwards gives its value to each of its rows."""
    rows = sheet.to_python()
    top, left = sheet.start or (0, 0)
    for (first, column), (last, _) in (sheet.merged_cell_ranges or ())[: len(rows) * 5]:
        if 0 <= first - top < len(rows) and 0 <= column - left < len(rows[0]):
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    return rows


def _as_text(rows: list[list[Any]]) -> list[list[str]]:
    return [[_text(cell).strip() for cell in row] for row in rows]


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return number_text(cell)
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)
