"""Headings, cards and alerts say what is expected beside what has happened."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from phasewatch import Settings, detect
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.forecast import forecast_of
from phasewatch.analysis.quantiles import MEDIAN
from phasewatch.analysis.run import run_method
from phasewatch.output.figures.fan import fan_of
from phasewatch.output.wording import sentences
from phasewatch.output.wording.sentences.comparisons import headline_of_areas
from phasewatch.sources.frames import from_pandas
from tests.support import dated
from tests.support.outlooks import SCALE, use_flat_outlook

TODAY = date(2024, 2, 5)
RISE = np.round(100 * 1.4 ** np.arange(12))


def weekly(values):
    return pd.DataFrame(values).set_axis(pd.date_range(end="2024-02-03", periods=len(values), freq="7D"))


def said_of(frame):
    """As of a usual season, in which a wave is no signal."""
    run = run_method(from_pandas(frame, "new"), Settings(pooling=False))
    return run, [sentences.answer(run, replace(one, signal=None), TODAY) for one in assess(run)]


# A smaller seed is no simpler, so shrinking would only cost time.
@pytest.mark.slow
@settings(max_examples=3, phases=[Phase.generate])
@given(seed=st.integers(0, 2**32 - 1))
def test_past_a_peak_no_heading_stands_bare_above_a_forecast_that_opposes_it(seed):
    rng, areas = np.random.default_rng(seed), 150
    past_the_peak = np.arange(-29, 1)[:, None] + rng.uniform(0, 1, areas)
    # A wave falls more slowly than it rose, so its trend is still up when it has just turned.
    width = rng.uniform(1.5, 4, areas) * np.where(past_the_peak > 0, 2, 1)
    waves = 10 ** rng.uniform(2, 4, areas) * np.exp(-((past_the_peak / width) ** 2) / 2)
    counts = rng.poisson(5 + waves * rng.lognormal(0, 0.05, waves.shape))
    run, answers = said_of(weekly(counts))
    medians, opposed = forecast_of(run).quantiles[..., MEDIAN], 0
    for said, ahead, now, before in zip(
        answers, medians, counts[-1], counts[-3:-1].mean(axis=0), strict=True
    ):
        assert ("been falling" if now > before else "been rising") not in said.course
        course = str(said.undated).partition(" expected ")[2]
        assert course and said.course.endswith(f" expected {course}.")
        assert "the next two weeks will average more than the latest" in said.expected
        if (ahead < now).all():
            assert course not in ("to rise", "to rise further", "to turn up")
            opposed += "declining" not in said.headline.verdict
        if (ahead > now).all():
            assert course not in ("to fall", "to fall further", "to turn down")
    assert opposed, "some forecasts must turn down before their trends do"


@pytest.mark.parametrize(
    ("shift", "course"), [(0.2, "to rise further"), (0, "to level off"), (-0.2, "to turn down")]
)
def test_a_rise_is_told_with_what_the_forecast_expects(monkeypatch, shift, course):
    use_flat_outlook(monkeypatch, shift)
    run, (said,) = said_of(weekly(RISE))
    assert said.course == f"The numbers have been rising, and are expected {course}."
    assert str(said.undated).endswith(f"chance of growth), and is expected {course}")
    assert str(headline_of_areas(run, assess(run))).endswith(f"to rise in {1 if shift > 0 else 'none'}")
    status = detect(dated(RISE, freq="7D")).status
    assert status["p_higher"].item() == pytest.approx(1 / (1 + np.exp(-shift / SCALE)))
    assert status["p_growing"].item() > 0.9


def test_a_trend_that_the_reports_do_not_bear_out_is_not_told_as_the_past(monkeypatch):
    use_flat_outlook(monkeypatch, 0.2)
    run, _ = said_of(weekly(RISE))
    (found,) = assess(run)
    ahead = replace(found, signal=None, trend=replace(found.trend, is_borne_out=False))
    said = sentences.answer(run, ahead, TODAY)
    assert said.course == "The numbers are expected to rise." and " been " not in str(said.headline)


def test_a_quiet_area_is_told_what_to_expect():
    run, (said,) = said_of(weekly([0, 1, 0, 0] * 5))
    assert said.headline.verdict == "too low to call" and said.expected.startswith("Expect 0 ")
    assert fan_of(run, 0, slice(None)).traces


def test_a_late_area_says_where_its_forecast_starts():
    run, (prompt, late) = said_of(weekly(np.c_[RISE, np.r_[RISE[:-1], np.nan]]))
    assert "starts from the last report, for the week to 27 January 2024" in late.expected
    assert "last report" not in prompt.expected and "in the week to 10 February 2024" in late.expected
    assert np.isfinite(fan_of(run, 1, slice(None)).traces[-1]["y"]).all()
