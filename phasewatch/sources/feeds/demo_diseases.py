"""Simulated notifiable diseases, with a few outbreaks in the past and three that are going on."""

import hashlib
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from phasewatch.core.calendar import DAYS_PER_YEAR, WEEKLY
from phasewatch.core.indicator import Indicator, Noun
from phasewatch.core.measure import Measure
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.core.translation import N_
from phasewatch.sources.feeds.demo_seasons import WEEKS as SEASON_WEEKS

WEEKS = pd.date_range(end=SEASON_WEEKS[-1], periods=6 * 52, freq="7D", unit="s")


class Disease(NamedTuple):
    """An outbreak is an area's place, the weeks from its start to the last date, and its cases by week."""

    label: str
    per_million_a_week: float
    seasonality: float
    outbreaks: tuple[tuple[int, int, tuple[int, ...]], ...]


DISEASES = {
    "salmonellosis": Disease(
        N_("Salmonellosis"), 4.0, 0.5, ((5, 3, (9, 17, 26, 21)), (0, 120, (30, 45, 12)))
    ),
    "legionellosis": Disease(N_("Legionellosis"), 0.5, 0.6, ((2, 0, (9,)), (1, 70, (6, 8, 2)))),
    "hepatitis-a": Disease(N_("Hepatitis A"), 0.25, 0.1, ((0, 19, (4, 7, 9, 12, 10, 8, 9, 6, 5, 3, 2)),)),
    "measles": Disease(N_("Measles"), 0.01, 0.0, ((4, 2, (2, 3, 4)), (1, 150, (3, 5, 2, 1)))),
}
INDICATORS = {
    name: Indicator(name, one.label, Measure(has_declared_zeros=True), is_plural=False, noun=Noun.CASES)
    for name, one in DISEASES.items()
}
# The day of the year on which they are all highest.
PEAK_DAY = 220


@cache
def notified_series(name: str, areas: tuple[str, ...], people: tuple[int, ...]) -> SeriesSet:
    disease, rng = DISEASES[name], np.random.default_rng([2020, list(DISEASES).index(name)])
    wave = np.cos(2 * np.pi * (WEEKS.day_of_year.to_numpy() - PEAK_DAY) / DAYS_PER_YEAR)
    expected = np.outer(np.exp(disease.seasonality * wave), people) * disease.per_million_a_week / 1e6
    counts = rng.poisson(expected).astype(float)
    for column, weeks_ago, cases in disease.outbreaks:
        counts[len(WEEKS) - 1 - weeks_ago + np.arange(len(cases)), column] += cases
    origin = Origin("Simulated notifications", hashlib.sha256(counts.tobytes()).hexdigest(), simulated=True)
    return SeriesSet(WEEKS, areas, counts, WEEKLY, INDICATORS[name], origin, known_totals=frozenset())
