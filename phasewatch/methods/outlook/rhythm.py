"""When in the year a series has usually been high, from its own past alone."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import DAYS_PER_YEAR, WEEKS_PER_YEAR
from phasewatch.core.windows import row_numbers, window_sum

# So many weeks must have passed before their centre says anything of the year.
FEWEST_WEEKS = 44
DECEMBER_SOLSTICE = 355

Pointers = NDArray[np.complex128]


def time_of_year(dates: pd.DatetimeIndex) -> Pointers:
    """Shape (dates, 1): a point on the unit circle, which is 1 at the December solstice."""
    return np.exp(2j * np.pi * (dates.day_of_year.to_numpy()[:, None] - DECEMBER_SOLSTICE) / DAYS_PER_YEAR)


def usual_peak(dates: pd.DatetimeIndex, weekly: Floats) -> Pointers:
    """On each date, the mean of the years' centres of mass so far. It is longer for sharper seasons."""
    values, reported = np.fmax(weekly, 0), ~np.isnan(weekly)
    total = window_sum(values, WEEKS_PER_YEAR - 1)
    has_a_year = (total > 0) & (row_numbers(values) - reported.argmax(axis=0) >= FEWEST_WEEKS)
    centres = window_sum(values * time_of_year(dates), WEEKS_PER_YEAR - 1) / np.where(
        has_a_year, total, np.inf
    )
    return centres.cumsum(axis=0) / np.maximum(has_a_year.cumsum(axis=0), 1)


def weeks_into_season(dates: pd.DatetimeIndex, weekly: Floats) -> NDArray[np.intp]:
    """A season starts half a year from the usual peak. Until that is known, each week is its middle."""
    usual = usual_peak(dates, weekly)
    turn = np.angle(time_of_year(dates) * usual.conj()) / (2 * np.pi) + 0.5
    return np.where(usual == 0, WEEKS_PER_YEAR // 2, np.floor(turn % 1 * WEEKS_PER_YEAR)).astype(np.intp)
