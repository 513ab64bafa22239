"""From a series to what was expected of each period, and to its signals."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import window_sum
from phasewatch.methods.scan.constants import Constants
from phasewatch.methods.scan.inputs import inputs_for
from phasewatch.methods.scan.scanner import Scanner


@dataclass(frozen=True)
class Scan:
    """Arrays of shape (dates, areas), in the series' own unit, for what each period was to report.

    Attributes
    ----------
    observed
        The usable reports, else NaN.
    expected, variance
        NaN while the history is too short.
    upper_limit
        A period above it is a signal by itself. Several that are high but below it can be one together.
    unit
        The value of one case.
    """

    observed: Floats
    expected: Floats
    variance: Floats
    upper_limit: Floats
    signal: Bools
    unit: Floats

    def take(self, columns: NDArray[np.intp]) -> Self:
        if np.array_equal(columns, np.arange(self.signal.shape[1])):
            return self
        return type(self)(*(values[:, columns] for values in vars(self).values()))

    def of_any_case(self, per_span: int) -> Self:
        """For a disease of which none is acceptable. A day's case is a signal for a week."""
        signal = window_sum(self.observed > 0, per_span - 1) > 0
        return replace(self, upper_limit=np.zeros(signal.shape), signal=signal | self.signal)


def scan(series: SeriesSet, sensitivity: str = "balanced", pooling: bool = True) -> Scan:
    return scan_with(series.alone, sensitivity, pooling, Constants())


@remembered
def scan_with(series: SeriesSet, sensitivity: str, pooling: bool, constants: Constants) -> Scan:
    inputs = inputs_for(series, pooling, constants)
    scanner, per_span = (
        Scanner(inputs.periods, series.calendar, sensitivity, constants),
        series.calendar.per_span,
    )
    (expected, variance, limit), signal = (
        np.empty((3, *series.counts.shape)),
        np.empty(series.counts.shape, bool),
    )
    for first in range(0, len(signal), per_span):
        rows = slice(first, first + per_span)
        span = inputs.periods.rows(rows)
        expected[rows], variance[rows], limit[rows], signal[rows] = scanner.step(span, inputs.is_silent[rows])
    np.floor(limit, out=limit, where=inputs.is_whole)
    scale = np.where(inputs.is_ready, inputs.periods.unit, np.nan)
    return Scan(
        observed=np.where(inputs.periods.is_reported, inputs.periods.cases * inputs.periods.unit, np.nan),
        expected=np.minimum(expected * scale, series.measure.ceiling),
        variance=variance * scale**2,
        upper_limit=np.minimum(limit * scale, series.measure.ceiling),
        signal=signal,
        unit=np.broadcast_to(inputs.periods.unit, signal.shape),
    )
