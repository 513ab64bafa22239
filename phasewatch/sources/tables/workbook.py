"""XLSX workbooks."""

import io
import re
import zipfile
from datetime import date
from html import unescape
from typing import Any

from phasewatch.core import checks
from phasewatch.core.errors import InputError, counted, listed, quoted
from phasewatch.sources.grid import is_often_enough
from phasewatch.sources.tables.dates import looks_like_date, to_days
from phasewatch.sources.tables.header import JUDGED_CELLS, find_header, has_date, is_row_of_dates
from phasewatch.sources.tables.numbers import number_text
from phasewatch.sources.tables.table import Column, Table

MOST_UNPACKED_BYTES = 400 * 10**6
MOST_SHEET_CELLS = 10_000_000
SAMPLE_ROWS, ENOUGH_ROWS = 150, 8
FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["\']([A-Za-z]+)([0-9]+)["\'][^<>]*(?<!/)>')
# The library reads both of these as empty cells.
ERROR = re.compile(rb'<c [^<>]*t="e"[^<>]*>(?:<f[^<>]*>[^<>]*(?:</f>)?)?<v>([^<>]*)</v>')
UNSAVED_FORMULA = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<>]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def read_workbook(content: bytes, sheet: str | None) -> Table:
    """The sheet that was asked for, else the first visible one that holds a daily or weekly series."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    def fitness(name: str) -> tuple[bool, int, bool]:
        if _too_wide(markup[name]):
            return False, 0, False
        rows = _as_text(book.get_sheet_by_name(name).to_python(nrows=SAMPLE_ROWS))
        dates = ENOUGH_ROWS if any(map(is_row_of_dates, rows)) else sum(map(has_date, rows))
        dated = [cell for row in rows for cell in row[:JUDGED_CELLS] if looks_like_date(cell)]
        is_rare = len(set(dated)) > 2 and not any(
            is_often_enough(to_days(dated, one, "iso")) for one in ("dmy", "mdy")
        )
        return dates > 2 and not is_rare, min(dates, ENOUGH_ROWS), len(rows) > ENOUGH_ROWS

    try:
        markup, book = _markup(content), CalamineWorkbook.from_filelike(io.BytesIO(content))
        visible = [one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible]
        if sheet:
            name = checks.choice("sheet", sheet, book.sheet_names)
        else:
            name = max(visible, key=fitness) if len(visible) > 1 else visible[0]
        if problem := _too_wide(markup[name]):
            raise InputError(problem)
        rows = _unmerged(book.get_sheet_by_name(name))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # The reader is written in Rust, and its panics are not Exceptions.
        raise InputError("The file is damaged, or is not an XLSX workbook. Save it as XLSX or CSV.") from None
    warnings = []
    for pattern, what in ((ERROR, "an error"), (UNSAVED_FORMULA, "a formula whose result was never saved")):
        if found := [text.decode(errors="replace") for text in pattern.findall(markup[name])]:
            warnings.append(
                f"Took {counted(len(found), 'cell')} with {what} as empty: {listed(dict.fromkeys(found), 3)}."
            )
    header = find_header(_as_text(rows[:SAMPLE_ROWS]))
    body = rows[header.body :]
    cells = list(zip(*body, strict=True)) if body else [()] * len(header.names)
    columns = [
        Column(heading, list(map(_text, values)))
        for heading, values in zip(header.names, cells, strict=False)
    ]
    sheets = (name, *(other for other in visible if other != name))
    return Table(
        columns,
        len(body),
        f"sheet {quoted(name)}",
        remarks=header.remarks,
        warnings=tuple(warnings),
        sheets=sheets,
    )


def _markup(content: bytes) -> dict[str, bytes]:
    """Each sheet's XML, by the sheet's name."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to over the limit of {MOST_UNPACKED_BYTES // 10**6} MB. Use CSV."
            )

        def tags(member: str, name: str) -> list[dict[str, str]]:
            found = re.findall(rf"<(?:\w+:)?{name}\s[^>]*>", archive.read(member).decode())
            return [
                {key: unescape(value) for key, _, value in re.findall(r"""(\w+)=(["'])(.*?)\2""", tag)}
                for tag in found
            ]

        paths = {
            tag["Id"]: tag["Target"].removeprefix("/xl/")
            for tag in tags("xl/_rels/workbook.xml.rels", "Relationship")
        }
        return {
            tag["name"]: archive.read(f"xl/{paths[tag['id']]}") for tag in tags("xl/workbook.xml", "sheet")
        }


def _too_wide(markup: bytes) -> str:
    """The reader fills the whole rectangle up to the furthest cell, and aborts if memory runs out."""
    letters, last_row = {b"A"}, 0
    for cell in FILLED_CELL.finditer(markup):
        letters.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    last = max(letters, key=lambda name: (len(name), name.upper())).upper()
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
    return (
        f"The sheet reaches column {last.decode()} and row {last_row:,}, past the limit of "
        f"{MOST_SHEET_CELLS:,} cells. Delete stray cells, or save it as CSV."
    ) * (width * last_row > MOST_SHEET_CELLS)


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
