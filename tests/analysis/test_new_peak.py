import numpy as np
import pytest

from phasewatch import detect, load
from tests.support import dated
from tests.support.outlooks import SCALE, use_flat_outlook


@pytest.fixture(autouse=True)
def flat(monkeypatch):
    use_flat_outlook(monkeypatch)


def chance(last, peak):
    """What the flat outlook gives."""
    return pytest.approx(1 / (1 + ((peak + 1.5) / (last + 1)) ** (1 / SCALE)))


def test_only_this_seasons_peak_counts():
    weeks = np.arange(3 * 52 + 29)
    heights = np.where(weeks < 3 * 52, 3000, 1000)
    counts = dated(np.round(20 + heights * np.exp(-(((weeks % 52 - 26) / 5) ** 2))), "2020-07-04", "7D")
    for stop, peak in ((None, 1020), (-6, counts.iloc[-7])):
        (now,) = detect(counts[:stop]).status.itertuples()
        assert now.season_peak == peak and now.p_new_peak == chance(now.count, peak)


@pytest.mark.parametrize("weeks_ago, peak", [(51, 1200), (52, 1000)])
def test_without_seasons_the_last_52_weeks_count(weeks_ago, peak):
    counts = np.round(1000 / 1.03 ** np.arange(70))
    counts[weeks_ago] = 1200
    assert detect(dated(counts[::-1], freq="7D")).status["p_new_peak"][0] == chance(1000, peak)


def test_a_daily_series_is_judged_by_its_weeks():
    counts = dated(np.round(1000 * 1.02 ** -np.abs(np.arange(100.0) - 85)))
    weeks = counts.rolling(7).sum()
    assert detect(counts).status["p_new_peak"][0] == chance(weeks.iloc[-1], weeks.max())


def test_the_highest_so_far_allows_for_late_reports():
    (now,) = detect(load("demo", indicator="flu-admissions"), area="Simulated Nation").status.itertuples()
    assert now.nowcast > now.season_peak and now.p_new_peak == chance(now.count, round(now.nowcast))


def test_a_disease_without_cases_is_unlikely_to_have_a_new_peak(monkeypatch):
    monkeypatch.undo()
    assert detect(dated(np.zeros(120), freq="7D")).status["p_new_peak"].item() < 0.2
