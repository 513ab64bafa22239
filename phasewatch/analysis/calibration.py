"""Whether the calls and chances that were given came true."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from phasewatch.core.arrays import Floats
from phasewatch.core.phases import Calls, Phase
from phasewatch.core.series import SeriesSet
from phasewatch.core.trends import trend_words
from phasewatch.core.windows import lagged, window_mean

COMPARED_SPANS = 2


@dataclass(frozen=True)
class Calibration:
    """NaN where there was no call or no chance to judge."""

    rose_when_growing: float
    rose_when_controlled: float
    brier: float
    calibration_error: float


def rose(series: SeriesSet) -> Floats:
    """1 where the two weeks after a date held more than the two before it, else 0; NaN if either is unknown.

    A week's own report lies between the two. A day's report counts among the days before it. Monthly data
    compare months.
    """
    rows = COMPARED_SPANS * series.calendar.per_span
    mean = window_mean(np.where(series.counts >= 0, series.counts / series.covered, np.nan), rows - 1)
    mean[: rows - 1] = np.nan
    change = lagged(mean, -rows) - lagged(mean, 0 if series.calendar.is_daily else 1)
    return np.where(np.isnan(change), np.nan, change > 0)


def by_trend(chance: Floats, outcome: Floats) -> pd.DataFrame:
    """For each trend that was reported: how often, the mean chance given, and the share that then rose."""
    judged = ~np.isnan(chance + outcome)
    cases = pd.DataFrame({"chance": chance[judged], "rose": outcome[judged]})
    groups = cases.groupby(trend_words(chance[judged]))
    return groups.mean().assign(times=groups.size()).sort_values("chance")


def calibration(calls: Calls, chance: Floats, outcome: Floats) -> Calibration:
    classes = by_trend(chance, outcome)
    gap = (classes["chance"] - classes["rose"]).abs()
    return Calibration(
        rose_when_growing=_mean(outcome[calls == Phase.GROWING.code]),
        rose_when_controlled=_mean(outcome[calls == Phase.CONTROLLED.code]),
        brier=_mean((chance - outcome) ** 2),
        calibration_error=float(np.average(gap, weights=classes["times"])) if len(classes) else np.nan,
    )


def _mean(values: Floats) -> float:
    return float(pd.Series(values.ravel()).mean())
