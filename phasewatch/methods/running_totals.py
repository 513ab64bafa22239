"""Repairs, with hindsight, to the increments of a running total."""

import numpy as np

from phasewatch.core.arrays import Floats
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import lagged, last_row_where, rows_since, window_max
from phasewatch.methods.notes import Note, Notes, noted

LONGEST_GLITCH = 3
# A rise this many times the largest of the two weeks before is old cases being added.
RECOUNT_FACTOR = 10
RECOUNT_FLOOR = 3


def cancels(fall: Floats, rise: Floats) -> np.ndarray:
    """Whether a rise is the other half of a fall: it undoes nearly all of it, and is mostly just that."""
    return (fall < 0) & (rise >= -0.8 * fall) & (rise <= -2 * fall)


def repair_increments(series: SeriesSet) -> tuple[Floats, Notes]:
    """Counts with glitches ironed out, late reports shared out and recounts left out.

    Zeroing a fall would leave its rebound as a spike, so the total is bridged across the glitch.
    """
    counts = series.counts.copy()
    glitch = np.zeros(counts.shape, dtype=bool)
    for row, column in np.argwhere(counts < 0):
        area = counts[:, column]
        nearby = np.arange(max(row - LONGEST_GLITCH, 0), min(row + LONGEST_GLITCH + 1, len(area)))
        partners = nearby[cancels(area[row], area[nearby])]
        if len(partners):
            first, last = sorted((row, partners[np.abs(partners - row).argmin()]))
            area[first : last + 1] = max(np.nansum(area[first : last + 1]), 0) / (last - first + 1)
            glitch[first : last + 1, column] = True
    fell = counts < 0
    reported = ~np.isnan(counts)
    begun = lagged(last_row_where(reported), 1, -1) >= 0
    covers = np.where(reported & begun, lagged(rows_since(reported), 1, 0) + 1, 1)
    after_gap = covers > series.calendar.longest_silence + 1
    counts[fell | after_gap] = np.nan
    spread = np.zeros(counts.shape, dtype=bool)
    for row, column in np.argwhere((covers > 1) & ~np.isnan(counts)):
        span = slice(row - covers[row, column] + 1, row + 1)
        counts[span, column] = counts[row, column] / covers[row, column]
        spread[span, column] = True
    largest_before = lagged(window_max(counts, 2 * series.calendar.per_span - 1), 1)
    recount = counts > RECOUNT_FACTOR * (largest_before + RECOUNT_FLOOR)
    recount &= series.calendar.is_daily  # From one week to the next, a real wave can rise that much.
    counts[recount] = np.nan
    notes = noted(Note.GLITCH, glitch) | noted(Note.CORRECTION, fell) | noted(Note.RECOUNT, recount)
    return counts, notes | noted(Note.SPREAD, spread) | noted(Note.AFTER_GAP, after_gap)
