"""Sets of real-time questions for the filter: those that its constants are fitted to, and those left out."""

import os
from functools import cache

import numpy as np
import pandas as pd

from phasewatch import load
from phasewatch.analysis.calibration import rose
from phasewatch.methods.robust.evidence import filters_trend
from phasewatch.methods.robust.filtering import filtered
from phasewatch.sources import LIVE_FEEDS
from tests.support import SHARED
from tests.support.questions import Asked, asked, asked_with_releases
from tests.support.yardstick import counts_and_span

FITTED_SETS = (
    "flu-admissions",
    "covid-admissions",
    "covid-ed-visits",
    "italy-cases",
    "italy-deaths",
    "other-countries",
)
LEFT_OUT_SETS = ("rsv-admissions", "italy-icu-admissions", "29-countries", "ecdc", "rki")


def asked_of(series):
    """Questions of the same form: each week, or each eighth day on which the last 14 hold 50 cases."""
    outcome = pd.DataFrame(rose(series), series.dates.rename("date"), pd.Index(series.areas, name="area"))
    if series.step_days == 1:
        outcome = outcome.where(series.to_frame().rolling(14).sum() >= 50)[::8]
    return Asked(series, outcome.stack().dropna().rename("rose").reset_index())


@cache
def sets():
    """The batches of questions by set. A weekly set is asked both with its earlier releases and without."""
    os.environ["PHASEWATCH_FEEDS"] = str(SHARED / "feeds")
    by_set, plain = {}, asked()
    for batch in {id(one): one for one in (*plain, *asked_with_releases(plain))}.values():
        by_set.setdefault(batch.questions["set"].iloc[0], []).append(batch)
    world = load(SHARED / "formats/jhu-confirmed-global.csv")
    scored = np.isin(world.areas, counts_and_span("jhu-countries")[0].columns)
    for name, columns in (("29-countries", scored), ("other-countries", ~scored)):
        by_set[name] = [asked_of(world.take(np.flatnonzero(columns).tolist()))]
    for feed in ("ecdc", "rki"):
        by_set[feed] = [asked_of(load(feed, indicator=name)) for name in LIVE_FEEDS[feed].indicators]
    return by_set


def chances(series, constants, pooling=True):
    """The filter's own, before the outlook. A half where no call can be made."""
    found = filtered(series, pooling, constants)
    return np.where(found.restart, 0.5, filters_trend(found.combined, constants).chance)


def errors(batches, constants, pooling=True):
    return np.concatenate(
        [chances(one.series, constants, pooling)[one.cells] - one.questions["rose"] for one in batches]
    )


def brier(name, constants, pooling=True):
    return float(np.mean(errors(sets()[name], constants, pooling) ** 2))
