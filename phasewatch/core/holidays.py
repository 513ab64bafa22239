"""The days on which reporting is likely to pause."""

import warnings
from collections.abc import Sequence
from functools import lru_cache

import holidays
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools
from phasewatch.core.countries import countries_of


def public_holidays(dates: pd.DatetimeIndex, areas: Sequence[str], country: str | None) -> Bools:
    """Shape (dates, areas), read-only: the national holidays of each area whose country is known.

    `country` is the ISO code that the source states. Without one, the areas' names decide.

    >>> public_holidays(pd.date_range("2024-07-03", periods=2), ["Ohio", "Georgia"], None).tolist()
    [[False, False], [True, True]]
    """
    codes = [country] if country else countries_of(areas)
    days = dates.to_numpy().astype("datetime64[D]")
    years = tuple(dates.year.unique().tolist())
    calendars = {code: np.isin(days, _days_off(code, years) if code else days[:0]) for code in set(codes)}
    columns = [calendars[code] for code in (codes if len(calendars) > 1 else calendars)]
    return np.broadcast_to(np.column_stack(columns), (len(dates), len(areas)))


def christmas(dates: pd.DatetimeIndex) -> Bools:
    """Shape (dates, 1): 24 December to 1 January, which applies to every area."""
    return (((dates.month == 12) & (dates.day >= 24)) | (dates.day_of_year == 1))[:, None]


@lru_cache(maxsize=1000)
def _days_off(country: str, years: tuple[int, ...]) -> NDArray[np.datetime64]:
    # A holiday can be observed in the year next to its own.
    around = {year + step for year in years for step in (-1, 0, 1)}
    # Some lunar calendars warn of years that they do not cover, which then have only their fixed holidays.
    with warnings.catch_warnings(action="ignore"):
        return np.array(list(holidays.country_holidays(country, years=around)), "datetime64[D]")
