"""Odd seasons, times that are not comparable, and thresholds that someone has stated."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import InputError, Settings, detect
from phasewatch.analysis.latest import latest
from phasewatch.analysis.run import run_method
from phasewatch.core.measure import Measure
from phasewatch.core.thresholds import Stated, ThresholdSource
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.forecasting import inputs_of
from phasewatch.output.figures.season_lines import threshold_lines
from phasewatch.sources.frames import from_pandas
from tests.analysis.test_activity import LIMITS, positivity, said, status, winters

VOLUNTARY = (date(2022, 7, 1), date(2023, 6, 30))


def declaring(series, **fields):
    return replace(series, indicator=replace(series.indicator, **fields))


def with_voluntary_year(values, factor):
    values = values.copy()
    values["2022-07-01":"2023-06-30"] *= factor
    return declaring(from_pandas(values, "new"), measure=Measure(incomparable=(VOLUNTARY,)))


@pytest.mark.slow
@settings(max_examples=15)
@given(st.integers(2019, 2022), st.integers(12, 200), st.sampled_from(["2019-07-06", "2019-01-19"]))
def test_one_huge_season_is_left_out(year, factor, start):
    usual = winters("2024-01-20", start)
    huge = usual.copy()
    huge[f"{year}-11-01" : f"{year + 1}-04-15"] *= factor
    assert status(huge)[LIMITS[1:]].tolist() == pytest.approx(status(usual)[LIMITS[1:]].tolist(), rel=0.25)


@pytest.mark.slow
def test_a_few_seasons_with_two_peaks_or_none_leave_the_thresholds_standing():
    usual = winters("2024-01-20", "2014-07-05") + 500
    odd = usual.copy()
    odd["2020-07-01":"2021-06-30"] *= 0.2
    for year in (2017, 2022):
        odd[f"{year}-09-10" : f"{year}-10-10"] += 650
    assert status(odd)[LIMITS].tolist() == pytest.approx(status(usual)[LIMITS].tolist(), rel=0.1)
    assert status(odd)["activity"] == status(usual)["activity"] != ""


@pytest.mark.slow
@pytest.mark.parametrize("factor", [0.5, 3])
def test_what_is_not_comparable_sets_no_threshold_rank_or_record(factor):
    values = winters("2024-01-20")
    values.iloc[-1] = 1500
    series = with_voluntary_year(values, factor)
    now, without = status(series), status(values.where(series.is_comparable))
    assert now[[*LIMITS, "past_rank"]].tolist() == pytest.approx(without[[*LIMITS, "past_rank"]].tolist())
    assert np.isnan(latest(series).same_week[:, 0]).tolist() == [True, False]
    assert "That is the highest of the comparable weeks, which begin in July 2019." in said(series)


@pytest.mark.slow
def test_a_week_that_is_not_comparable_has_a_trend_but_no_level():
    series = with_voluntary_year(winters("2024-01-20"), 3)
    then = status(series, as_of="2023-01-21")
    assert then["activity"] == "" and np.isnan(then["past_rank"])
    assert "cannot be compared" in then["activity_note"]
    daily = detect(series).daily.set_index("date")
    assert daily.loc["2023-01-21", "activity"] == ""
    assert daily.loc["2023-01-21", "p_growing"] == pytest.approx(then["p_growing"])


def test_the_outlook_does_not_take_it_for_a_past_season():
    def against_past_years(factor):
        inputs = inputs_of(with_voluntary_year(winters("2024-01-20"), factor), True, Constants(), 1)
        return [
            inputs.values[inputs.names.index(name)].item() for name in ("above_past_week", "below_past_high")
        ]

    assert against_past_years(10) == pytest.approx(against_past_years(1), abs=0.02)


@pytest.mark.parametrize(("last", "level"), [(9, "baseline"), (10, "low"), (39, "medium"), (80, "very-high")])
def test_given_thresholds_need_no_seasons(last, level):
    values = winters("2019-10-05")
    values.iloc[-1] = last
    result = detect(values, activity_thresholds="10, 20,40,80")
    assert result.status.loc[0, ["activity", "threshold_source"]].tolist() == [level, "given"]
    assert result.daily["activity"].iloc[-1] == level and (result.daily["activity"] != "").all()
    run = run_method(from_pandas(values, "new"), Settings(activity_thresholds=(10, 20, 40, 80)))
    assert threshold_lines(run, 0) == {"epidemic": 10, "medium": 20, "high": 40, "very high": 80}


@pytest.mark.parametrize("text", ["1,2,3", "1,2,2,3", "4,3,2,1", "0,1,2,3", "1,2,3,x", "1,2,3,nan", 5])
def test_bad_thresholds_are_refused(text):
    with pytest.raises(InputError, match="threshold"):
        Settings(activity_thresholds=text)


def test_thresholds_in_the_wrong_unit_are_refused():
    values = winters("2019-10-05")
    with pytest.raises(InputError, match="cannot exceed 100"):
        detect(positivity(values, [200] * len(values)), activity_thresholds="50,100,200,400")


@pytest.mark.slow
def test_a_stated_epidemic_threshold_takes_the_others_from_past_seasons():
    def judged(values):
        series = positivity(values, [200] * len(values))
        return declaring(series, thresholds=Stated(ThresholdSource.ECDC, (10.0,)))

    values = winters("2024-01-20") / 25
    now = status(judged(values))
    assert now[LIMITS].tolist() == pytest.approx([10, *status(values, kind="level")[LIMITS[1:]]])
    assert "The epidemic threshold is ECDC's 10%" in said(judged(values))
    assert status(judged(values["2023-07-01":"2023-10-01"]))["activity"] == "baseline"
    young = status(judged(values["2023-07-01":]))
    assert young["activity"] == "" and "has been reached" in young["activity_note"]


@pytest.mark.slow
def test_stated_thresholds_judge_no_date_before_their_own():
    values = winters("2024-01-20")
    stated = Stated(ThresholdSource.CDC, (1, 2, 3, 4), since=date(2023, 9, 1))
    series = declaring(from_pandas(values, "new"), thresholds=stated)
    levels, own = (detect(one).daily.set_index("date")["activity"] for one in (series, values))
    assert levels[:"2023-08-31"].equals(own[:"2023-08-31"]) and set(levels["2023-09-01":]) == {"very-high"}
    sources = [status(series, as_of=day)["threshold_source"] for day in ("2023-08-31", "2023-09-01")]
    assert sources == ["past-seasons", "cdc"]
