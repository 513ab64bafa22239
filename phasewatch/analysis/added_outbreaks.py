"""Simulated outbreaks on top of real counts, to see how many of them the scan would have found."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import Calendar
from phasewatch.methods.scan.excess import Scan

# An outbreak's size is so many standard deviations of a span, after Noufaily and others (2013).
SIZES = (3, 5, 8)
# By span, the share of that size. A swell holds twice as many cases as a burst, over a longer time.
BURST = np.array([0.5, 0.4, 0.1])
SWELL = 2 * np.diff(1 - np.cos(np.linspace(0, np.pi, 11))) / 2
FEWEST_CASES = 2


@dataclass(frozen=True)
class Outbreaks:
    """Parallel arrays, with an entry for each period of each outbreak."""

    outbreak: NDArray[np.intp]
    row: NDArray[np.intp]
    column: NDArray[np.intp]
    added: Floats

    def on_top_of(self, counts: Floats) -> Floats:
        more = counts.copy()
        np.add.at(more, (self.row, self.column), self.added)
        return more

    def found(self, signal: Bools, early: bool = False) -> Bools:
        """By outbreak: whether one of its periods had a signal; if `early`, by half of its cases."""
        totals = np.bincount(self.outbreak, self.added)
        so_far = self.added.cumsum() - (totals.cumsum() - totals)[self.outbreak]
        in_time = (so_far > 0) & ((so_far - self.added < totals[self.outbreak] / 2) | (not early))
        return np.bincount(self.outbreak, signal[self.row, self.column] & in_time) > 0


def outbreaks_for(found: Scan, calendar: Calendar, seed: int = 0) -> Outbreaks:
    """One for each area and year, counted back from the last date, where no signal was on at that time."""
    rng, per_span, (dates, areas) = np.random.default_rng(seed), calendar.per_span, found.signal.shape
    is_quiet = ~np.isnan(found.observed + found.expected) & ~found.signal
    entries: list[Floats] = [np.empty((4, 0))]
    for column in range(areas):
        for year_end in range(dates, 0, -calendar.per_year):
            shape = BURST if rng.random() < 0.5 or calendar.is_monthly else SWELL
            shape = np.repeat(shape / per_span, per_span)
            first = year_end - len(shape) - rng.integers(calendar.per_year - len(shape))
            rows = np.arange(first, first + len(shape))
            if first < 0 or not is_quiet[first, column] or found.signal[rows, column].any():
                continue
            unit = found.unit[first, column]
            sd = np.sqrt(max(np.nansum(found.variance[rows[:per_span], column]) / unit**2, 0.5))
            cases = max(rng.poisson(rng.choice(SIZES) * sd * shape.sum()), FEWEST_CASES)
            added = unit * rng.multinomial(cases, shape / shape.sum())
            entries.append(np.array(np.broadcast_arrays(len(entries) - 1, rows, column, added)))
    outbreak, row, columns, added = np.concatenate(entries, axis=1)
    return Outbreaks(outbreak.astype(np.intp), row.astype(np.intp), columns.astype(np.intp), added)
