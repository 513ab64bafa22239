"""One area's past seasons, and the thresholds that the Moving Epidemic Method takes from them.

The method is that of Vega and others (2013 and 2015).
"""

from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import ndtri

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import DAYS_PER_YEAR, WEEKS_PER_YEAR
from phasewatch.core.windows import window_max

# The figures below are for weeks. For months, each is scaled to the same share of a year.
# The epidemic is lengthened until one more week adds less than this share of the season.
LEAST_WEEKLY_SHARE = 0.028
VALUES_IN_ALL, FEWEST_SEASONS, MOST_SEASONS = 30, 2, 10
EPIDEMIC_POINT, INTENSITY_POINTS = 0.95, (0.4, 0.9, 0.975)
# A season counts if it has this many weeks of reports, the first of them within so many of its start.
FEWEST_WEEKS, LATEST_FIRST_WEEK = 20, 17
# A season that is so many times as high as a strong one was a pandemic. One that is under this share of
# the highest of the rest had no epidemic, as influenza in 2020/21.
LEAST_HEIGHT, GREATEST_HEIGHT = 0.1, 5
# From 0, for values spread evenly over the year or peaking at any time, to 1, for one week every year.
# This much is asked of up to so many years. What more years share by chance falls with their square root.
LEAST_RHYTHM, FEW_YEARS = 0.4, 3
# Seasons and epidemics are found by shares of a year's total, which a high baseline would swamp. So for
# finding them, a baseline is lowered to this share of the peak's height above it. Influenza's is lower
# already. With none of it left, the two waves that COVID-19 has in a year would often pass for one season.
HIGHEST_BASELINE = 0.07
# Thresholds that are within this share of each other coincide.
LEAST_GAP = 0.01


def season_start(dates: pd.DatetimeIndex, weekly: Floats, year: int) -> tuple[Floats, NDArray[np.intp]]:
    """For each area, the day of the year opposite its usual peak, and how many years had an epidemic.

    The day is NaN if the area has no yearly rhythm. The rows make whole years, of `year` rows each. Each
    year points to its own centre of mass, and the years count alike.
    """
    angles = np.exp(2j * np.pi * dates.day_of_year.to_numpy() / DAYS_PER_YEAR).reshape(-1, year, 1)
    values = np.fmax(weekly, 0)
    years, baseline = (part.reshape(-1, year, weekly.shape[1]) for part in (values, _baseline(values, year)))
    heights = (years - baseline).max(axis=1)
    years = np.maximum(years - _surplus(baseline, heights[:, None]), 0)
    totals = years.sum(axis=1)
    # These years are not yet seasons, so one pandemic can lie in two of them. It cannot move their median.
    has_epidemic = (heights >= LEAST_HEIGHT * np.median(heights, axis=0)) & (heights > 0)
    pointers = (years * angles).sum(axis=1) / np.where(has_epidemic & (totals > 0), totals, np.inf)
    epidemics = has_epidemic.sum(axis=0)
    usual = pointers.sum(axis=0) / np.maximum(epidemics, 1)
    opposite = (np.angle(usual) / (2 * np.pi) + 0.5) % 1 * DAYS_PER_YEAR
    has_rhythm = np.abs(usual) * np.sqrt(np.maximum(epidemics / FEW_YEARS, 1)) >= LEAST_RHYTHM
    return np.where(has_rhythm & (epidemics >= FEWEST_SEASONS), opposite, np.nan), epidemics


def _baseline(weekly: Floats, year: int) -> Floats:
    """For each week, the highest level that was held throughout some year that includes it.

    This follows a steady rise or fall exactly, which therefore leaves nothing that looks like a season.
    """
    # A median of five weeks keeps a holiday or a missing report from setting the baseline.
    half = round(_scaled(2, year))
    padded = np.pad(weekly, ((year + half, year + half), (0, 0)), mode="edge")
    steady = np.sort(sliding_window_view(padded, 2 * half + 1, axis=0))[..., half]
    held = -window_max(-steady, year)
    return window_max(held, year)[2 * year :]


