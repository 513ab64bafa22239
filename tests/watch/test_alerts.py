"""News other than a phase, and series that change their looks."""

import json
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from phasewatch.cli import main
from tests.support import table
from tests.watch.outbreaks import RISING, WEEKS, falling_for

pytestmark = pytest.mark.usefixtures("today")


def seasons():
    """Six years of waves that end in a rise far above the earlier peaks."""
    weeks, rng = pd.date_range(end=WEEKS[-1], periods=312, freq="7D"), np.random.default_rng(2)
    peaks = np.repeat([400, 500, 450, 600, 350, 480, 2500], 52)[26:338]
    means = 10 + peaks * np.exp(-((((np.arange(312) + 26) % 52 - 26) / 5) ** 2))
    return pd.DataFrame({"East": rng.poisson(means)}, weeks)


@pytest.mark.slow
def test_a_rise_within_one_phase_is_told_by_level_and_by_record(watch):
    counts, said = seasons(), []
    for end in range(300, 313):
        options = ("--as-of", counts.index[end - 1].date(), "--alert", "activity", "--alert", "record")
        said.append(watch(counts[:end], *options).stdout)
        assert watch(None, *options).stdout == ""
        is_record = counts["East"].iloc[end - 1] > counts["East"].iloc[: end - 1].max()
        assert ("That is a record" in said[-1]) == is_record
    levels = watch.query("SELECT DISTINCT date, activity FROM calls ORDER BY date")["activity"]
    assert ["activity level has gone" in line for line in said[1:]] == list(
        levels[1:].values != levels[:-1].values
    )
    assert levels.iloc[0] == "baseline" and levels.iloc[-1] == "very-high"
    (line,) = said[-2].splitlines()
    last, before = counts["East"].iloc[[-2, -3]]
    assert line.startswith("New_cases in East: ") and f"{last:,} in the week to 6 July 2025, up " in line
    assert f"from {before:,}." in line and "(90% interval)" in line


@pytest.mark.slow
def test_a_change_of_trend_is_told_with_the_trend_before(watch):
    watch(RISING[:-1], "--alert", "trend")
    (row,) = json.loads(watch(falling_for(1), "--alert", "trend", "--format", "json").stdout)["rows"]
    assert (row["area"], row["alert"], row["previous_trend"]) == ("East", "trend", "growing")
    assert row["trend"] == table("status", "--source", watch.source)["trend"][0] != "growing"


@pytest.mark.slow
def test_one_job_does_not_use_up_another_jobs_news(watch):
    jobs = ((), ("--alert", "trend"), ("--alert", "record"))
    assert [watch(RISING[:-2], *job).stdout for job in jobs] == ["", "", ""]
    phase, trend, record = (watch(falling_for(2), *job).stdout for job in jobs)
    assert "It was growing" in phase and "from “growing” to “declining”" in trend
    assert record.startswith("New_cases in West") and "since these data began in February 2025" in record


def test_adding_an_alert_continues_the_record_and_an_area_that_leaves_is_still_told(watch):
    watch(RISING[:-2])
    east, west = watch(falling_for(2)[["East"]], "--alert", "phase", "--alert", "trend").stdout.splitlines()
    assert "The phase has gone from “upswing” to “no upswing”, because of new data." in east
    assert "no data. It was growing" in west


def respelled(watch, counts, heading="new_cases", days=0):
    rows = counts.shift(days, freq="D").rename_axis(index="date", columns="area").stack()
    rows.rename(heading).to_csv(watch.source)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("how", "options"),
    [
        ({"heading": "New cases"}, ()),
        ({"days": -1}, ()),
        ({"days": 1, "heading": "New-Cases"}, ()),
        ({}, ("--date-column", "date")),
        ({}, ("--area-column", "area", "--kind", "new", "--absent", "missing", "--method", "robust")),
    ],
)
def test_a_series_is_recognised_in_other_clothes(watch, how, options):
    watch(RISING[:-2])
    respelled(watch, RISING[:-2], **how)
    assert watch(None, *options).output == ""
    respelled(watch, falling_for(2), **how)
    (line,) = watch(None, *options).stdout.splitlines()
    assert "It was growing. Cause: new data. The numbers have been falling" in line
    assert len(watch.query("SELECT * FROM series")) == 1
    earlier = table("daily", *watch.options, *options, "--as-of", WEEKS[-1].date() + timedelta(1))
    assert earlier["count"].tolist() == falling_for(2).T.stack().tolist()


@pytest.mark.slow
def test_a_series_that_vanishes_is_trouble_once(watch):
    watch(RISING[:-2])
    respelled(watch, 3 * falling_for(2), "admissions")
    assert (
        "'new_cases', which the last run checked, is no longer" in watch(None, "--exit-code", status=1).stdout
    )
    assert watch(None, "--exit-code").output == ""


@pytest.mark.slow
def test_each_rollback_is_told(watch):
    watch(RISING)
    for weeks, end in ((1, "6 July"), (2, "29 June")):
        assert f"now end on {end}" in watch(RISING[:-weeks]).stdout


@pytest.mark.slow
@pytest.mark.parametrize(("failure", "words"), [(MemoryError, "not enough memory"), (KeyError, "KeyError")])
def test_no_failure_passes_for_news(watch, monkeypatch, failure, words):
    def fail(*arguments):
        raise failure

    watch(RISING[:-2])
    with monkeypatch.context() as broken:
        broken.setattr("phasewatch.project.job.run_batch", fail)
        watch.publish(falling_for(2))
        result = CliRunner().invoke(main, ["watch", *map(str, watch.options), "--exit-code"])
    assert result.exit_code == 2 and words in result.stderr
    assert "It was growing" in watch().stdout
