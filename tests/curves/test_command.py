import json
import shlex

import numpy as np
import pytest

from phasewatch import BLLR, LMS, detect, operating_curves
from phasewatch.methods.paper.evidence import glrt_llr
from tests.support import cli, dated, refusal, table, wave


def test_columns_and_the_command_that_repeats_a_simulation():
    header = "model,detector,solver,mu,a,b,gamma,T0_err,T1_err,T1_delay,T0_delay,error_rate,delay,rel_se"
    assert cli("curves").stdout.startswith(header)
    options = ("curves", "--solver", "montecarlo", "--mu", "0.3,0.1", "--format", "json")
    document = json.loads(cli(*options, "--seed", 7).stdout)
    assert json.loads(cli(*shlex.split(document["command"])[1:], "--format", "json").stdout) == document
    assert json.loads(cli(*options).stdout)["rows"] != document["rows"]


@pytest.mark.slow
def test_false_alarm_is_the_share_of_controlled_days_called_growing():
    rng = np.random.default_rng(3)
    llr = glrt_llr(rng.uniform(0.95, 1, 400_000) + rng.normal(0, 0.036, 400_000), 0.036)
    gammas = table("curves", "--model", "growth", "--barrier", 5, "--mu", 0.05, "--false-alarm", 0.05)[
        "gamma"
    ]
    for detector, gamma in zip((BLLR(5, 5), LMS(0.05)), gammas, strict=True):
        assert (detector.run(llr) > gamma).mean() == pytest.approx(0.05, rel=0.1)
    daily = detect(dated(wave()), method="paper", false_alarm=0.05).daily.dropna(subset="growth_rate")
    assert ((daily["phase"] == "growing") == (daily["bllr"] > gammas[0])).all()
    assert ((daily["lms_phase"] == "growing") == (daily["lms"] > gammas[1])).all()


def test_a_wanted_error_time_gives_back_the_reference_settings():
    """The error times are spc's, and a simulation's for the growth model."""
    assert operating_curves(detector="bllr", error_time=2071.572)["mu"][0] == pytest.approx(0.025, rel=1e-3)
    assert operating_curves(detector="lms", error_time=13461.01)["mu"][0] == pytest.approx(0.0125, rel=1e-3)
    assert operating_curves("growth", detector="bllr", error_time=836)["a"][0] == pytest.approx(4, rel=0.01)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--model growth --solver wald", "true log-likelihood ratio"),
        ("--detector lms --solver siegmund", "not LMS"),
        ("--solver montecarlo --runs 90000000", "Use at most"),
        ("--mu 0.1,nan", "Each mu must be a number"),
        ("--model gausian", "Did you mean 'gaussian'"),
        ("--threshold 4 --mu 0.1", "must lie between"),
        ("--model growth --barrier 1 --false-alarm 1e-8", "Wider barriers"),
        ("--error-time 1e12 --detector lms --model gamma", "it can be from"),
        ("--model growth --sigma 9", "epsilon/sigma"),
    ],
)
def test_refusals_give_their_reason(options, cause):
    assert cause in refusal("curves", *options.split())
