"""A table as CSV. Arrow builds the text, because pandas needs a minute for a few million rows."""

import io
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from phasewatch.core.arrays import Floats
from phasewatch.core.errors import inert

DIGITS = 12
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# A spreadsheet may also split a row on semicolons and tabs.
NEEDS_QUOTES = re.compile(r'[,;\t\r\n"]')
ROWS_AT_ONCE = 50_000


def csv_bytes(table: pd.DataFrame) -> bytes:
    content = io.BytesIO()
    content.write(f"{','.join(map(_cell, table))}\n".encode())
    parts = [table.iloc[start : start + ROWS_AT_ONCE] for start in range(0, len(table), ROWS_AT_ONCE)]
    with ThreadPoolExecutor(pa.cpu_count()) as threads:
        content.writelines(threads.map(_lines, parts))
    return content.getvalue()


def _lines(table: pd.DataFrame) -> pa.Buffer:
    cells = [_cells(column) for _, column in table.items()]
    rows = compute.binary_join_element_wise(*cells, ",", null_handling="replace")
    ended = pa.ListArray.from_arrays([0, len(rows) + 1], pa.concat_arrays([rows, pa.array([""])]))
    return compute.binary_join(ended, "\n")[0].as_buffer()


def _cells(column: pd.Series) -> pa.Array:
    if pd.api.types.is_float_dtype(column):
        return _numbers(column.to_numpy(float, na_value=np.nan))
    codes, distinct = pd.factorize(column)
    return pa.array(map(_cell, distinct.tolist()), pa.string()).take(pa.array(codes, mask=codes < 0))


def _numbers(values: Floats) -> pa.Array:
    """The same texts as `_cell` gives. Arrow writes a number's shortest form, so it gets them rounded."""
    # Outside this range, Python and Arrow differ on when and how to write an exponent.
    is_ordinary = (abs(values) >= 1e-4) & (abs(values) < 1e9)
    ordinary = np.where(is_ordinary, values, 1)
    scale = 10 ** (DIGITS - 1 - np.floor(np.log10(abs(ordinary))))
    rounded = np.round(ordinary * scale)
    # The product is itself rounded, which can tip a near tie the wrong way.
    is_ordinary &= abs(ordinary * scale - rounded) < 0.499
    texts = pa.array(rounded / scale, mask=~is_ordinary).cast(pa.string())
    is_other = ~is_ordinary & ~np.isnan(values)
    return compute.replace_with_mask(texts, is_other, _cells(pd.Series(values[is_other], dtype=object)))


def _cell(value: object) -> str:
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    if isinstance(value, float):
        return f"{value + 0.0:.{DIGITS}g}"  # Adding zero turns −0 into 0.
    if not isinstance(value, str):
        return str(value).lower()
    # A leading apostrophe stops a spreadsheet from running a user's text as a formula.
    text = f"'{value}" if (value := inert(value)).startswith(FORMULA_STARTS) else value
    return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text
