"""Reference run lengths come from the R package spc and from plain simulation."""

from math import exp

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from phasewatch import BLLR, LMS, operating_curves
from phasewatch.curves import exact, montecarlo, stepping
from phasewatch.curves.models import TEXTBOOK_MODELS, growth_model
from phasewatch.curves.passages import RUN_LENGTHS, Design, passages

LENGTHS = list(RUN_LENGTHS)


def beside_reference(shared, solver):
    for _, row in pd.read_csv(shared / "reference/run_lengths.csv").iterrows():
        setting = {"barrier": row["a"]} if pd.isna(row["mu"]) else {"mu": row["mu"]}
        ours = operating_curves(row["model"], solver, detector=row["detector"], **setting).iloc[0]
        assert ours[["a", "b", "gamma"]].tolist() == pytest.approx(
            row[["a", "b", "gamma"]].tolist(), rel=1e-5, nan_ok=True
        )
        yield row, ours


def test_exact_matches_every_reference_row(shared):
    for row, ours in beside_reference(shared, "exact"):
        tolerance = 0.001 if row["origin"].startswith("spc") else 0.02
        assert ours[LENGTHS].tolist() == pytest.approx(row[LENGTHS].tolist(), rel=tolerance)
        assert ours["note"] == ""


def test_montecarlo_is_within_four_standard_errors_of_every_reference_row(shared):
    for row, ours in beside_reference(shared, "montecarlo"):
        assert ours["rel_se"] < 0.1
        error = np.hypot(ours["rel_se"], row["rel_se"])
        assert ours[LENGTHS].tolist() == pytest.approx(row[LENGTHS].tolist(), rel=4 * error)


def test_two_values_from_spc_0_6_7():
    assert operating_curves(mu=0.0085)["T0_err"].tolist() == pytest.approx([3.48671e7, 165790.5], rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("model", TEXTBOOK_MODELS)
def test_importance_sampling_is_unbiased_and_its_error_is_honest(model):
    truth = operating_curves(model, mu=0.006)["error_rate"].to_numpy()
    trials = [operating_curves(model, "montecarlo", mu=0.006, runs=150, seed=seed) for seed in range(12)]
    scores = np.array([(trial["error_rate"] - truth) / trial["error_rate_se"] for trial in trials])
    assert np.abs(scores.mean(axis=0)).max() < 4 / np.sqrt(len(trials))
    assert 0.6 < scores.std() < 1.5


def test_an_exhausted_budget_gives_a_bound_and_no_mean(monkeypatch):
    monkeypatch.setattr(montecarlo, "MOST_STEPS_PER_RUN", 300)
    row = operating_curves("growth", "montecarlo", detector="bllr", barrier=5).iloc[0]
    assert row[["T0_err", "T1_err", "error_rate"]].isna().all()
    assert row["error_rate_at_most"] > 1 / 2237
    assert "T0_err is at least" in row["note"]
    assert row["delay"] == pytest.approx(17.19, rel=0.1)


def test_a_grid_that_is_too_coarse_says_so(monkeypatch):
    monkeypatch.setattr(exact, "MOST_CELLS", 20)
    monkeypatch.setattr(exact, "run_length", exact.run_length.__wrapped__)
    for model in ("gaussian", "growth"):
        assert "not converged" in operating_curves(model, detector="lms", mu=0.02).iloc[0]["note"]


@pytest.mark.slow
@given(st.sampled_from(["gaussian", "gamma"]), st.floats(0.004, 0.9))
def test_the_one_grid_check_does_not_understate_the_error(name, mu):
    model = TEXTBOOK_MODELS[name]
    for passage in passages(model, Design("lms", 0.0, mu=mu)):
        much_finer = exact._solve(passage, exact._span(passage), 250)[0]
        assert exact.run_length(passage).steps == pytest.approx(much_finer, rel=1e-3)


@given(st.integers(0, 99), st.sampled_from([3, 400]), st.floats(0.01, 1))
def test_simulated_paths_are_those_of_the_detectors(seed, runs, mu):
    steps = np.random.default_rng(seed).normal(size=(30, runs))
    walk = stepping.walk(np.full(runs, 2.0), steps.copy(), None)
    assert walk[:, 0] - 2 == pytest.approx(BLLR(lower=2, upper=1e9).run(steps[:, 0]))
    mean = stepping.walk(np.zeros(runs), steps.copy(), np.full(runs, 1 - mu))
    assert mu * mean[:, 0] == pytest.approx(LMS(mu).run(steps[:, 0]))


def test_the_growth_step_against_its_definition():
    law = growth_model(0.05, 0.036).growing
    rng = np.random.default_rng(0)
    x = rng.uniform(1, 1.05, 400_000) + rng.normal(0, 0.036, 400_000)
    d = np.sign(x - 1) * (x - 1) ** 2 / (2 * 0.036**2)
    assert law.mean == pytest.approx(0.63796, abs=1e-5)
    assert law.sd == pytest.approx(d.std(), rel=0.01)
    for t in (-1.0, 0.0, 0.7):
        assert law.survival(np.array([t]))[0] == pytest.approx((d > t).mean(), abs=0.003)
        area = quad(lambda u: law.survival(np.array([u]))[0], t, 60, points=[0.0] if t < 0 else None)[0]
        assert law.excess(np.array([t]))[0] == pytest.approx(area, rel=1e-6)


def test_the_formulas_of_the_paper():
    wald, large = (operating_curves(solver=solver, mu=0.05).iloc[0] for solver in ("wald", "large-r"))
    assert 1 / wald["error_rate"] == pytest.approx(69.5, abs=0.05)
    assert wald["delay"] == pytest.approx((5 + exp(-5) - 1) / 0.125)
    assert large[["error_rate", "delay"]].tolist() == pytest.approx([0.125 * exp(-2.5), 40])


@pytest.mark.slow
def test_corrected_starts_from_the_simulated_steady_mean():
    steps = np.random.default_rng(1).normal(-0.125, 0.5, 400_000)
    inset = BLLR(2.5, 2.5).run(steps).mean() + 2.5

    def to_reach(height):
        return (height + exp(-height) - 1) / 0.125

    row = operating_curves(solver="corrected", mu=0.05).iloc[0]
    assert row["delay"] == pytest.approx(to_reach(5 - inset) - to_reach(inset), rel=0.01)


@pytest.mark.parametrize(
    ("model", "largest_mu"), [("gaussian", 0.1), ("gamma", 0.05), ("exponential", 0.025)]
)
def test_siegmund_is_within_two_percent_of_exact(model, largest_mu):
    mus = np.geomspace(0.0085, largest_mu, 6)
    ours, truth = (
        operating_curves(model, solver, detector="bllr", mu=mus) for solver in ("siegmund", "exact")
    )
    assert ours[LENGTHS].to_numpy() == pytest.approx(truth[LENGTHS].to_numpy(), rel=0.02)
