"""Scores of the outlook: against CDC's ensembles and a one-line rule, and of its chance of a new peak."""

import json
import runpy
import subprocess
import sys
import tempfile
from dataclasses import replace

import numpy as np
import pandas as pd

from phasewatch import Settings, detect
from phasewatch.analysis.forecast import forecast_of
from phasewatch.analysis.new_peak import season_highest
from phasewatch.analysis.run import run_method
from phasewatch.output.tables.hub import hub_table, peak_table
from phasewatch.sources.feeds.cdc import NAMES
from tests.support import SHARED

FIPS = {name: code for code, name in NAMES.items()}
LEFT_OUT_FROM = "2025-10-01"


def hub_forecasts(series, target, **settings):
    forecast = forecast_of(run_method(series, Settings(**settings)))
    return hub_table(forecast, target, [FIPS.get(area, area) for area in series.areas])


def peak_forecasts(series):
    return peak_table(
        forecast_of(run_method(series, Settings())), [FIPS.get(area, area) for area in series.areas]
    )


def _scored_by(tool, forecasts, key):
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        forecasts.to_csv(file.name, index=False)
        printed = subprocess.check_output([sys.executable, "-B", SHARED / "tools" / tool, file.name])
    return {line[key]: line for line in map(json.loads, printed.splitlines())}


def scored_forecasts(forecasts):
    """The independent scorer's figures, by target."""
    return _scored_by("score_forecasts.py", forecasts, "target")


def scored_peaks(forecasts):
    """The independent scorer's figures, for forecasts made before the peak, after it, and all."""
    return _scored_by("score_peaks.py", forecasts, "made")


def at_the_top(forecasts, settled):
    """For influenza: the worst large week against the ensemble, and the medians near the past record."""
    tool = runpy.run_path(str(SHARED / "tools/score_forecasts.py"))
    forecasts = forecasts[forecasts["target"] == "wk inc flu hosp"].astype({"reference_date": str})
    rows = tool["scored"](forecasts, pd.read_csv(tool["QUESTIONS"], dtype={"location": str}))
    weeks = rows.groupby("reference_date")[["wis", "ensemble_wis"]].sum()
    counts = settled.to_frame().rename(columns=FIPS)
    is_large = counts["US"].reindex(pd.DatetimeIndex(weeks.index)).to_numpy() > 10_000
    # The record is that of the seasons before, which ended at least half a year earlier.
    records = counts.cummax().ffill().shift(26).stack().rename("record").rename_axis(["day", "location"])
    medians = rows.merge(forecasts[forecasts["output_type_id"] == 0.5], on=tool["KEYS"])
    medians = medians.assign(day=pd.to_datetime(medians["reference_date"])).join(
        records, on=["day", "location"]
    )
    high = medians[medians["value"] > 0.6 * medians["record"]]
    return {
        "worst_large_week": round((weeks["wis"] / weeks["ensemble_wis"])[is_large].max(), 3),
        "came_over_high_medians": round((high["observed"] / high["value"]).median(), 3),
    }


def against_the_rule(series, first=LEFT_OUT_FROM, last=None, **settings):
    """A row for each question: our chance, that of the rule y⁴ / (y⁴ + x⁴), and whether the series rose.

    A count is asked about if its last three weeks average 10, and a level if they are not all zero. Where we
    give no chance, it counts as a half.
    """
    values = series.to_frame()
    before = values.shift(1) + values.shift(2)
    change = values.shift(-1) + values.shift(-2) - before
    recent = (values + before) / 3
    asked = change.notna() & (recent > 0 if not series.measure.is_count else recent >= 10)
    daily = detect(series, **settings).daily
    columns = {
        "ours": daily.pivot(index="date", columns="area", values="p_growing")[list(series.areas)],
        "rule": values**4 / (values**4 + values.shift(2) ** 4),
        "rose": (change > 0).astype(float),
    }
    asked = asked.loc[first:last].stack()
    return pd.DataFrame({name: one.fillna(0.5).stack() for name, one in columns.items()}).loc[
        asked[asked].index
    ]


def over_the_rule(questions):
    ours, rule = (((questions[name] - questions["rose"]) ** 2).mean() for name in ("ours", "rule"))
    return ours / rule


def new_peaks(then, settled):
    """By area, the chance of a new peak that was given on `then`, and whether one came in four weeks."""
    so_far = replace(settled, releases=None, companion=None).until(then.dates[-1].date())
    peak = pd.Series(season_highest(so_far, so_far.counts), so_far.areas)
    coming = settled.to_frame()[len(so_far.dates) :][:4].reset_index(drop=True).reindex(range(4))
    came = (coming.max() > peak).where(coming.notna().all())
    chance = detect(then).status.set_index("area")["p_new_peak"]
    return pd.DataFrame({"chance": chance, "came": came}).dropna().astype(float)


def reliability(chance, came):
    """For each class of chance: how often it was given, its mean, and how often the event came."""
    classes = pd.DataFrame({"chance": chance, "came": came}).groupby(
        np.digitize(chance, [0.1, 0.25, 0.75, 0.9])
    )
    return classes.mean().assign(times=classes.size())


def calibration_error(chance, came):
    classes = reliability(chance, came)
    return np.average((classes["chance"] - classes["came"]).abs(), weights=classes["times"])
