"""Whether a new copy of a file has lost much of what the last one held."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
import pandas as pd

from phasewatch.core.errors import listed
from phasewatch.core.lazy import lazy
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import last_row_where

# A publisher may withdraw a few rows: this share of the values, or a day or two of a small file.
SMALL_SHARE, FEW_VALUES = 0.01, 2
# An ordinary update of a feed can withdraw about 1% of its values, so a reply known to be whole has room.
ORDINARY_SHARE = 0.03
# A rolling window drops a year of its several. A file that keeps less than this of its span has not rolled.
LEAST_SPAN_KEPT = 1 / 3
# A column that is this sparse beside the fullest one may well run empty.
SPARSE_SHARE = 0.1
# Ends the warning about a copy that the server has a newer, refused version of.
UPDATE_REFUSED = "The last update was refused."


class Legibility(IntEnum):
    """How a table reads without options."""

    FAILS, ASKS, READS = range(3)


@dataclass(frozen=True, eq=False)
class Holdings:
    """What a file holds.

    `filled` counts the numbers in each of its columns. If its dates are known, `by_date` counts each
    indicator's values on the dates that have any, and `last_seen` gives the date of each area's last value.
    """

    values: int
    areas: frozenset[str]
    legibility: Legibility = Legibility.READS
    headings: frozenset[str] = frozenset()
    filled: Mapping[str, int] = field(default_factory=dict)
    by_date: Mapping[str, pd.Series] = field(default_factory=dict)
    last_seen: Mapping[str, pd.Timestamp] = field(default_factory=dict)

    def can_follow(self, before: "Holdings") -> bool:
        """A table that needs options cannot be told from an error page, except by its headings."""
        if self.legibility == Legibility.READS or self.legibility > before.legibility:
            return True
        is_alike = 2 * len(self.headings & before.headings) >= len(before.headings)
        return is_alike and self.legibility >= min(before.legibility, Legibility.ASKS)

    def blank_since(self, before: "Holdings") -> list[str]:
        """The columns that are still there, and have lost all their numbers."""
        sparse = SPARSE_SHARE * max(before.filled.values(), default=0)
        return [
            name for name, count in before.filled.items() if count > sparse and self.filled.get(name) == 0
        ]

    def indicators_gone_since(self, before: "Holdings") -> list[str]:
        """Without those whose values were all older than this file's first date."""
        if not self.by_date:
            return []
        start = self._per_date.index[0]
        current = (name for name, counts in before.by_date.items() if counts.index[-1] >= start)
        return [name for name in current if name not in self.by_date]

    def loss_since(self, before: "Holdings", is_known_whole: bool = False) -> str:
        """In words; nothing if the loss is small."""
        if self.by_date and before.by_date:
            return self._dated_loss_since(before, is_known_whole)
        lost, gone = before.values - self.values, self._gone(before)
        # An area that is only renamed loses no values.
        if lost <= max(SMALL_SHARE * before.values, FEW_VALUES) and not (gone and lost > 0):
            return ""
        return _lacking(lost, before.values, gone)

    def areas_gone_since(self, before: "Holdings") -> str:
        return f"it no longer has {listed(gone, 3)}" if (gone := self._gone(before)) else ""

    def _dated_loss_since(self, before: "Holdings", is_known_whole: bool) -> str:
        """On the dates that both cover, so that new dates hide no loss and a rolling window is none."""
        now, then = self._per_date, before._per_date
        if now.index[-1] < then.index[-1]:
            return f"it ends on {now.index[-1].date()}, and the last copy reached {then.index[-1].date()}"
        span_now, span_then = (one.index[-1] - one.index[0] for one in (now, then))
        # A file with its newest rows first loses its oldest dates when it is cut off, too.
        may_have_rolled = is_known_whole and span_now >= LEAST_SPAN_KEPT * span_then
        shared = slice(now.index[0] if may_have_rolled else None, then.index[-1])
        held = int(then.loc[shared].sum())
        lost = held - int(now.loc[shared].sum())
        areas = self._gone(before)
        is_renaming = len(self.areas - before.areas) >= len(areas)
        gone = [*self.indicators_gone_since(before), *([] if is_renaming else areas)]
        if lost > max((ORDINARY_SHARE if is_known_whole else SMALL_SHARE) * held, FEW_VALUES):
            return _lacking(lost, held, gone)
        return f"it no longer has {listed(gone, 3)}" if gone else ""

    @lazy
    def _per_date(self) -> pd.Series:
        return pd.concat(self.by_date.values()).groupby(level=0).sum()

    def _gone(self, before: "Holdings") -> list[str]:
        """Without the areas whose values were all older than this file's first date."""
        if self.legibility != Legibility.READS:
            return []
        gone = sorted(before.areas - self.areas)
        if self.by_date and before.by_date:
            start = self._per_date.index[0]
            return [area for area in gone if before.last_seen[area] >= start]
        return gone


def _lacking(lost: int, held: int, gone: list[str]) -> str:
    wholly = f", and all of {listed(gone, 3)}" if gone else ""
    return f"it lacks {lost:,} of the {held:,} values that the last copy held{wholly}"


def ends_within_a_row(content: bytes) -> bool:
    """Whether a text's last line has no line end, and fewer cells than the one before it."""
    *earlier, last = content[-10_000:].rsplit(b"\n", 2)
    if len(earlier) < 2 or not last or b"\0" in earlier[1] + last:
        return False
    lines = [line.decode("latin-1").replace("\r", "") for line in (earlier[1], last)]
    mark = max(",\t;", key=lines[0].count)
    whole, cut = (len(next(csv.reader([line], delimiter=mark))) for line in lines)
    return cut < whole


def holdings_of(all_series: Iterable[SeriesSet]) -> Holdings:
    by_date: dict[str, pd.Series] = {}
    last_seen: dict[str, pd.Timestamp] = {}
    for series in all_series:
        name, held = series.indicator.name, np.isfinite(series.counts)
        # Where a file has every release, each revision is a value of its own.
        values = (
            np.bincount(series.releases.row, minlength=len(held)) if series.releases else held.sum(axis=1)
        )
        if values.any():
            per_date = pd.Series(values, series.dates)[values > 0]
            by_date[name] = per_date.add(by_date[name], fill_value=0) if name in by_date else per_date
        last_dates = series.dates[last_row_where(held)[-1]]
        for column in np.flatnonzero(held.any(axis=0)):
            area, last = series.areas[column], last_dates[column]
            last_seen[area] = max(last, last_seen.get(area, last))
    total = int(sum(one.sum() for one in by_date.values()))
    return Holdings(total, frozenset(last_seen), by_date=by_date, last_seen=last_seen)
