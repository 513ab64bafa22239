import numpy as np
import pandas as pd
import pytest

from phasewatch import detect, load
from phasewatch.analysis.calibration import rose
from phasewatch.sources.frames import from_pandas
from tests.support import cli, refusal, table
from tests.support.questions import Asked, releases
from tests.support.yardstick import TARGETS, counts_and_span, scored


@pytest.mark.parametrize("dataset", ["italy-regions", "jhu-countries"])
def test_fewer_false_switches_than_epiestim(shared, dataset):
    counts, _ = counts_and_span(dataset)
    for settings, least, most, ratio in TARGETS:
        score = scored(dataset, detect(counts, **settings).daily)
        assert least <= score["delay_days"] <= most, settings
        assert score["ratio"] <= ratio, settings


def test_our_scoring_agrees_with_the_yardstick(dpc):
    _, (start, end) = counts_and_span("italy-regions")
    ours = table("backtest", "--source", dpc, "--level", "region", "--start", start, "--end", end)
    ours = ours.set_index("sensitivity")
    regions = load(dpc, level="region")
    for name, settings in (("balanced", {}), ("barrier 5", {"method": "paper", "smoothing": "trailing"})):
        theirs = scored("italy-regions", detect(regions, **settings).daily)
        for column in ("phases", "delay_days", "false_per_area_year"):
            # Rounding picks among equal days of a flat trough, and may pick another.
            assert ours.loc[name, column] == pytest.approx(theirs[column], abs=0.015)
    assert ours.index[ours["current"]].tolist() == ["balanced"]


def test_a_budget_is_kept_without_waste_and_is_labelled(dpc):
    options = ("--source", dpc, "--level", "region", "--false-alarms-per-year", 1)
    (rate,) = table("backtest", *options).query("current")["false_per_area_year"]
    assert 0.8 < rate <= 1
    assert "own history" in cli("status", *options).stderr


def test_too_little_history_is_refused():
    early = ("--source", "demo", "--as-of", "2021-02-20")
    assert "nothing to score" in refusal("backtest", *early)
    assert "Choose a sensitivity" in refusal("status", *early, "--false-alarms-per-year", 1)


@pytest.mark.slow
def test_calibration_against_a_plain_recount():
    demo = load("demo")
    counts, daily = demo.to_frame().rolling(14).sum(), detect(demo).daily
    later = counts.shift(-14)
    daily["rose"] = (later > counts).where(later.notna() & counts.notna()).unstack().to_numpy(float)
    (ours,) = table("backtest", "--source", "demo").query("current").itertuples()
    assert ours.brier == pytest.approx(((daily["p_growing"] - daily["rose"]) ** 2).mean())
    assert ours.rose_when_growing == pytest.approx(daily.query("phase == 'growing'")["rose"].mean())
    classes = daily.dropna(subset=["p_growing", "rose"]).groupby("trend")[["p_growing", "rose"]].sum()
    gap = (classes["p_growing"] - classes["rose"]).abs().sum() / (daily["p_growing"] + daily["rose"]).count()
    assert ours.calibration_error == pytest.approx(gap)


def test_the_outcomes_are_those_of_the_real_time_questions(shared):
    questions = pd.read_csv(shared / "trends/questions.csv", parse_dates=["date"], low_memory=False)
    questions = questions[questions["set"] == "rsv-admissions"]
    settled = releases("rsv-admissions").groupby(["date", "area"])["value"].last().unstack()
    settled = from_pandas(settled, "new")
    outcomes = rose(settled)[Asked(settled, questions).cells]
    known = ~np.isnan(outcomes)
    assert (outcomes == questions["rose"])[known].mean() > 0.97


def test_a_budget_is_calibrated_on_the_chosen_detector(dpc):
    options = ("--source", dpc, "--level", "region", "--false-alarms-per-year", 1.5, "--detector", "lms")
    (rate,) = table("backtest", *options).query("current")["false_per_area_year"]
    assert 1.2 < rate <= 1.5


def test_a_start_after_the_end_is_named():
    assert "is after end" in refusal(
        "backtest", "--source", "demo", "--start", "2022-01-01", "--end", "2021-01-01"
    )


def test_a_budget_holds_for_the_calls_as_they_were_published(shared, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    options = ("--source", "cdc", "--indicator", "flu-admissions", "--as-of", "2024-03-01")
    scores = table("backtest", *options, "--false-alarms-per-year", 0.5)
    (rate,) = scores.query("current")["false_per_area_year"]
    assert 0.4 < rate <= 0.5
    delays = scores.set_index("sensitivity")["delay_days"]
    assert delays["fast"] < delays["balanced"] < delays["cautious"]
