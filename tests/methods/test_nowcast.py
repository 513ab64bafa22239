"""The nowcast, against simulations whose completeness is known and against real revisions."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from phasewatch import detect
from phasewatch.core.releases import Releases
from phasewatch.methods.nowcast import nowcast
from phasewatch.sources.frames import from_pandas
from tests.support import cli, table
from tests.support.questions import ADMISSIONS, nowcast_scores, nowcasts

SHARES = [0.5, 0.8, 0.95]


def published_late(mean, shares=SHARES, step=7, every=1, unit=None):
    """A series with a release after `every` so many periods, and its final values. A `unit` makes a level."""
    rng, rows = np.random.default_rng(5), np.arange(len(mean))
    final = rng.poisson(mean)
    arrived = rng.multinomial(final, np.diff([0, *shares, 1])).cumsum(axis=-1) * (unit or 1)
    released = rows[::-every][::-1]
    grids = [
        np.where((rows <= last)[:, None], arrived[rows, :, np.clip(last - rows, 0, len(shares))], np.nan)
        for last in released
    ]
    dates = pd.date_range("2024-01-06", periods=len(mean), freq=f"{step}D", unit="s")
    series = from_pandas(pd.DataFrame(grids[-1], dates), "level" if unit else "new")
    return replace(series, releases=Releases.of(dates[released], grids)), final * (unit or 1)


@pytest.mark.parametrize("unit", [None, 1e-5], ids=["counts", "levels"])
@pytest.mark.parametrize(("step", "every"), [(7, 1), (1, 1), (1, 7), (7, 2)])
def test_it_learns_the_completeness_of_each_delay(step, every, unit):
    series, final = published_late(np.full((70, 60), 800), step=step, every=every, unit=unit)
    late = nowcast(series)
    known = np.r_[np.ones(len(late.value) - 3), SHARES[::-1]]
    assert late.completeness.mean(axis=1) == pytest.approx(known, abs=0.015)
    assert late.value[-1].sum() == pytest.approx(final[-1].sum(), rel=0.015)
    assert ((late.low <= final[-len(known) :]) & (final[-len(known) :] <= late.high))[-3:].mean() > 0.85
    assert np.isnan(late.value[:-3]).all()


def test_a_level_that_is_always_first_given_as_zero_teaches_nothing_at_that_delay():
    series, _ = published_late(np.full((30, 3), 800), shares=[0, 0.5], unit=1e-5)
    assert nowcast(series).completeness[-2:].mean(axis=1) == pytest.approx([0.5, 1], abs=0.02)


def test_reports_that_run_past_six_weeks_are_learnt():
    shares = 1 - 0.8 ** np.arange(1, 13)
    series, final = published_late(np.full((60, 1), 1000), shares)
    assert nowcast(series).value[-8:] == pytest.approx(final[-8:], rel=0.15)
    assert nowcast(series).completeness[-12:, 0] == pytest.approx(shares[::-1], abs=0.03)
    filling_in = detect(series).daily[-12:]
    assert 0.35 < filling_in["p_growing"].mean() < 0.65 and (filling_in["phase"] == "controlled").sum() >= 10


def test_small_counts_and_zeros():
    series, final = published_late(np.full((40, 200), 2))
    late, zero = nowcast(series), series.counts[-1] == 0
    assert zero.any() and (late.value[-1][zero] > 0).all()
    assert late.value[-1].sum() == pytest.approx(final[-1].sum(), rel=0.1)
    assert ((late.low[-1].round() <= final[-1]) & (final[-1] <= late.high[-1].round())).mean() > 0.85


def test_a_long_delay_invents_no_cases_where_there_are_none():
    series, _ = published_late(np.tile([20, 0], (90, 1)), [0.005, 0.1, 0.5], step=1)
    late = nowcast(series)
    assert late.low[-1, 0] < 20 < late.high[-1, 0] < 300
    assert late.high[-1, 1] < 1


@pytest.mark.parametrize("unit", [None, 0.01])
def test_nothing_is_learnt_from_zeros_alone(unit):
    series, _ = published_late(np.zeros((20, 2)), unit=unit)
    assert detect(series).daily["nowcast"].isna().all()


def test_late_reports_do_not_turn_a_rise_into_a_fall():
    rising = 100 * np.exp(0.04 * np.arange(60))[:, None]
    series, final = published_late(rising, np.linspace(0.1, 0.9, 9), step=1)
    allowed, raw = (detect(one).status.iloc[0] for one in (series, replace(series, releases=None)))
    complete = detect(replace(series, counts=final.astype(float), releases=None)).status.iloc[0]
    assert raw["growth_pct"] < 0
    assert allowed["trend"].endswith("growing") and allowed["growth_pct"] == pytest.approx(
        complete["growth_pct"], abs=0.5
    )


@pytest.mark.slow
def test_with_nothing_to_learn_from_it_says_that_the_end_may_be_incomplete(saved):
    rows = [
        f"{day:%F},{100 + week}"
        for week, day in enumerate(pd.date_range("2024-01-06", periods=50, freq="7D"))
    ]
    far_apart = [f"{row},2024-02-05" for row in rows[:5]] + [f"{row},2024-12-16" for row in rows]
    for lines, options in (
        (["date,cases", *rows], []),
        (["date,cases,as_of", *far_apart], ["--release-column", "as_of"]),
    ):
        arguments = ("status", "--source", saved("\n".join(lines)), "--kind", "new", *options)
        assert "The last weeks may be incomplete" in cli(*arguments).stderr
        assert table(*arguments)["nowcast"].isna().all()


def test_the_scores_on_real_admissions(shared):
    error, covered = nowcast_scores(pd.concat(map(nowcasts, ADMISSIONS)))
    assert error <= 0.85 and 0.85 <= covered <= 0.95


def test_mers_was_not_seen_to_fall_while_its_reports_were_late(shared):
    options = "--kind line-list --date-column onset --area-column country --as-of 2015-06-05 --release-column"
    source = ("--source", shared / "formats/mers-line-list.csv", "--area", "South Korea")
    status = table("status", *source, *options.split(), "reported").iloc[0]
    assert status["phase"] != "controlled" and status["growth_pct"] > 0
    assert status["nowcast"] > status["count"]
