"""Every release of a series, kept as what each one changed."""

import hashlib
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from phasewatch.core.lazy import lazy


def changed_cells(before: ArrayLike, now: ArrayLike) -> tuple[NDArray[np.intp], ...]:
    """Their rows and their columns."""
    return np.nonzero(np.not_equal(now, before) & ~(np.isnan(now) & np.isnan(before)))


def after_changes(
    shape: tuple[int, ...], row: NDArray, column: NDArray, value: NDArray
) -> NDArray[np.float64]:
    grid = np.full(shape, np.nan)
    # Where a cell is assigned more than once, the last value stays.
    grid[row, column] = value
    return grid


@dataclass(frozen=True, eq=False)
class Releases:
    """Parallel arrays, oldest first: on `days[release]`, the count at `row` and `column` became `value`.

    `tests` are the releases of the tests behind a positivity. `guessed_days` are those of `days` on which a
    release was only due, as its publisher does not say when it came out.
    """

    days: pd.DatetimeIndex
    release: NDArray[np.intp]
    row: NDArray[np.intp]
    column: NDArray[np.intp]
    value: NDArray[np.float64]
    _: KW_ONLY
    tests: "Releases | None" = None
    guessed_days: frozenset[date] = frozenset()

    @classmethod
    def of(cls, days: pd.DatetimeIndex, grids: Iterable[NDArray[np.float64]]) -> Self:
        """From the counts as they stood on each of `days`, all of one shape."""
        changes, before = [], np.float64("nan")
        for release, grid in enumerate(grids):
            row, column = changed_cells(before, grid)
            changes.append((np.full(len(row), release), row, column, grid[row, column]))
            before = grid  # type: ignore[assignment]
        return cls(days, *map(np.concatenate, zip(*changes, strict=True)))

    @lazy
    def fingerprint(self) -> bytes:
        arrays = (self.days.to_numpy(), self.release, self.row, self.column, self.value)
        rest = repr((self.tests and self.tests.fingerprint, sorted(self.guessed_days))).encode()
        return hashlib.sha256(b"".join(array.tobytes() for array in arrays) + rest).digest()

    @property
    def is_last_day_a_guess(self) -> bool:
        return self.days[-1].date() in self.guessed_days

    def counts(self, shape: tuple[int, ...], day: date | None = None) -> NDArray[np.float64]:
        """As they stood on `day`, or last."""
        end = self._changes_by(day)
        return after_changes(shape, self.row[:end], self.column[:end], self.value[:end])

    def until(self, day: date) -> Self:
        end, days = self._changes_by(day), self.days[self.days <= pd.Timestamp(day)]
        changes = (self.release[:end], self.row[:end], self.column[:end], self.value[:end])
        tests = self.tests and self.tests.until(day)
        return type(self)(days, *changes, tests=tests, guessed_days=self.guessed_days)

    def with_zeros(self, first_row: int, ends: pd.DatetimeIndex, areas: int) -> Self:
        """With more rows of zeros, each published on the day in `ends`, and a release on every day."""
        days = self.days.union(pd.date_range(self.days[-1], ends[-1], unit=self.days.unit))
        row, column = np.indices((len(ends), areas)).reshape(2, -1)
        old: tuple[NDArray, ...] = (self.release, self.row, self.column, self.value)
        new: tuple[NDArray, ...] = (days.searchsorted(ends)[row], first_row + row, column, np.zeros(len(row)))
        return type(self)(days, *map(np.concatenate, zip(old, new, strict=True)))

    def within(self, rows: range, columns: NDArray[np.intp], areas: int) -> Self:
        """For some of the rows, and some of the `areas` columns, numbered afresh."""
        renumbered = np.full(areas, -1)
        renumbered[columns] = np.arange(len(columns))
        column = renumbered[self.column]
        kept = (column >= 0) & (self.row >= rows.start) & (self.row < rows.stop)
        changes = (self.release[kept], self.row[kept] - rows.start, column[kept], self.value[kept])
        tests = self.tests and self.tests.within(rows, columns, areas)
        return type(self)(self.days, *changes, tests=tests, guessed_days=self.guessed_days)

    def _changes_by(self, day: date | None) -> int:
        releases = len(self.days) if day is None else self.days.searchsorted(pd.Timestamp(day), side="right")
        return int(np.searchsorted(self.release, releases))
