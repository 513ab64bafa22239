"""What a method makes of a series."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.methods.notes import Notes


@dataclass(frozen=True)
class Growth:
    """Log growth per day for each area, and its 95% interval; NaN where it cannot be estimated."""

    rate: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Fit:
    """What a statistical model believed on each date, with shape (dates, areas); NaN before it began.

    `chance` is that of `growth` being above 0. Growth is per day, and it and the level are natural logs.
    """

    chance: Floats
    growth: Floats
    growth_sd: Floats
    level: Floats
    level_sd: Floats


@dataclass(frozen=True)
class Estimate:
    """Arrays of shape (dates, areas).

    Attributes
    ----------
    step_days
        How many days' evidence a period holds.
    llr
        Each period's log-likelihood ratio for growth; always finite, and 0 without evidence.
    no_data, too_few
        Where no call can be made, and why. `no_data` wins where both hold.
    restart
        Where the statistics go back to 0, so that no phase outlives a gap.
    may_fall
        Where a phase of no growth may begin.
    settled
        The row whose data settle each row's evidence; past the last row while it is provisional.
    repaired
        The counts after any repairs, for a method that takes its latest growth from them.
    fit
        The beliefs of the method's model, if it has one.
    borrowed
        One row: the share of the last month's evidence that came from other areas, if any could.
    tuned
        The settings that were estimated from the data, by name, with a value for each area.
    """

    step_days: float
    smoothed: Floats
    growth_rate: Floats
    llr: Floats
    notes: Notes
    no_data: Bools
    too_few: Bools
    restart: Bools
    settled: NDArray[np.int32]
    may_fall: Bools | None = None
    repaired: Floats | None = None
    fit: Fit | None = None
    borrowed: Floats | None = None
    tuned: Mapping[str, Floats] = field(default_factory=dict)

    def part(self, rows: slice = slice(None), columns: Any = slice(None)) -> "Estimate":
        def cut(holder: Any) -> dict[str, Any]:
            arrays = {name: value for name, value in vars(holder).items() if isinstance(value, np.ndarray)}
            return {name: array[rows, columns] for name, array in arrays.items()}

        tuned = {name: values[columns] for name, values in self.tuned.items()}
        return Estimate(self.step_days, **cut(self), fit=self.fit and Fit(**cut(self.fit)), tuned=tuned)
