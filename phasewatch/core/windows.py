"""Operations along the time axis of (dates, areas) arrays."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats

WIDE = 200


def lagged(values: NDArray, rows: int, fill: float = np.nan) -> NDArray:
    """`values` as they stood `rows` earlier (later, if negative)."""
    moved = np.full_like(values, fill)
    if rows >= 0:
        moved[rows:] = values[: max(len(values) - rows, 0)]
    else:
        moved[:rows] = values[-rows:]
    return moved


def window_sum(values: NDArray, before: int, after: int = 0) -> NDArray:
    """Sum over each row, the `before` rows before it and the `after` rows after it.

    Terms are added directly: a running total's rounding would leave a window of zeros just off zero.
    """
    block = values.astype(np.int16 if values.dtype == bool else values.dtype)
    total = np.zeros_like(block)
    for lead in range(after, 0, -1):
        total[:-lead] += block[lead:]
    # Sums of 1, 2, 4... rows make up a window of any length in a few passes.
    size, covered = 1, 0
    while covered <= before:
        if (before + 1) & size:
            total[covered:] += block[: max(len(block) - covered, 0)]
            covered += size
        if covered <= before:
            block[size:] = block[size:] + block[:-size]
            size *= 2
    return total


def window_mean(values: NDArray, before: int, after: int = 0, fewest: int = 1) -> Floats:
    """Mean of the reported values in each window; NaN where there are under `fewest` of them."""
    reported = ~np.isnan(values)
    size = window_sum(reported, before, after)
    return ratio(window_sum(np.where(reported, values, 0.0), before, after), size, size >= fewest)


def window_max(values: NDArray, before: int) -> NDArray:
    """Largest reported value among each row and the `before` rows before it."""
    largest, covered = values.copy(), 1
    while covered <= before:
        lag = min(covered, before + 1 - covered)
        largest[lag:] = np.fmax(largest[lag:], largest[:-lag])
        covered += lag
    return largest


def ratio(top: NDArray, bottom: NDArray, valid: Bools) -> Floats:
    """In single precision only if `top` is."""
    precision = np.float32 if top.dtype == np.float32 else float
    return np.divide(top, bottom, out=np.full(valid.shape, np.nan, precision), where=valid)


def row_numbers(like: NDArray) -> NDArray[np.int32]:
    return np.arange(len(like), dtype=np.int32).reshape(-1, *[1] * (like.ndim - 1))


def running(operation: np.ufunc, values: NDArray) -> NDArray:
    """``operation.accumulate`` along time, which overwrites `values`."""
    if values[0].size < WIDE:
        return operation.accumulate(values, axis=0, out=values)
    # NumPy accumulates one column at a time, which is several times slower than a row at a time.
    for before, now in pairwise(values):
        operation(before, now, out=now)
    return values


def last_row_where(condition: Bools) -> NDArray[np.int32]:
    """For each row, the latest row up to it where `condition` held, or -1."""
    latest = running(np.maximum, condition * (row_numbers(condition) + 1))
    latest -= 1
    return latest


def rows_since(condition: Bools) -> NDArray[np.int32]:
    """0 where `condition` holds, else how many rows it has not held for."""
    latest = last_row_where(condition)
    return np.subtract(row_numbers(condition), latest, out=latest)


def carried_forward(values: NDArray, known: Bools) -> NDArray:
    """Each row's latest known value; the first row's until one is known."""
    return np.take_along_axis(values, np.maximum(last_row_where(known), 0), axis=0)


def increments(totals: Floats) -> Floats:
    """What each report of a running total adds to the report before it. The first has no increment."""
    return totals - lagged(carried_forward(totals, ~np.isnan(totals)), 1)


def rows_with_any(condition: Bools) -> list[bool]:
    """For a loop over rows, which can then skip the work that few of them need."""
    return np.asarray(condition.any(axis=1)).tolist()
