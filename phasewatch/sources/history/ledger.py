"""The releases of one series in a history, stored as what each one changed."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np
import pandas as pd

from phasewatch.core.arrays import Floats
from phasewatch.core.lazy import lazy
from phasewatch.core.measure import Quantity
from phasewatch.core.releases import after_changes, changed_cells
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.sources.history.identity import Identity, concealed, on_grid

USUAL_REVISION = 0.1


@dataclass(frozen=True)
class Entry:
    """A release. `day` is when it was seen."""

    id: int
    day: date
    last_date: date


@dataclass(frozen=True, eq=False)
class Ledger:
    """`current` is the series as its source gives it now. `id` is None if the history does not have it."""

    database: sqlite3.Connection
    id: int | None
    current: SeriesSet

    @classmethod
    def find(cls, database: sqlite3.Connection, series: SeriesSet, selection: Selection) -> Self:
        """By its identity or, if the file was renamed or a heading respelled, by its values."""
        own = Identity.of(series, selection)
        # Release 0.3 stored whole percentages, such as 12%, as counts.
        known_as = [own, own.as_counts()] if series.measure.quantity == Quantity.SHARE else [own]
        stored = {
            number: Identity(concealed(source), *rest)
            for number, source, *rest in database.execute("SELECT * FROM series ORDER BY id DESC")
        }
        # Standard input has one name, whatever it holds.
        named = [number for one in known_as for number in stored if stored[number] == one]
        if named and own.source != "-":
            return cls(database, named[0], series)
        alike = sorted(
            (number for number in stored if any(one.could_be(stored[number]) for one in known_as)),
            key=lambda number: stored[number].source != own.source,
        )
        others = (cls(database, number, series) for number in alike)
        continued = [ledger for ledger in others if ledger._is_continued()]
        return max(continued, key=lambda ledger: ledger._has_same_areas, default=cls(database, None, series))

    @classmethod
    def open(cls, database: sqlite3.Connection, series: SeriesSet, selection: Selection) -> Self:
        """For writing: a series that is not found is added."""
        number = database.execute(
            "INSERT OR REPLACE INTO series VALUES (?, ?, ?, ?)",
            (cls.find(database, series, selection).id, *Identity.of(series, selection)),
        ).lastrowid
        return cls(database, number, series)

    @lazy
    def entries(self) -> list[Entry]:
        """Oldest first."""
        asked = "SELECT id, day, last_date FROM releases WHERE series = ? ORDER BY day, id"
        rows = pd.read_sql(asked, self.database, params=(self.id,))
        ends = on_grid(rows["last_date"], self.current).dt.date
        return list(map(Entry, rows["id"].tolist(), map(date.fromisoformat, rows["day"]), ends))

    @lazy
    def dates(self) -> pd.DatetimeIndex:
        """Of all releases and the current series."""
        known = self.current.dates.union(pd.DatetimeIndex(self._changes["date"].unique()))
        return self.current.calendar.between(known[0], known[-1]).as_unit(self.current.dates.unit)

    @lazy
    def areas(self) -> pd.Index:
        """The current areas, and then those that only earlier releases have."""
        return pd.Index(self.current.areas).append(pd.Index(self._changes["area"])).unique()

    @lazy
    def current_counts(self) -> Floats:
        return self.current.to_frame().reindex(self.dates, columns=self.areas).to_numpy()

    def counts(self, entry: Entry | None) -> Floats:
        """By `dates` and `areas`."""
        release, row, column, value = self._cells
        end = np.searchsorted(release, entry.id, side="right") if entry else 0
        return after_changes((len(self.dates), len(self.areas)), row[:end], column[:end], value[:end])

    def holds_current(self, day: date) -> bool:
        """Whether the release in force on `day` is the current series."""
        in_force = next((entry for entry in reversed(self.entries) if entry.day <= day), None)
        return np.array_equal(self.counts(in_force), self.current_counts, equal_nan=True)

    def add_current(self, day: date) -> None:
        release = self.database.execute(
            "INSERT INTO releases VALUES (NULL, ?, ?, ?)",
            (self.id, str(day), str(self.current.dates[-1].date())),
        ).lastrowid
        self.database.executemany(
            "INSERT INTO counts VALUES (?, ?, ?, ?)", ((release, *cell) for cell in self._new_cells())
        )

    def _new_cells(self) -> Iterator[tuple[str, str, float]]:
        """SQLite stores NaN as NULL."""
        row, column = changed_cells(self._last_stored, now := self.current_counts)
        days = self.dates.strftime("%Y-%m-%d")
        return zip(days[row].tolist(), self.areas[column].tolist(), now[row, column].tolist(), strict=True)

    @lazy
    def _last_stored(self) -> Floats:
        return self.counts(max(self.entries, key=lambda entry: entry.id, default=None))

    @property
    def _has_same_areas(self) -> bool:
        had, has = (np.isfinite(grid).any(axis=0) for grid in (self._last_stored, self.current_counts))
        return np.array_equal(had, has)

    def _is_continued(self) -> bool:
        """Whether the current series is a later release of this one, or else much the same release."""
        before, now = self._last_stored, self.current_counts
        is_later = all(entry.last_date < self.current.dates[-1].date() for entry in self.entries)
        # Zeros are left out, because unrelated series share many.
        agrees = np.isclose(now, before, rtol=USUAL_REVISION if is_later else 0, atol=0) & (before > 0)
        return (is_later or self._has_same_areas) and bool(2 * agrees.sum() > np.sum(before > 0))

    @lazy
    def _changes(self) -> pd.DataFrame:
        changes = pd.read_sql(
            "SELECT release, date, area, value FROM counts JOIN releases ON id = release "
            "WHERE series = ? ORDER BY id",
            self.database,
            params=(self.id,),
            dtype={"value": float},
        )
        return changes.assign(date=on_grid(changes["date"], self.current))

    @lazy
    def _cells(self) -> tuple[np.ndarray, ...]:
        changes = self._changes
        places = self.dates.get_indexer(changes["date"]), self.areas.get_indexer(changes["area"])
        return changes["release"].to_numpy(), *places, changes["value"].to_numpy()