def _scaled(weeks: float, year: int) -> float:
    return weeks * year / WEEKS_PER_YEAR


def _surplus(baseline: Floats, height: Floats) -> Floats:
    """The part of a baseline that is too high for a peak of this height above it."""
    return np.maximum(baseline - HIGHEST_BASELINE * height, 0)


def past_seasons(weekly: Floats, starts: list[int], year: int) -> list[slice]:
    """Those that can be learnt from. `starts` are rows, which are negative before the data begin."""
    seasons = []
    for first, stop in pairwise(starts):
        reported = np.flatnonzero(weekly[max(first, 0) : max(stop, 0)] >= 0)
        is_long_enough = len(reported) >= _scaled(FEWEST_WEEKS, year)
        if is_long_enough and reported[0] - min(first, 0) <= round(_scaled(LATEST_FIRST_WEEK, year)):
            seasons.append(slice(max(first, 0), stop))
    if not seasons:
        return []
    heights = [np.fmax.reduce(weekly[season]) - np.fmin.reduce(weekly[season]) for season in seasons]
    # The highest, once the top quarter is set aside.
    strong = sorted(heights, reverse=True)[(len(heights) + 1) // 4]
    highest = max(height for height in heights if height <= GREATEST_HEIGHT * strong)
    return [
        season
        for season, height in zip(seasons, heights, strict=True)
        if LEAST_HEIGHT * highest < height <= highest
    ][-MOST_SEASONS:]


def epidemic_weeks(season: Floats, year: int = WEEKS_PER_YEAR) -> slice:
    """The heaviest run of weeks, lengthened for as long as one more week adds enough."""
    lowest, highest = np.fmin.reduce(season), np.fmax.reduce(season)
    running = np.append(0, np.fmax(season - _surplus(lowest, highest - lowest), 0).cumsum())
    firsts = np.arange(len(season))
    # A row for each length of run, and a column for each first week.
    sums = running.take(firsts[:, None] + 1 + firsts, mode="clip") - running[:-1]
    adds_enough = np.diff(sums.max(axis=1)) >= LEAST_WEEKLY_SHARE / _scaled(1, year) * running[-1]
    length = int(np.append(adds_enough, False).argmin()) + 1
    first = int(sums[length - 1].argmax())
    return slice(first, first + length)


def thresholds(seasons: list[Floats], year: int = WEEKS_PER_YEAR) -> Floats | None:
    """Where an epidemic starts, and where it is medium, high and very high; None from too few seasons."""
    if (limits := _pooled(seasons, year)) is None:
        return None
    # Above a high baseline, a season can have some height and yet never reach the epidemic threshold.
    epidemics = [season for season in seasons if np.fmax.reduce(season) > limits[0]]
    without = _pooled(epidemics, year) if len(epidemics) < len(seasons) else None
    return limits if without is None else without


def _pooled(seasons: list[Floats], year: int) -> Floats | None:
    if len(seasons) < FEWEST_SEASONS:
        return None
    each = max(round(_scaled(VALUES_IN_ALL, year) / len(seasons)), 1)
    before, within = list[float](), list[float]()
    for season in seasons:
        epidemic = epidemic_weeks(season, year)
        # An earlier week that is higher than the epidemic's first belongs to another wave.
        lead_up = season[: epidemic.start]
        lead_up = lead_up[~(lead_up > season[epidemic.start])]
        for chosen, weeks in ((before, lead_up), (within, season[epidemic])):
            chosen += sorted(weeks[weeks >= 0].tolist())[-each:]
    logs = np.log([value for value in within if value > 0])
    if len(before) < 2 or len(logs) < 2:
        return None
    start = np.mean(before) + ndtri(EPIDEMIC_POINT) * np.std(before, ddof=1)
    return np.maximum.accumulate(
        np.append(start, np.exp(logs.mean() + ndtri(INTENSITY_POINTS) * logs.std(ddof=1)))
    )


def coincide(limits: Floats) -> bool:
    """Whether a level has no room between its thresholds, so that the least change would jump over it."""
    return bool((limits[1:] <= (1 + LEAST_GAP) * limits[:-1]).any())
