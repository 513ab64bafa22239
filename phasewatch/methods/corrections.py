"""Negative values, by which a publisher takes back earlier cases."""

import numpy as np

from phasewatch.core.arrays import Floats
from phasewatch.core.series import SeriesSet
from phasewatch.methods.notes import Note, Notes, noted
from phasewatch.methods.running_totals import LONGEST_GLITCH, cancels


def without_corrections(series: SeriesSet) -> tuple[Floats, Notes]:
    """Negative values are left out, and taken off the rise that undoes them."""
    values = series.counts.copy()
    negative, rebound = values < 0, np.zeros(values.shape, dtype=bool)
    rows, columns = np.nonzero(negative)
    for later in range(1, LONGEST_GLITCH + 1 if series.measure.is_count else 0):
        rows, columns = rows[rows + later < len(values)], columns[rows + later < len(values)]
        undone = cancels(values[rows, columns], values[rows + later, columns])
        rise = rows[undone] + later, columns[undone]
        values[rise] += values[rows[undone], columns[undone]]
        rebound[rise] = True
        rows, columns = rows[~undone], columns[~undone]
    values[values < 0] = np.nan
    return values, noted(Note.CORRECTION, negative) | noted(Note.GLITCH, rebound)
