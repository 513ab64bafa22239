"""The filter's equations, against their textbook forms and against simulation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from phasewatch.methods.robust import kalman, noise, switching
from phasewatch.methods.robust.constants import FITTED, Constants

seeds = st.integers(0, 10**6)


def random_normal(seed):
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(3, 3))
    return rng.normal(size=3), root @ root.T + 0.1 * np.eye(3)


def belief(mean, covariance):
    return kalman.Belief(*mean, *covariance.diagonal(), *covariance[np.triu_indices(3, 1)])


@given(seeds, st.floats(1, 14), st.floats(0, 1), st.floats(0, 1))
def test_a_prediction_is_the_matrix_product(seed, days, damping, weight):
    mean, covariance = random_normal(seed)
    follow = np.array([[1, days, 0], [0, 1, 0], [0, weight, 1 - weight]])
    damp = np.diag([1, damping, 1])
    shocked = damp @ covariance @ damp + np.diag([0, 0.3, 0])
    wanted = belief(follow @ damp @ mean, follow @ shocked @ follow.T + np.diag([0.2, 0, 0]))
    motion = kalman.Motion(days, damping, weight)
    assert kalman.predict(belief(mean, covariance), motion, 0.3, 0.2) == pytest.approx(wanted)


@given(seeds, st.floats(-3, 3), st.floats(0.01, 2))
def test_an_update_is_bayes_rule(seed, observed, variance):
    mean, covariance = random_normal(seed)
    level, precision = np.array([1, 0, 0]), np.linalg.inv(covariance)
    wanted = np.linalg.inv(precision + np.outer(level, level) / variance)
    posterior, likelihood = kalman.update(belief(mean, covariance), observed, variance)
    assert posterior == pytest.approx(
        belief(wanted @ (precision @ mean + level * observed / variance), wanted)
    )
    density = stats.norm(mean[0], np.sqrt(covariance[0, 0] + variance)).pdf(observed)
    assert likelihood == pytest.approx(density * np.sqrt(2 * np.pi))


def test_a_jump_and_a_collapse_have_the_moments_of_their_samples():
    rng, first, second = np.random.default_rng(0), random_normal(1), random_normal(2)
    stayed, jumped = rng.multivariate_normal(*first, 300_000), rng.multivariate_normal(*second, 100_000)
    jumped += np.outer(rng.normal(0, 2, len(jumped)), [1, 0, 0.5])
    samples = np.r_[stayed, jumped]
    mixed = kalman.collapse(belief(*first), kalman.jump(belief(*second), 4, 0.5), 0.25)
    assert mixed == pytest.approx(belief(samples.mean(axis=0), np.cov(samples.T)), abs=0.04)


@given(st.integers(0, 500), st.floats(0.01, 500), st.sampled_from([0.03, 1, 7]))
def test_a_report_pulls_the_level_by_poissons_score(events, expected, exposure):
    innovation, variance = noise.log_ratio(events / exposure, expected / exposure, exposure)
    poisson = stats.poisson(expected * np.exp([-1e-5, 1e-5])).logpmf(events)
    assert innovation / variance == pytest.approx(np.diff(poisson)[0] / 2e-5, rel=1e-4, abs=1e-4)


def test_the_learnt_noise_is_that_of_the_reports():
    rng, variance, learnt = np.random.default_rng(0), 0.01, []
    for reports, error in enumerate(rng.normal(0, 0.3, 3000)):
        variance = noise.learnt_noise(variance, error**2 / variance, reports, Constants())
        learnt.append(variance**0.5)
    assert np.mean(learnt[100:]) == pytest.approx(0.3, rel=0.12)


def after(logs):
    """The filter's state after these daily reports, which follow two months at zero."""
    state = switching.begin(0.0, 0.01, Constants())
    for observed in [*[0.0] * 60, *logs]:
        state = switching.update(switching.predict(state, 1.0, Constants()), observed, 0.01, Constants())
    return state


@pytest.mark.parametrize("size", [-6, -2, 2, 6])
def test_one_strange_report_is_a_fault_and_two_that_agree_are_the_truth(size):
    assert after([size]).p_strange > 0.99
    assert abs(after([size, 0]).moving.level) < 0.05
    assert after([size, size]).moving.level == pytest.approx(size, rel=0.1)


def test_every_constant_is_a_float_as_the_compiled_filter_needs():
    assert {type(value) for value in Constants()} == {float}
    assert set(FITTED) <= set(Constants._fields)
