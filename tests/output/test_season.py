"""The season's peak and totals, as a table and in words."""

import json
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import phasewatch
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.assessment.record import NEGLIGIBLE_LATE_SHARE
from phasewatch.analysis.assessment.season import has_waves, season_summary
from phasewatch.output.tables.summaries import of_season
from phasewatch.output.wording import sentences
from tests.support import cli, dated, refusal, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FLU = ("--source", "demo", "--indicator", "flu-admissions")
COLUMNS = (
    "area indicator method date p_peak_passed peak_date peak_date_low peak_date_high peak peak_low peak_high "
    "total_so_far total_1y_ago total_2y_ago label"
)
# The simulated winters peak in this week of each 52.
PEAK_WEEK = 28


def winters(weeks, height=1000, seed=0):
    shape = np.exp(-(((np.arange(weeks) % 52 - PEAK_WEEK) / 4) ** 2) / 2)
    return weekly(np.random.default_rng(seed).poisson(height * (0.02 + shape)))


def weekly(values):
    return dated(np.asarray(values, float), "2019-07-06", "7D")


def said(values):
    run = phasewatch.detect(values)._run
    return sentences.answer(run, assess(run)[0], run.series.ends[-1].date())


def test_the_command_and_the_result_give_the_same_columns():
    rows = table("season", *FLU)
    own = phasewatch.detect(phasewatch.load("demo", indicator="flu-admissions")).season
    assert list(rows) == list(own) == COLUMNS.split()
    assert rows["peak"].tolist() == own["peak"].tolist() and rows.notna().all(axis=None)


def test_an_export_repeats_the_question():
    document = json.loads(cli("season", *FLU, "--above", "500", "--format", "json").stdout)
    assert "--above 500" in document["command"] and list(document["rows"][0])[-1] == "p_above"
    assert cli("season", *FLU, "--format", "xlsx").stdout_bytes.startswith(b"PK")


@pytest.mark.parametrize("value", ["-1", "1,000", "nan"])
def test_an_impossible_value_is_refused(value):
    assert value in refusal("season", *FLU, "--above", value)


@pytest.mark.slow
@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(20, 208), st.sampled_from([30, 1000, 50_000]), st.integers(0, 99))
def test_it_agrees_with_the_forecast_and_the_chance_of_a_new_peak(weeks, height, seed):
    result = phasewatch.detect(winters(max(weeks, PEAK_WEEK), height, seed))
    row, ahead = result.season.iloc[0], result.forecast
    assert 0 <= row.p_peak_passed <= 1 - result.status["p_new_peak"].item() + 1e-3
    assert row.peak_low <= row.peak <= row.peak_high
    assert row.peak_date_low <= row.peak_date <= row.peak_date_high
    assert (row.peak_date <= row.date) == (row.p_peak_passed >= 0.5)
    for own, theirs in (("peak_low", "low_90"), ("peak", "median"), ("peak_high", "high_90")):
        assert row[own] >= ahead[theirs].max()
    median = ahead["median"].max()
    low, high = (
        result.season_above(value)["p_above"].item() for value in (max(median - 1, 0), 10 * median + 10)
    )
    assert low >= high and (low >= 0.5 or median == 0)


def test_a_week_that_is_filling_in_is_not_taken_at_its_report():
    run = phasewatch.detect(phasewatch.load("demo", indicator="flu-admissions"))._run
    peak = season_summary(run).peaks[-1]
    assert peak.is_filling_in and peak.height.low > (1 + NEGLIGIBLE_LATE_SHARE) * peak.reported


def test_a_peak_that_has_passed_is_given_as_reported():
    values = winters(3 * 52 + PEAK_WEEK + 14, height=12_345)
    row, season = phasewatch.detect(values).season.iloc[0], values[-40:]
    assert (row.peak_date, row.peak) == (season.idxmax(), season.max())
    words = said(values).season
    assert "has probably passed" in words and f"{season.max():,.0f} reported" in words
    assert "forecast" not in words


def test_the_first_weeks_of_a_season_have_a_forecast_of_its_peak():
    answer = said(winters(3 * 52 + 10))
    assert "still to come" in answer.season and "90% intervals" in answer.season
    assert answer.season in answer.details and "reported" not in answer.season


def test_the_bulletin_says_it(tmp_path):
    cli("report", *FLU, "-o", tmp_path / "bulletin.md")
    assert "peak was probably still to come" in (tmp_path / "bulletin.md").read_text("utf-8")


def test_a_terminal_marks_forecasts():
    (shown,) = of_season(season_summary(phasewatch.detect(winters(3 * 52 + 20))._run, 500))
    assert shown.rows["Peak"].item().startswith("~") and "exceeds 500" in shown.notes[-1]


@pytest.mark.parametrize("mean", [0, 0.5, 5, 700])
@pytest.mark.parametrize("weeks", [20, 200])
def test_a_flat_series_has_no_waves(mean, weeks):
    assert not has_waves(phasewatch.detect(weekly(np.random.default_rng(1).poisson(mean, weeks)))._run).any()


def test_nothing_is_said_of_a_flat_series_peak():
    values = weekly(np.random.default_rng(1).poisson(700, 200))
    assert said(values).season == ""
    with pytest.warns(UserWarning, match="No peak is given"):
        row = phasewatch.detect(values).season_above(100).iloc[0]
    assert pd.isna(row.peak) and pd.isna(row.peak_date) and row.p_above > 0.9


def test_totals_are_of_the_same_weeks_and_a_gap_is_no_zero():
    values = weekly(np.tile(winters(52).to_numpy(), 4)[: 3 * 52 + 25])
    values.iloc[-3] = values.iloc[-2 - 2 * 52] = np.nan
    row = phasewatch.detect(values).season.iloc[0]
    assert row.total_so_far == row.total_1y_ago and pd.isna(row.total_2y_ago)
    assert values[-19:].sum() < row.total_so_far <= values[-25:].sum()


def test_only_counts_have_a_total():
    row = phasewatch.detect(phasewatch.load(winters(180), kind="level")).season.iloc[0]
    assert row.peak > 0 and pd.isna(row.total_so_far)


def test_months_and_short_series_are_told_why_they_have_none():
    with pytest.warns(UserWarning, match="monthly"):
        rows = phasewatch.detect(dated(np.arange(100.0, 136), date(2021, 1, 1), "MS")).season
    assert rows.empty and list(rows) == COLUMNS.split()
    with pytest.warns(UserWarning, match="fewer than 6 weeks"):
        assert phasewatch.detect(weekly([10, 20, 40, 80])).season["peak"].isna().all()
