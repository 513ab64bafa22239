"""Three simulated pathogens with winter seasons, whose weekly admissions are published late."""

import hashlib
from functools import cache

import numpy as np
import pandas as pd

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import DAYS_PER_YEAR, WEEKLY
from phasewatch.core.measure import COUNT
from phasewatch.core.releases import Releases
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.sources.feeds.pathogens import indicator_of

TOTAL = "Simulated Nation"
WEEKS = pd.date_range("2021-07-03", "2025-12-13", freq="7D", unit="s")
# The day of the year on which each usually peaks, its width in days, and its weekly peak per 100,000.
SEASONS = {
    "covid-admissions": (300, 45, 4.0),
    "flu-admissions": (385, 24, 11.0),
    "rsv-admissions": (345, 32, 5.0),
}
OFF_SEASON = 0.02
# The share of a week's admissions that has come in by its first release, its second, and so on.
COMPLETENESS = np.array([0.86, 0.96, 0.99])
RELEASES, DAYS_TO_PUBLISH = 40, 4


@cache
def seasonal_series(name: str, areas: tuple[str, ...], people: tuple[int, ...]) -> SeriesSet:
    rng = np.random.default_rng([2021, list(SEASONS).index(name)])
    expected = _rates(rng, *SEASONS[name], len(areas)) * np.array(people) / 1e5
    final = rng.poisson(expected * rng.lognormal(0, 0.05, expected.shape))
    shares = np.diff([0, *COMPLETENESS, 1])
    arrived = rng.multinomial(final, shares).cumsum(axis=-1)

    def published(newest: int) -> Floats:
        delay = (newest - np.arange(len(WEEKS)))[:, None, None]
        counts = np.take_along_axis(arrived, np.clip(delay, 0, len(COMPLETENESS)), axis=-1)[..., 0]
        counts = np.where(delay[..., 0] < 0, np.nan, counts)
        return np.column_stack([counts, counts.sum(axis=1)])

    grids = [published(newest) for newest in range(len(WEEKS) - RELEASES, len(WEEKS))]
    origin = Origin("Simulated seasons", hashlib.sha256(grids[-1].tobytes()).hexdigest(), simulated=True)
    return SeriesSet(
        WEEKS,
        (*areas, TOTAL),
        grids[-1],
        WEEKLY,
        indicator_of(name, "admissions", COUNT),
        origin,
        known_totals=frozenset({TOTAL}),
        releases=Releases.of(WEEKS[-RELEASES:] + pd.Timedelta(days=DAYS_TO_PUBLISH), grids),
    )


def _rates(rng: np.random.Generator, peak_day: float, width: float, peak: float, areas: int) -> Floats:
    """Each winter has its own height and timing, and so has each area within it."""
    days = (WEEKS - pd.Timestamp(WEEKS[0].year, 1, 1)).days.to_numpy()[:, None]
    rates = np.full((len(WEEKS), areas), OFF_SEASON)
    for winter in range(WEEKS[-1].year - WEEKS[0].year + 1):
        centre = peak_day + winter * DAYS_PER_YEAR + rng.normal(0, 9) + rng.normal(0, 8, areas)
        height = rng.lognormal(0, 0.3) * rng.lognormal(0, 0.2, areas)
        rates += height * np.exp(-(((days - centre) / width) ** 2) / 2)
    return peak * rates
