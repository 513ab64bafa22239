"""The robust method on real data. Its constants and the outlook were fitted to some of the questions here."""

import pandas as pd
import pytest

from phasewatch import detect
from tests.support.audit import audit, audited_series
from tests.support.cases import failing
from tests.support.outlook_scores import against_the_rule, hub_forecasts, over_the_rule, scored_forecasts
from tests.support.questions import (
    ADMISSIONS,
    WEEKLY_KINDS,
    admissions_brier,
    answers,
    asked,
    asked_with_releases,
    scored,
    with_releases,
)


@pytest.fixture(scope="module")
def batches(shared):
    return asked()


@pytest.fixture(scope="module")
def without_releases(batches):
    return answers(batches)


def test_earlier_releases_do_not_worsen_the_chances(batches, without_releases):
    admissions = [batch for batch in batches if batch.questions["set"].iloc[0] in ADMISSIONS]
    assert admissions_brier(answers(asked_with_releases(admissions))) <= admissions_brier(without_releases)


def test_the_chances_are_about_as_good_as_the_ensembles(without_releases):
    scores = scored(without_releases)
    assert scores["flu-admissions"]["brier_over_ensemble"] <= 0.85
    assert scores["covid-admissions"]["brier_over_ensemble"] <= 1.08
    for name, most in (("cases", 0.14), ("deaths", 0.18), ("icu-admissions", 0.20)):
        assert scores[f"italy-{name}"]["brier"] <= most
    # COVID-19's first releases hold a few weeks only, and give no call while their trend is unclear.
    for name in WEEKLY_KINDS:
        assert scores[name]["clear_moves_missed"] <= (0.16 if name == "covid-admissions" else 0.08)
    limits = {
        "calibration_error": 0.04,
        "clear_moves_missed": 0.10,
        "switches_per_100": 14,
        "contradictions": 0,
    }
    assert {name: scores["all"][name] for name, most in limits.items() if scores["all"][name] > most} == {}


def test_the_calls_on_known_hard_cases(shared):
    assert failing("calls") == []


def test_no_known_outbreak_is_missed(shared):
    assert failing("outbreaks") == []


@pytest.mark.parametrize(
    ("name", "limits"),
    [
        ("italy", {"adrift": 30, "missed": 0.02, "opposed": 0.01}),
        ("jhu", {"adrift": 100, "missed": 0.05, "opposed": 0.01}),
        *((feed, {"adrift": 0, "opposed": 0.003, "unclear": 0.1}) for feed in ("cdc", "ecdc", "rki")),
        ("local", {"adrift": 0, "opposed": 0.003}),
    ],
)
def test_few_calls_are_plainly_wrong(name, limits, shared, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    found = audit(detect(series).daily for series in audited_series(name))
    assert found["plain"] > 1000
    assert {figure: found[figure] for figure, most in limits.items() if found[figure] > most} == {}


@pytest.mark.parametrize("source", ["ecdc", "rki"])
def test_the_outlook_beats_a_one_line_rule_on_dates_that_it_has_not_seen(source, shared, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    asked = {series.indicator.name: against_the_rule(series) for series in audited_series(source)}
    assert over_the_rule(pd.concat(asked.values())) <= 0.9
    assert {name: ratio for name, some in asked.items() if (ratio := over_the_rule(some)) > 1.2} == {}


@pytest.mark.slow
def test_the_shipped_model_beats_the_influenza_ensemble_on_seasons_that_it_was_fitted_to(shared):
    whole = with_releases("flu-admissions")
    releases = (whole.until(day) for day in whole.releases.days.date[::3])
    by_week = {one.dates[-1]: hub_forecasts(one, "wk inc flu hosp") for one in releases}
    scores = scored_forecasts(pd.concat(by_week.values()))["all"]
    assert scores["log_wis_over_ensemble"] < 0.85 and scores["wis_over_ensemble"] < 0.85
    assert 0.85 < scores["within_90"] < 0.95
