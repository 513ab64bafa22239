"""The outlook keeps to what can happen, and to each area's own reports."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit

from phasewatch import Settings, detect, load
from phasewatch.analysis.forecast import forecast_of
from phasewatch.analysis.run import run_method
from phasewatch.core.measure import COUNT, SHARE_OF_VISITS, TEST_POSITIVITY
from tests.methods.test_outlook import seasons, weekly
from tests.support import dated, reported
from training.data import series_of

pytestmark = pytest.mark.filterwarnings("ignore:(This is not a|There is no) forecast")


@pytest.mark.slow
@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 2**32 - 1),
    step=st.sampled_from([1, 7]),
    measure=st.sampled_from([TEST_POSITIVITY, SHARE_OF_VISITS, COUNT]),
    weekly_growth=st.floats(-0.5, 1.2),
    last=st.floats(-6, 6),
)
def test_no_forecast_lies_outside_its_measures_limits(seed, step, measure, weekly_growth, last):
    rng, weeks = np.random.default_rng(seed), np.arange(-84, 1, step)[:, None] / 7
    shares = expit(last + weekly_growth * weeks + rng.normal(0, 0.1, (len(weeks), 3)))
    ceiling = 7000 if measure.is_count else measure.ceiling
    values = np.floor(shares * ceiling * step / 7) if measure.is_count else shares * ceiling
    series = series_of(
        pd.DataFrame(values, pd.date_range("2024-03-02", periods=len(weeks), freq=f"{step}D")), measure
    )
    series = replace(series, people=tuple((area, 7000.0) for area in series.areas))
    quantiles = forecast_of(run_method(series, Settings())).quantiles
    assert len(quantiles) and (quantiles >= 0).all() and (quantiles <= ceiling).all()
    assert (np.diff(quantiles, axis=-1) >= 0).all()


@pytest.mark.parametrize("step", [1, 7])
def test_a_share_that_nears_its_ceiling_is_still_growing(step):
    shares = dated(100 * expit(3.5 + 0.5 * np.arange(-140, 1, step) / 7), "2024-03-02", f"{step}D")
    result = detect(series_of(shares.to_frame("A"), TEST_POSITIVITY))
    assert result.status["p_growing"].item() > 0.5
    assert result.status["growth_pct_high"].item() < 10 * step / 7
    assert result.forecast["high_90"].max() < 100


def test_a_town_is_not_forecast_more_cases_than_it_has_people():
    cases = dated(4 * 2 ** np.arange(9), "2024-03-02", "7D").rename("cases").rename_axis("date").to_frame()
    bounded, free = (detect(load(table)).forecast for table in (cases.assign(population=3000), cases))
    assert bounded["high_90"].max() < 3000 < free["high_90"].max()


def test_another_areas_early_report_leaves_an_areas_trend_and_forecast_alone():
    frame = weekly(100 * 1.2 ** np.arange(16), areas=4).astype(float)
    frame.iloc[-1, 1:] = np.nan
    before, after = (detect(some, area="1") for some in (frame[:-1], frame))
    assert after.status["p_growing"].item() == pytest.approx(before.status["p_growing"].item())
    assert after.forecast["median"][:3].tolist() == before.forecast["median"][1:].tolist()


def test_one_backlog_on_the_last_day_is_not_forecast_to_go_on():
    counts = dated(reported(np.full(140, 100), 0))
    counts.iloc[-1] = 20_000
    assert detect(counts).forecast["median"].between(550, 900).all()


def test_a_quiet_area_is_forecast_to_stay_quiet():
    result = detect(dated([0, 1, 0, 0, 2, 0, 0, 1, 0, 0, 0, 1, 0, 0], "2024-03-02", "7D"))
    assert result.status["phase"].item() == "too-few-cases"
    assert len(result.forecast) == 4 and (result.forecast["median"] <= 1).all()


def test_a_series_that_hardly_moves_gets_a_narrow_forecast():
    forecast = detect(weekly(np.full(200, 2000), noise=0.02)).forecast
    assert forecast["low_90"].min() > 1650 and forecast["high_90"].max() < 2450


def test_a_wave_is_expected_to_run_out_near_the_earlier_ones_and_may_still_pass_them():
    forecast = detect(weekly(seasons(4 * 52 + 27), areas=5)).forecast
    assert forecast["median"].max() < 1.4 * 3020
    assert forecast["high_90"].max() > 3020
