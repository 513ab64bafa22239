"""All that the outlook knows of one indicator: its reports and the filter's results, week by week."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats


@dataclass(frozen=True)
class Weekly:
    """Arrays of shape (weeks, areas). Growth is in natural logarithms a week.

    Attributes
    ----------
    rows, dates
        The rows of the series on which the weeks end, and their last days.
    values
        As if whole, and once late reports are in; NaN without a report. Like the level and the growth, they
        are on the scale of odds. Days that the filter took for faults are left out.
    ceiling
        By area, the most that a week can hold.
    unit
        The value of one event, such as one positive test; 0 if the values are not made of events.
    level
        The week's value by the filter; NaN while the filter does not run.
    growth, pooled_growth
        From the area's own reports, and after it has learnt from the others.
    still_to_come, nowcast_sd
        By how much the nowcast raised the week's logarithm, and the standard deviation of that.
    takes_part, is_called
        Whether the area may learn from the others, and whether it has enough reports for a call.
    days_off
        The share of each week that is a holiday. It goes on for the weeks that are forecast.
    """

    rows: NDArray[np.intp]
    dates: pd.DatetimeIndex
    areas: tuple[str, ...]
    is_daily: bool
    values: Floats
    ceiling: Floats
    unit: Floats
    level: Floats
    level_sd: Floats
    growth: Floats
    growth_sd: Floats
    acceleration: Floats
    p_steady: Floats
    p_strange: Floats
    pooled_growth: Floats
    borrowed: Floats
    still_to_come: Floats
    nowcast_sd: Floats
    takes_part: Bools
    is_called: Bools
    days_off: Floats
