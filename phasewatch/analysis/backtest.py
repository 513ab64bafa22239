"""How each method would have done on a source."""

from dataclasses import asdict, replace
from datetime import date

import numpy as np
import pandas as pd

from phasewatch.analysis.calibration import calibration, rose
from phasewatch.analysis.forecast import can_forecast
from phasewatch.analysis.forecast_scores import Scorecard
from phasewatch.analysis.hindsight import hindsight_phases, score
from phasewatch.analysis.replay import as_published
from phasewatch.analysis.run import Run, run_method
from phasewatch.core.errors import InputError
from phasewatch.methods.decision import Rule
from phasewatch.methods.registry import METHODS


def backtest_table(own: Run, start: date | None = None, end: date | None = None) -> pd.DataFrame:
    """A row per method and sensitivity, for BLLR unless only LMS is asked for. `current` marks `own`."""
    if start and end and start > end:
        raise InputError(f"start, {start}, is after end, {end}. Swap them.")
    series, chosen, settings = own.whole, own.series, own.settings
    phases = hindsight_phases(chosen, start, end)
    if not len(phases):
        raise InputError(
            "There is nothing to score: a phase in hindsight runs between two turning points, each a swing "
            "by a factor of two, and these data have no such pair. Use a longer series or more areas."
        )
    detector, outcome = settings.detectors[0], rose(chosen)
    in_span = (series.dates.date >= (start or date.min)) & (series.dates.date <= (end or date.max))
    outcome[~in_span] = np.nan
    rows = []
    for name, method in METHODS.items():
        run = run_method(series, method.causal(replace(settings, method=name)), chosen.areas)
        rules, forecasts = _rules(run, detector), Scorecard(chosen, in_span)
        # Every method forecasts with one model, which is scored with the method that it belongs to.
        is_scored = run.method.gives_trend and can_forecast(series)
        replayed = as_published(run, detector, list(rules.values()), forecasts.add if is_scored else None)
        for (label, rule), said in zip(rules.items(), replayed, strict=True):
            rows.append(
                {
                    "method": name,
                    "sensitivity": label,
                    "detector": detector,
                    "barrier": rule.upper if rule.lower == rule.upper else None,
                    "mu": rule.mu,
                    **asdict(score(said.calls, phases, series.step_days)),
                    "current": rule == run.rule and name == settings.method,
                    **asdict(calibration(said.calls, said.chance, outcome)),
                    "indicator": series.indicator.name,
                    **forecasts.summary(),
                }
            )
    return pd.DataFrame(rows).astype({"barrier": float})


def _rules(run: Run, detector: str) -> dict[str, Rule]:
    """The method's standard rules, and then the run's own if it is none of them."""
    rules = run.method.standard_rules(detector)
    if run.rule in rules.values():
        return rules
    return {
        **rules,
        f"{run.settings.false_alarms_per_year:g} a year" if run.keeps_to_budget else "custom": run.rule,
    }
