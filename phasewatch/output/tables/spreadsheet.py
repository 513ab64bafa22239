"""A table as an XLSX workbook."""

import io
import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import pandas as pd
import xlsxwriter

from phasewatch.core.errors import InputError

MOST_ROWS = 1_048_575


def workbook(table: pd.DataFrame, about: Mapping[str, Any]) -> bytes:
    """The sheet "data" holds the table, and "about" how it was made. Text is never a formula or a link."""
    if len(table) > MOST_ROWS:
        raise InputError(
            f"{len(table):,} rows do not fit a sheet's {MOST_ROWS:,}. Use CSV, or choose some areas."
        )
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        # A fixed date makes the same run give the same bytes.
        book.set_properties({"created": datetime(2000, 1, 1)})
        sheet, notes = book.add_worksheet("data"), book.add_worksheet("about")
        sheet.write_row(0, 0, table.columns, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        for place, (name, column) in enumerate(table.items()):
            sheet.set_column(
                place, place, max(len(str(name)) + 2, 22 if name in ("area", "indicator") else 12)
            )
            for row, value in enumerate(column.astype(object).where(column.notna(), ""), 1):
                if value != "":
                    (sheet.write_string if isinstance(value, str) else sheet.write)(row, place, value)
        for row, (name, value) in enumerate(about.items()):
            notes.write_string(row, 0, name)
            notes.write_string(
                row,
                1,
                value if isinstance(value, str) else json.dumps(value, default=str, ensure_ascii=False),
            )
    return content.getvalue()
