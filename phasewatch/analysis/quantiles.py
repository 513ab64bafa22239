"""Forecasts as the quantiles that the forecast hubs ask for, and how those are rounded and scored."""

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.series import SeriesSet

LEVELS = (0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99)
MEDIAN = LEVELS.index(0.5)
# The places in `LEVELS` of the ends of each central interval, by its size in percent.
INTERVALS = {50: (LEVELS.index(0.25), LEVELS.index(0.75)), 90: (LEVELS.index(0.05), LEVELS.index(0.95))}
SIGNIFICANT_DIGITS, MOST_DECIMALS = 4, 15


def holds_whole_counts(series: SeriesSet) -> Bools:
    """By area, whether every week's value is a whole number of events."""
    fractions = np.nansum(np.abs(series.counts - series.counts.round()), axis=0)
    return np.asarray((fractions == 0) & (series.measure.is_count))


def rounded(quantiles: Floats, is_whole: Bools) -> Floats:
    """To whole numbers in those areas, and elsewhere to four digits. The areas are the first of three axes.

    >>> rounded(np.array([[[0.4, 1234.56]], [[0.00123456, 54321.9]]]), np.array([True, False])).tolist()
    [[[0.0, 1235.0]], [[0.001235, 54322.0]]]
    """
    if is_whole.all():
        return quantiles.round()
    first_digit = np.floor(np.log10(np.fmax(quantiles, 10.0**-MOST_DECIMALS)))
    decimals = np.clip(SIGNIFICANT_DIGITS - 1 - first_digit, 0, MOST_DECIMALS)
    scale = np.where(is_whole[:, None, None], 1, 10**decimals)
    return (quantiles * scale).round() / scale


def interval_score(quantiles: Floats, observed: Floats) -> Floats:
    """The weighted interval score (Bracher and others, 2021), which is twice the mean pinball loss.

    `quantiles` has the shape of `observed`, and then an axis for `LEVELS`.

    >>> float(interval_score(np.full(len(LEVELS), 10.0), np.array(13.0)).round(9))
    3.0
    """
    error = observed[..., None] - quantiles
    return 2 * (error * (np.array(LEVELS) - (error < 0))).mean(axis=-1)
