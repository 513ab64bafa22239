"""A new method needs only the interface and two lines of registration."""

from dataclasses import replace

import numpy as np
import pytest

from dashboard.application import create_app
from phasewatch import InputError, Settings, detect, load
from phasewatch.core.settings import OWN_SETTINGS
from phasewatch.methods.decision import Rule
from phasewatch.methods.estimate import Growth
from phasewatch.methods.interface import Method
from phasewatch.methods.registry import METHODS
from tests.support import cli, table
from tests.test_dashboard import shown


class Signs(Method):
    def estimate(self, series, columns, settings):
        estimate = METHODS["paper"].estimate(series, columns, Settings(smoothing="trailing"))
        return replace(estimate, llr=np.sign(estimate.llr))

    def rule(self, series, estimate, settings):
        return Rule(settings.barrier, settings.barrier, 0.1, 0, 0)

    def latest_growth(self, series, estimate):
        return Growth(*[np.log(estimate.growth_rate[-1])] * 3)

    def standard_rules(self, detector):
        return {"usual": Rule(5, 5, 0.1, 0, 0)}

    def explanation(self, series, settings, rule):
        return "It counts rises and falls."


def test_every_method_has_its_settings():
    assert set(METHODS) == set(OWN_SETTINGS)
    with pytest.raises(InputError, match="Unknown method"):
        Settings(method="signs")


@pytest.mark.slow
def test_a_third_method_works_everywhere(monkeypatch):
    monkeypatch.setitem(METHODS, "signs", Signs())
    monkeypatch.setitem(OWN_SETTINGS, "signs", ("barrier",))
    options = ("--source", "demo", "--as-of", "2022-02-01", "--method", "signs")
    assert set(table("daily", *options)["llr"]) == {-1, 0, 1}
    assert set(table("status", *options)["method"]) == set(table("phases", *options)["method"]) == {"signs"}
    assert table("backtest", *options).query("current")["method"].tolist() == ["signs"]
    assert "It counts rises and falls." in cli("report", *options).stdout
    with create_app("demo").server.test_request_context():
        assert "Signs" in shown("track-record", {"as_of": "2022-02-01", "method": "signs"})[1]
    with pytest.warns(UserWarning, match="ignores 'sigma'\\."):
        detect(load("demo"), method="signs", barrier=3, sigma=0.1)
