"""The dates are the paper's (section VII); the daily values come from an independent calculation."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch import InputError, detect
from tests.support import cli, dated, table, wave

PAPER_PERIOD = ("--as-of", "2020-11-15")


@pytest.mark.parametrize(
    ("smoothing", "detector", "first", "last", "again", "known_on"),
    [
        ("centred", "bllr", "2020-04-15", "2020-07-18", "2020-07-19", "2020-04-18"),
        ("centred", "lms", "2020-05-04", "2020-07-24", "2020-07-25", "2020-05-07"),
        ("trailing", "bllr", "2020-04-18", "2020-07-21", "2020-07-22", "2020-04-18"),
        ("trailing", "lms", "2020-05-06", "2020-07-27", "2020-07-28", "2020-05-06"),
    ],
)
def test_the_papers_dates(dpc, smoothing, detector, first, last, again, known_on):
    phases = table("phases", "--source", dpc, *PAPER_PERIOD, "--smoothing", smoothing, "--detector", detector)
    assert phases["phase"].tolist() == ["growing", "controlled", "growing"]
    assert phases.loc[1, ["start", "end", "known_on"]].tolist() == [first, last, known_on]
    assert phases.loc[2, "start"] == again
    assert pd.isna(phases.loc[2, "end"])


def test_the_daily_values(dpc):
    daily = table("daily", "--source", dpc, *PAPER_PERIOD).set_index("date")
    for day, (smoothed, *rest) in {
        "2020-02-25": (176.000, 1.09657, 3.59814, 3.59814, 0.17991),
        "2020-04-14": (3551.000, 0.98191, -0.12628, 0.00125, 1.69629),
        "2020-07-19": (218.857, 1.08422, 2.73637, 0.85846, -0.07980),
        "2020-11-15": (37528.500, 1.02495, 0.24014, 5.00000, 1.21873),
    }.items():
        assert daily.loc[day, "smoothed"] == pytest.approx(smoothed, abs=5e-4)
        assert daily.loc[day, ["growth_rate", "llr", "bllr", "lms"]].tolist() == pytest.approx(rest, abs=5e-6)


def test_sigma_auto(dpc):
    document = json.loads(
        cli("phases", "--source", dpc, *PAPER_PERIOD, "--sigma", "auto", "--format", "json").stdout
    )
    assert document["rule"]["sigma"]["Italia"] == pytest.approx(0.0362, abs=5e-5)


@pytest.mark.slow
@given(st.lists(st.integers(-20, 500), min_size=8, max_size=60), st.sampled_from(["centred", "trailing"]))
def test_evidence_matches_pandas(counts, smoothing):
    series = dated(counts)
    mean = series.rolling(7, center=True, min_periods=1) if smoothing == "centred" else series.rolling(7)
    mean = mean.apply(np.mean, raw=True)
    x = (mean / mean.shift()).where((mean > 0) & (mean.shift() > 0))
    expected = (np.sign(x - 1) * (x - 1) ** 2 / (2 * 0.036**2)).fillna(0)
    daily = detect(series, method="paper", smoothing=smoothing).daily
    assert daily["llr"].to_numpy() == pytest.approx(expected.to_numpy())
    assert daily["note"].str.contains("no evidence").tolist() == x.isna().tolist()


def test_a_change_is_provisional_until_three_more_days_are_in():
    series = dated(wave())
    change = detect(series, method="paper").phases.iloc[1]
    assert change["known_on"] == change["start"] + pd.Timedelta(days=3)
    early = detect(series[: change["start"] + pd.Timedelta(days=2)], method="paper").phases.iloc[1]
    assert early["provisional"]
    assert pd.isna(early["known_on"])


def test_onset_is_the_last_day_on_the_opposite_barrier():
    result = detect(dated(wave()), method="paper")
    assert result.phases.loc[1, "onset"] == result.daily.query("bllr == 5")["date"].max()


def test_separate_barriers_and_the_midpoint():
    daily = detect(dated(wave()), method="paper", lower=1, upper=7, threshold="midpoint").daily[1:]
    assert (daily["bllr"].min(), daily["bllr"].max()) == (-1, 7)
    assert ((daily["phase"] == "growing") == (daily["bllr"] > 3)).all()


@pytest.mark.parametrize(
    ("totals", "note"),
    [
        ({30: 5}, "glitch"),
        ({30: 9000}, "glitch"),
        ({30: 0, 31: 0}, "glitch"),
        ({30: np.nan, 31: np.nan}, "covers several periods"),
    ],
)
def test_a_faulty_total_leaves_a_steady_series_steady(totals, note):
    series = dated(1000 + 50 * np.arange(60))
    for row, total in totals.items():
        series.iloc[row] = total
    daily = detect(series, method="paper", kind="cumulative").daily
    assert note in daily.loc[30, "note"]
    assert daily["llr"].abs().max() < 1e-9


@pytest.mark.parametrize(("shift", "note"), [(-400, "negative correction"), (9000, "recount")])
def test_a_lasting_recount_is_left_out(shift, note):
    daily = detect(
        dated(1000 + 50 * np.arange(60) + shift * (np.arange(60) >= 30)), method="paper", kind="cumulative"
    ).daily
    assert daily.loc[30, "count"] == 50 + shift
    assert note in daily.loc[30, "note"]
    assert daily["llr"].abs().max() < 1e-9


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sigma": 0}, "sigma must be a number"),
        ({"mu": float("nan")}, "mu must be a number"),
        ({"lower": 0, "upper": 0}, "cannot both be 0"),
        ({"threshold": 5}, "between the barriers"),
        ({"smoothing": "centered"}, "Did you mean 'centred'"),
    ],
)
def test_impossible_settings(settings, message):
    with pytest.raises(InputError, match=message):
        detect(dated(wave()), **settings)
