"""What is expected next, and what led the model to it."""

from typing import Any

import numpy as np
import pandas as pd

from phasewatch.analysis.forecast import can_forecast, outlook_for, pushes_for
from phasewatch.analysis.quantiles import holds_whole_counts
from phasewatch.analysis.run import Run
from phasewatch.core.calendar import DAYS_PER_YEAR, WEEK
from phasewatch.core.series import SeriesSet
from phasewatch.output.wording.sentences.counts import week_of
from phasewatch.output.wording.words import amount, capitalised, percent_chance, rounded

# A push of under 1% a week is not worth a mention.
LEAST_PUSH = 0.01


def expected(run: Run, column: int, status: Any, is_current: bool) -> str:
    series = run.series
    if status.forecast_note:
        return f"There {'is' if is_current else 'was'} no forecast, because {status.forecast_note}."
    outlook = outlook_for(run)
    ends = [rounded(value, 2) for value in outlook.quantiles([0.05, 0.95])[-1, run.columns[column], 0]]
    is_whole = holds_whole_counts(series)[column]
    low, high = (amount(round(end) if is_whole else end, series.indicator) for end in ends)
    week = week_of(series, series.dates[-1] + pd.Timedelta(days=WEEK))
    if is_current:
        return f"Expect {low} to {high} in {week} (90% interval)."
    return f"The forecast for {week} was {low} to {high} (90% interval)."


def new_peak(series: SeriesSet, status: Any, is_current: bool) -> str:
    """Before a season's epidemic has begun, its highest week is no peak, and passing it is no news."""
    if pd.isna(status.p_new_peak) or (
        pd.notna(status.season_peak) and status.season_peak <= status.threshold_epidemic
    ):
        return ""
    has_a_year = len(series.dates) * series.step_days > DAYS_PER_YEAR
    of_no_season = "the highest of the last year" if has_a_year else "the highest so far"
    highest = of_no_season if pd.isna(status.season_peak) else "the season's highest so far"
    verb, will = ("is", "will") if is_current else ("was", "would")
    chance = percent_chance(status.p_new_peak)
    return f"The chance that one of the next four weeks {will} exceed {highest} {verb} {chance}."


def why(run: Run, area: str) -> str:
    """Each group of inputs that pushes the outlook, the strongest first; empty without a trend."""
    column = run.series.areas.index(area)
    if not can_forecast(run.series) or np.isnan(run.chance(run.settings.detectors[0])[-1, column]):
        return ""
    companion = run.whole.companion
    names = {
        "own_trend": "its own recent reports",
        "other_areas": "the other areas",
        "companion": f"the companion indicator ({companion.indicator.label})" if companion else "",
        "season_and_level": "the season and the present level",
    }
    pushes = {name: push[column] for name, push in pushes_for(run).items()}
    strongest_first = sorted(pushes, key=lambda name: -abs(pushes[name]))
    sides = {
        way: [names[name] for name in strongest_first if sign * pushes[name] >= LEAST_PUSH]
        for way, sign in (("up", 1), ("down", -1))
    }
    said = [f"{way} by {_in_a_list(some)}" for way, some in sides.items() if some]
    if not said:
        return "Nothing pushes the outlook clearly up or down."
    return capitalised(f"the outlook is pushed {', and '.join(said)}.")


def _in_a_list(names: list[str]) -> str:
    return " and by ".join(names) if len(names) < 3 else f"{', by '.join(names[:-1])} and by {names[-1]}"
