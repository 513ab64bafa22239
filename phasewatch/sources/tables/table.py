"""A file's cells, column by column, before any is given a meaning."""

import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute

from phasewatch.core import checks
from phasewatch.core.arrays import Bools
from phasewatch.core.lazy import lazy
from phasewatch.sources.grid import MOST_CELLS

Codes = NDArray[np.integer]
# All rows as a slice, which copies nothing, or some of them by position.
Rows = slice | NDArray[np.intp]

SAMPLE_SIZE, EDGE_COLUMNS = 300, 50


def plain(label: str) -> str:
    """The same for spellings of a label that differ only in case, spacing or the width of characters."""
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split())


class Column:
    """Each distinct text is kept once, so that it is parsed once however often it occurs.

    `codes` give each row's place in `distinct`, which is in order of appearance and ends with an empty text.
    """

    def __init__(self, name: str, cells: pa.ChunkedArray | Sequence[str]) -> None:
        whole = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else pa.array(cells, pa.string())
        encoded = whole.dictionary_encode()
        # A dictionary that came with the cells may be in any order, and may hold texts that no row has.
        used = encoded.indices.dictionary_encode()
        texts = compute.utf8_trim_whitespace(encoded.dictionary.take(used.dictionary).cast(pa.string()))
        self.name, self.distinct = name, pa.concat_arrays([texts, pa.array([""])])
        self.codes: Codes = used.indices.fill_null(len(texts)).to_numpy()

    def __sizeof__(self) -> int:
        # Each distinct text may also become a Python string.
        return self.codes.nbytes + 100 * len(self.distinct)

    @lazy
    def texts(self) -> list[str]:
        return self.distinct.to_pylist()

    def cells(self, rows: Rows) -> list[str]:
        return self.distinct.take(self.codes[rows]).to_pylist()

    def holding(self, pattern: str) -> Bools:
        """For each distinct text, whether the regular expression is found in it."""
        return compute.match_substring_regex(self.distinct, pattern).to_numpy(zero_copy_only=False)

    @property
    def filled(self) -> Bools:
        return (compute.binary_length(self.distinct).to_numpy() > 0)[self.codes]

    @lazy
    def sample(self) -> Counter[str]:
        """Cells from all over the column. The steps are uneven, so as not to keep meeting one stratum."""
        spread = np.arange(SAMPLE_SIZE) * 0.6180339887 % 1 * len(self.codes)
        return Counter(self.cells(slice(None) if len(self.codes) <= SAMPLE_SIZE else spread.astype(np.intp)))


@dataclass(frozen=True, eq=False)
class Table:
    """`form` describes the file, and `overlong` marks the rows with more cells than the header.

    `sheets` lists a workbook's sheets or an archive's files, this one first.
    """

    columns: list[Column]
    length: int
    form: str
    separator: str = ""
    overlong: Bools | np.bool_ = np.False_
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    most_cells: int = MOST_CELLS
    fingerprint: Hashable = field(default_factory=object)

    @lazy
    def _by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @lazy
    def edges(self) -> list[Column]:
        """Dates and labels are looked for only at either end of a very wide table."""
        return [*self.columns[:EDGE_COLUMNS], *self.columns[EDGE_COLUMNS:][-5:]]

    def column(self, name: str, what: str = "column") -> Column:
        return self._by_name.get(name) or self._by_name[checks.choice(what, name.strip(), self._by_name)]
