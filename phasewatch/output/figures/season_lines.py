"""An area's present season laid over its earlier ones, for the charts that draw it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from phasewatch.analysis.activity import THRESHOLDS, Season, activity, scales
from phasewatch.analysis.run import Run
from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import DAYS_PER_YEAR
from phasewatch.core.translation import N_, _


@dataclass(frozen=True)
class SeasonLines:
    """Each season, oldest first, by its name: days since the season's start, and each span's value."""

    start: pd.Timestamp
    lines: dict[str, tuple[Floats, Floats]]
    thresholds: dict[str, float]


THRESHOLD_NAMES = dict(
    zip(THRESHOLDS, (N_("epidemic"), N_("medium"), N_("high"), N_("very high")), strict=True)
)


def threshold_lines(run: Run, column: int) -> dict[str, float]:
    """The thresholds in force, by their names on a chart."""
    scale = scales(run)[column]
    if not scale or scale.coincides:
        return {}
    named = zip(THRESHOLDS, scale.thresholds.tolist(), strict=True)
    return {_(THRESHOLD_NAMES[name]): value for name, value in named if not np.isnan(value)}


def season_lines(run: Run, column: int) -> SeasonLines | None:
    series, found = run.series, activity(run.series)
    if not isinstance(season := found.seasons[column], Season):
        return None
    spans, start = slice(season.first, None, series.calendar.per_span), series.ends[season.first]
    lines = {}
    for dates, values in (*season.earlier, (series.ends[spans].to_numpy(), found.values[spans, column])):
        days = (dates - start.to_datetime64()) / np.timedelta64(1, "D")
        years = np.floor(days[len(days) // 2] / DAYS_PER_YEAR)
        first, last = (start + pd.Timedelta(days=(years + part) * DAYS_PER_YEAR) for part in (0.15, 0.85))
        name = f"{first.year}" if first.year == last.year else f"{first.year}/{last:%y}"
        lines[name] = (days - years * DAYS_PER_YEAR, values)
    return SeasonLines(start, lines, threshold_lines(run, column))
