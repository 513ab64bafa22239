import runpy
from datetime import date

import numpy as np
import pandas as pd
import pytest

from phasewatch import detect, load
from phasewatch.analysis.backtest import backtest_table
from phasewatch.analysis.forecast import forecast_of
from phasewatch.analysis.forecast_scores import COLUMNS
from phasewatch.analysis.past_forecasts import flat_baseline, past_forecasts
from phasewatch.analysis.quantiles import LEVELS, interval_score
from tests.support import dated, table
from tests.support.outlooks import SCALE, use_flat_outlook

P = np.array(LEVELS)


def test_the_interval_score_of_a_hand_worked_case():
    # With quantiles of 100 p, the central interval of size 1 - a is 100 (1 - a) wide. The eleven values of a
    # sum to 4.57 and their squares to 2.8529, so the widths, weighted by a / 2, sum to 85.855. A value of 100
    # is 50 a above each interval, which adds 228.5, and half its distance from the median adds 25.
    scores = interval_score(np.array([100 * P] * 2), np.array([50.0, 100]))
    assert scores == pytest.approx(np.array([85.855, 85.855 + 228.5 + 25]) / 11.5)


def test_the_interval_score_is_the_independent_scorers(shared):
    theirs, rng = runpy.run_path(str(shared / "tools/score_forecasts.py")), np.random.default_rng(1)
    quantiles, observed = np.sort(rng.gamma(2, 50, (200, 23))), rng.gamma(2, 50, 200)
    assert theirs["LEVELS"].tolist() == list(LEVELS)
    expected = theirs["interval_score"](quantiles, observed[:, None])
    assert interval_score(quantiles, observed) == pytest.approx(expected)


def test_the_baseline_of_a_hand_worked_case():
    weekly = np.array([[np.nan, 20, 21, 19, 22, 12], [np.nan] * 5 + [3]]).T
    baseline = flat_baseline(weekly, weekly[-1])[..., np.isin(P, [0.05, 0.3, 0.5, 0.7, 0.95])]
    # The changes over one week are 1, 2, 3 and 10 in size, and the only one over four weeks is 8.
    assert baseline[0, 0].tolist() == [2, 10, 12, 14, 22] and baseline[0, 3].tolist() == [4, 4, 12, 20, 20]
    assert np.isnan(baseline[1]).all()
    assert flat_baseline(weekly[:, :1], np.array([1.0])).min() == 0


@pytest.mark.parametrize("step", [1, 7])
def test_the_backtest_against_a_plain_recount(monkeypatch, step):
    use_flat_outlook(monkeypatch)
    days, rng = np.arange(0, 703, step), np.random.default_rng(3)
    counts = dated(rng.poisson(step * np.exp(2 + 3 * np.sin(days / 40))), freq=f"{step}D")
    start, end, result = date(2023, 6, 1), date(2024, 8, 1), detect(counts)
    (ours,) = backtest_table(result._run, start, end).query("current").to_dict("records")

    weekly = counts.rolling(7 // step).sum()[:: -7 // step][::-1].dropna()
    called = result.daily.set_index("date")["p_growing"][weekly.index].notna()
    assert not called[str(start) : str(end)].all(), "weeks without a call must be scored too"
    for ahead in (1, 4):
        own, flat, within = [], [], []
        for day in weekly[str(start) : str(end)].index:
            observed, changes = weekly.shift(-ahead)[day], weekly[:day].diff(ahead).dropna().abs()
            quantiles = np.round((weekly[day] + 1) * (P / (1 - P)) ** SCALE - 1).clip(0)
            sizes = np.quantile(changes, np.abs(2 * P - 1).round(3), method="inverted_cdf")
            baseline = (weekly[day] + np.sign(P - 0.5) * sizes).clip(0)
            own.append(interval_score(np.log1p(quantiles), np.log1p(observed)))
            flat.append(interval_score(np.log1p(baseline), np.log1p(observed)))
            within.append([quantiles[low] <= observed <= quantiles[-1 - low] for low in (6, 2)])
        assert ours[f"wis_ratio_{ahead}"] == pytest.approx(sum(own) / sum(flat), rel=1e-3)
        assert [ours[f"within_{size}_{ahead}"] for size in (50, 90)] == pytest.approx(np.mean(within, axis=0))


@pytest.mark.slow
def test_a_large_set_is_scored_on_a_sample_of_its_weeks(monkeypatch):
    use_flat_outlook(monkeypatch)
    run = detect(load("demo"))._run
    every = backtest_table(run)[list(COLUMNS)].dropna()
    monkeypatch.setattr("phasewatch.analysis.forecast_scores.MOST_FORECASTS", run.series.counts.size // 14)
    half = backtest_table(run)[list(COLUMNS)].dropna()
    assert not half.equals(every) and half.to_numpy() == pytest.approx(every.to_numpy(), abs=0.1)


@pytest.mark.slow
def test_the_scores_come_last_and_only_for_the_method_with_a_model():
    scores = table("backtest", "--source", "demo")
    assert list(scores)[-13:] == ["indicator", *COLUMNS]
    assert ((scores["method"] == "robust") == scores[list(COLUMNS)].notna().T).all(axis=None)


@pytest.mark.slow
def test_a_past_forecast_is_the_one_made_from_that_release():
    flu = load("demo", indicator="flu-admissions")
    areas = [flu.areas[2], flu.areas[0]]
    past = {flu.dates[made.row]: made for made in past_forecasts(detect(flu, area=areas)._run)}
    assert pd.DatetimeIndex(list(past)).equals(flu.dates)
    for day in flu.releases.days[[-1, -3, -12]]:
        then = forecast_of(detect(flu, area=areas, as_of=day.date())._run)
        made = past[then.run.series.dates[-1]]
        assert np.array_equal(made.quantiles[then.columns], then.quantiles)
        assert np.isnan(np.delete(made.quantiles, then.columns, axis=0)).all()
        assert (made.baseline[:, 0, 11] == then.run.series.counts[-1]).all()
