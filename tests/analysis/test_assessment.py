"""The assessment says the same of the same series, and the orders and rates that follow from it."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from phasewatch import Settings
from phasewatch.analysis.assessment.areas import per_100k, sorted_by
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.run import run_method
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.calendar import Calendar, Period
from phasewatch.output.wording.sentences import answer
from phasewatch.sources.frames import from_pandas
from tests.support import dated

RISE = np.round(100 * 1.2 ** np.arange(20))


def weekly(**areas):
    frame = pd.DataFrame({area: dated(values, "2024-01-06", "7D") for area, values in areas.items()})
    return from_pandas(frame, "new")


def assessed(series, **settings):
    return {one.area: one for one in assess(run_method(series, Settings(**settings)))}


@pytest.mark.parametrize("seed", range(6))
def test_weeks_have_one_assessment_and_one_wording_by_their_first_or_last_day(seed):
    rng = np.random.default_rng(seed)
    weeks, areas = rng.integers(30, 170), rng.integers(1, 5)
    seasons = np.exp(2 * np.sin(2 * np.pi * np.arange(weeks)[:, None] / 52 + rng.uniform(0, 6, areas)))
    ends = pd.date_range(
        pd.Timestamp("2020-01-01") + pd.Timedelta(days=rng.integers(365)), periods=weeks, freq="7D"
    )
    series = from_pandas(pd.DataFrame(rng.poisson(200 * seasons), ends), "new")
    by_end = replace(series, calendar=Calendar(Period.WEEK, "end"))
    by_start = replace(by_end, dates=by_end.starts, calendar=Calendar(Period.WEEK, "start"))
    runs = [
        run_method(one, Settings(method="paper" if seed % 3 == 2 else "robust")) for one in (by_end, by_start)
    ]
    assert assess(runs[0]) == assess(runs[1])
    assert assess(runs[1])[0].period_end == ends[-1].date()
    # The last day on which the data are current.
    today = (ends[-1] + pd.Timedelta(days=20)).date()
    said = [[answer(run, one, today) for one in assess(run)] for run in runs]
    assert said[0] == said[1] and " is " in str(said[1][0].details) + str(said[1][0].headline)


def test_the_verdict_depends_on_whether_the_method_gives_a_trend():
    series = weekly(Up=RISE, Down=RISE[::-1], Stopped=RISE[:10])
    verdicts = {
        method: [(one.reading, one.phase.verdict) for one in assessed(series, method=method).values()]
        for method in ("robust", "paper")
    }
    silent = (Verdict.NO_DATA, Verdict.NO_DATA)
    assert verdicts == {
        "robust": [(Verdict.GROWING, Verdict.UPSWING), (Verdict.DECLINING, Verdict.NO_UPSWING), silent],
        "paper": [(Verdict.GROWING, Verdict.GROWING), (Verdict.CONTROLLED, Verdict.CONTROLLED), silent],
    }


def test_an_old_report_is_not_the_newest_and_has_no_rate():
    areas = assessed(weekly(Prompt=RISE, Late=RISE[:-1]))
    late = areas["Late"]
    assert late.is_behind and late.newest is None and late.report.ends_on == date(2024, 5, 11)
    assert per_100k(areas.values(), {"Prompt": 2e5, "Late": 2e5}) == {"Prompt": RISE[-1] / 2}


@pytest.mark.parametrize(
    ("sort", "order"),
    [
        ("phase", ["Fast", "Slow", "Down", "Stopped"]),
        ("growth", ["Fast", "Slow", "Down", "Stopped"]),
        ("-growth", ["Down", "Slow", "Fast", "Stopped"]),
        ("area", ["Down", "Fast", "Slow", "Stopped"]),
        ("rate", ["Down", "Fast", "Slow", "Stopped"]),
    ],
)
def test_what_is_unknown_sorts_last_and_growth_decides_a_tie(sort, order):
    slow = np.round(500 * 1.1 ** np.arange(20))
    areas = assessed(weekly(Stopped=RISE[:10], Slow=slow, Down=RISE[::-1], Fast=RISE), pooling=False)
    assert [one.area for one in sorted_by(areas.values(), sort, {"Down": 5.0})] == order
