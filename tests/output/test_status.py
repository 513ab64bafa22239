import json

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from phasewatch import InputError, detect, load
from phasewatch.core.generation import GenerationTime
from tests.support import cli, dated, refusal, reported, table

RISING = dated(reported(200 * np.exp(0.04 * np.arange(60)), 0))


@pytest.mark.parametrize("rate", [-0.1, 0, 0.03, 0.3])
@pytest.mark.parametrize(("mean", "sd"), [(3.2, 1.6), (6.6, 4.88)])
def test_rt_solves_the_euler_lotka_equation(rate, mean, sd):
    density = stats.gamma((mean / sd) ** 2, scale=sd**2 / mean).pdf
    discounted, _ = integrate.quad(lambda age: np.exp(-rate * age) * density(age), 0, 400, points=[mean])
    assert GenerationTime(mean, sd).reproduction_number(rate) == pytest.approx(1 / discounted, rel=1e-6)


def test_rt_at_the_edges():
    assert GenerationTime(5, 0).reproduction_number(0.1) == pytest.approx(np.exp(0.5))
    assert GenerationTime(5, 5).reproduction_number(-0.3) == 0
    assert np.isnan(GenerationTime(5, 2).reproduction_number(np.nan))


@pytest.mark.parametrize("method", ["paper", "robust"])
def test_rt_needs_a_generation_time(method):
    assert detect(RISING, method=method).status[["rt", "rt_low", "rt_high"]].isna().all(axis=None)
    (status,) = detect(RISING, method=method, generation_time="5, 5").status.itertuples()
    assert status.rt == pytest.approx(1 + 5 * np.log1p(status.growth_pct / 100))
    assert status.rt_low < 1.2 < status.rt_high


@pytest.mark.parametrize("given", ["5", "5,2,1", "0,1", "5,-1", "five,2", 5])
def test_a_bad_generation_time_is_refused(given):
    with pytest.raises(InputError, match=r"generation.time"):
        detect(RISING, generation_time=given)


def test_an_export_repeats_and_credits_the_generation_time():
    export = json.loads(
        cli("status", "--source", "demo", "--generation-time", "4,2", "--format", "json").stdout
    )
    assert "--generation-time 4.0,2.0" in export["command"]
    assert export["generation_time"] == {"mean": 4, "sd": 2, "credit": "as given"}
    assert "such as" in refusal("status", "--source", "demo", "--generation-time", "4")


def test_the_paper_method_gives_no_chance():
    status = table("status", "--source", "demo", "--method", "paper")
    assert status[["p_growing", "trend"]].isna().all(axis=None)


def test_the_count_is_the_latest_that_was_reported():
    status = detect(pd.DataFrame({"whole": RISING, "late": RISING[:-2]})).status
    assert status["count"].tolist() == [RISING.iloc[-1], RISING.iloc[-3]]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["paper", "robust"])
def test_nearness_runs_from_0_at_home_to_1_at_a_switch(method):
    demo, options = load("demo"), {"method": method, "smoothing": "trailing"} if method == "paper" else {}
    daily = detect(demo, area="Simulated Coast", **options).daily
    home = daily["bllr"].abs().max()
    # The paper method switches at 0, and the robust one at the opposite barrier.
    way = home if method == "paper" else 2 * home
    between = daily[daily["bllr"].abs().between(0.1 * home, 0.9 * home) & (daily["phase"] != "no-data")]
    for day in [
        *between.groupby("phase").head(2).itertuples(),
        *daily[daily["bllr"] == home][20:21].itertuples(),
    ]:
        gone = home - day.bllr if day.phase == "growing" else home + day.bllr
        status = detect(demo, area="Simulated Coast", as_of=day.date, **options).status
        assert status["nearness"][0] == pytest.approx(gone / way)


@pytest.mark.slow
def test_a_young_series_is_too_early_to_call_everywhere(saved):
    source = saved(RISING[:10].rename("new_cases").to_csv())
    assert "too early to call" in cli("status", "--source", source).stderr
    briefing = cli("report", "--source", source).stdout.lower()
    assert "too early to call" in briefing and "no data" not in briefing


@pytest.mark.slow
def test_the_briefing_gives_the_chance_and_does_not_count_a_total(saved):
    parts = pd.DataFrame({name: dated(reported(RISING, seed)) for seed, name in enumerate(["a", "b", "c"])})
    source = saved(parts.assign(Total=parts.sum(axis=1)).rename_axis("date").to_csv())
    briefing = " ".join(cli("report", "--source", source).stdout.split())
    chance = table("status", "--source", source, "--area", "Total")["p_growing"][0]
    assert "in 3 of 3 areas" in briefing
    assert f"{chance:.0%} chance of growth" in briefing
