"""A simulated outbreak with known turning points, from the SIR model of the paper's section VII."""

import hashlib
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from phasewatch.core import checks
from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import DAILY
from phasewatch.core.indicator import Indicator
from phasewatch.core.measure import COUNT, HEAD_COUNT
from phasewatch.core.selection import Selection
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.core.translation import N_
from phasewatch.sources.context import NO_LEVELS, Populations
from phasewatch.sources.feeds import demo_diseases
from phasewatch.sources.feeds.demo_seasons import SEASONS, TOTAL, seasonal_series
from phasewatch.sources.feeds.pathogens import indicator_of
from phasewatch.sources.interface import Source

SEED = 1927
DATES = pd.date_range("2021-01-04", periods=728, unit="s")
# The names say "simulated", so that no export or screenshot can pass for real data.
POPULATIONS = {
    "Simulated Capital": 9_000_000,
    "Simulated Coast": 5_000_000,
    "Simulated Hills": 1_500_000,
    "Simulated Islands": 600_000,
    "Simulated Lakes": 2_500_000,
    "Simulated Plains": 4_000_000,
}
INDICATORS = {
    "cases": Indicator("cases", N_("New cases"), COUNT, is_plural=True),
    "in_hospital": Indicator("in_hospital", N_("People in hospital"), HEAD_COUNT, is_plural=True),
    "deaths": Indicator("deaths", N_("Deaths"), COUNT, is_plural=True),
}
ALL_INDICATORS = INDICATORS | {name: indicator_of(name, "admissions", COUNT) for name in SEASONS}
ALL_INDICATORS |= demo_diseases.INDICATORS
# Days on which restrictions start or end, and the daily growth that holds until each.
POLICY_DAYS = np.array([70, 150, 240, 320, 400, 500, 590, 670, 10_000])
POLICY_GROWTH = np.array([0.05, -0.042, 0.04, -0.045, 0.048, -0.038, 0.04, -0.042, 0.042])
RECOVERY_RATE = 0.12
WEEKDAY_PATTERN = np.array([0.6, 1.25, 1.15, 1.1, 1.1, 1.0, 0.8])
REPORTING_NOISE = 0.08


@dataclass(frozen=True)
class Outbreak:
    """`turns` lists each area's (first day, phase) for every phase after the first."""

    counts: dict[str, Floats]
    turns: dict[str, list[tuple[pd.Timestamp, str]]]


@cache
def outbreak() -> Outbreak:
    rng = np.random.default_rng(SEED)
    expected = _incidence(rng) * np.array(list(POPULATIONS.values()))
    noise = rng.gamma(REPORTING_NOISE**-2, REPORTING_NOISE**2, expected.shape)
    cases = rng.poisson(expected * WEEKDAY_PATTERN[DATES.day_of_week, None] * noise)
    lingering = pd.DataFrame(expected).ewm(span=14).mean().to_numpy()
    counts = {
        "cases": cases,
        "in_hospital": rng.poisson(0.5 * lingering),
        "deaths": rng.poisson(0.03 * pd.DataFrame(lingering).ewm(span=14).mean().to_numpy()),
    }
    rising = np.diff(expected, axis=0) > 0
    turns = {
        area: [
            (DATES[row + 2], "growing" if rising[row + 1, column] else "controlled")
            for row in np.flatnonzero(rising[1:, column] != rising[:-1, column])
        ]
        for column, area in enumerate(POPULATIONS)
    }
    return Outbreak({name: values.astype(float) for name, values in counts.items()}, turns)


def _incidence(rng: np.random.Generator) -> Floats:
    """New infections per person and day. Contacts change over about a week, at each area's own time."""
    delays = rng.integers(-10, 11, len(POPULATIONS))
    infected = np.full(len(POPULATIONS), 8e-5)
    susceptible, growth = 1 - infected, np.full(len(POPULATIONS), POLICY_GROWTH[0])
    incidence = np.empty((len(DATES), len(POPULATIONS)))
    for day in range(len(DATES)):
        growth += (POLICY_GROWTH[np.searchsorted(POLICY_DAYS, day - delays)] - growth) / 7
        infection_rate = (RECOVERY_RATE + growth) / susceptible
        incidence[day] = infection_rate * susceptible * infected
        susceptible = susceptible - incidence[day]
        infected = infected + incidence[day] - RECOVERY_RATE * infected
    return incidence


class DemoSource(Source):
    def indicators(self, selection: Selection) -> dict[str, str]:
        return {name: indicator.label for name, indicator in ALL_INDICATORS.items()}

    def pathogens(self, selection: Selection) -> list[str]:
        return list(SEASONS)

    def series(self, selection: Selection) -> SeriesSet:
        selection.refuse_table_options()
        name = checks.choice("indicator", selection.indicator or "cases", ALL_INDICATORS)
        areas, people = tuple(POPULATIONS), tuple(POPULATIONS.values())
        weekly = seasonal_series if name in SEASONS else demo_diseases.notified_series
        series = _series(name) if name in INDICATORS else weekly(name, areas, people)
        if selection.level != "nation":
            series = replace(series, origin=replace(series.origin, warnings=(NO_LEVELS,)))
        return series

    def populations(self, selection: Selection) -> Populations:
        return Populations({**POPULATIONS, TOTAL: sum(POPULATIONS.values())})


@cache
def _series(name: str) -> SeriesSet:
    counts = outbreak().counts[name]
    origin = Origin("Simulated outbreak", hashlib.sha256(counts.tobytes()).hexdigest(), simulated=True)
    return SeriesSet(DATES, tuple(POPULATIONS), counts, DAILY, INDICATORS[name], origin)
