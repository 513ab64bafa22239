"""Activity against past seasons."""

import math
import statistics
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import detect, load
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.run import run_method
from phasewatch.analysis.seasons import epidemic_weeks, thresholds
from phasewatch.core.measure import TEST_POSITIVITY
from phasewatch.core.releases import Releases
from phasewatch.core.settings import Settings
from phasewatch.methods.periods import periods_of
from phasewatch.output.figures.season_lines import season_lines
from phasewatch.output.wording.sentences import answer
from phasewatch.sources.frames import from_pandas
from tests.support import dated
from tests.support.thresholds import gaps_to_reference

LIMITS = ["threshold_epidemic", "threshold_medium", "threshold_high", "threshold_very_high"]
FEW_EPIDEMICS = "fewer than two past seasons have both an epidemic and enough data"
NO_PEAK = "past years show no single, clear seasonal peak"


def winters(end, start="2019-07-06", freq="7D", peak_day=20, seed=1):
    days, rng = pd.date_range(start, end, freq=freq), np.random.default_rng(seed)
    since = (days - pd.Timestamp("2019-01-01")).days.to_numpy() - peak_day + 183
    heights = np.resize([900, 1200, 700, 1000], 12)[(since // 365.25).astype(int)]
    weekly = 20 + heights * np.exp(-(((since % 365.25 - 183) / 30) ** 2) / 2)
    return pd.Series(rng.poisson(weekly if freq == "7D" else weekly / 7), days, dtype=float)


def status(values, **options):
    return detect(values, **options).status.iloc[0]


def said(values):
    series = from_pandas(values, "new") if isinstance(values, pd.Series) else values
    run = run_method(series, Settings())
    return " ".join(answer(run, assess(run)[0], series.ends[-1].date()).details)


def positivity(values, tests):
    series = from_pandas(values, "level")
    indicator = replace(series.indicator, measure=TEST_POSITIVITY)
    return replace(series, indicator=indicator, tests=np.array(tests, float)[:, None])


def first_reported_by_half(frame):
    """A weekly release gives half of the newest week, and the whole of the weeks before."""
    series, grids = from_pandas(frame, "new"), []
    for row in range(len(frame) - 20, len(frame)):
        grid = series.counts.copy()
        grid[row], grid[row + 1 :] = grid[row] // 2, np.nan
        grids.append(grid)
    return replace(series, counts=grids[-1], releases=Releases.of(series.dates[-20:], grids))


def test_a_hand_worked_example():
    # Each season totals 1,000, so a week joins its epidemic if it adds 28 or more.
    first, second = np.array([10, 20, 100, 500, 300, 50, 20.0]), np.array([5, 15, 25, 200, 600, 150, 5.0])
    assert (epidemic_weeks(first), epidemic_weeks(second)) == (slice(2, 6), slice(3, 6))
    logs = [math.log(value) for value in (100, 500, 300, 50, 200, 600, 150)]
    intensities = [
        math.exp(statistics.mean(logs) + z * statistics.stdev(logs)) for z in (-0.2533, 1.2816, 1.96)
    ]
    # The weeks before them are 10, 20, 5, 15 and 25, with a mean of 15 and a variance of 62.5.
    assert thresholds([first, second]) == pytest.approx([15 + 1.645 * 62.5**0.5, *intensities], rel=1e-3)


def test_the_thresholds_match_the_reference(shared, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    gaps, _ = gaps_to_reference()
    assert (gaps.pop("epidemic") <= 0.05).mean() >= 2 / 3
    assert (gaps <= 0.07).all(axis=None)


def test_the_crossing_and_the_peak_so_far():
    values = winters("2024-03-02")
    now, season = status(values), values["2023-08-01":]
    assert (now["season_peak"], now["season_peak_date"]) == (season.max(), season.idxmax())
    assert now["threshold_crossed"] == season[season > now["threshold_epidemic"]].index[0]


@pytest.mark.slow
def test_the_thresholds_come_from_past_seasons_only():
    usual = winters("2024-01-20")
    severe = usual.mask(usual.index > "2023-12-01", usual * 5)
    assert status(severe)[LIMITS].tolist() == pytest.approx(status(usual)[LIMITS].tolist(), rel=0.01)
    assert status(severe)["activity"] == "very-high" != status(usual)["activity"]


@pytest.mark.slow
@settings(max_examples=25)
@given(st.sampled_from(["7D", "D"]), st.integers(0, 364), st.integers(690, 1500), st.integers(0, 20))
def test_daily_gives_what_status_said_on_that_date(freq, peak_day, days, silent_days):
    values = winters("2023-10-01", freq=freq, peak_day=peak_day)
    day = values.index.asof(values.index[0] + pd.Timedelta(days=days))
    values[(values.index > day - pd.Timedelta(days=silent_days)) & (values.index <= day)] = np.nan
    series = from_pandas(values, "new")
    listed = detect(series, method="paper").daily.set_index("date")["activity"]
    assert listed[day] == status(series, method="paper", as_of=day.date())["activity"]


def test_south_of_the_equator_a_season_is_a_calendar_year():
    values = winters("2023-07-15", start="2019-01-05", peak_day=196)
    now, seasons = status(values), season_lines(run_method(from_pandas(values, "new"), Settings()), 0)
    assert now["activity"] == "medium" and now["threshold_crossed"].month in (4, 5)
    assert seasons.start.month == 1 and list(seasons.lines) == ["2019", "2020", "2021", "2022", "2023"]


@pytest.mark.parametrize(
    ("values", "why"),
    [
        (winters("2021-01-16"), "the data cover fewer than two past seasons"),
        (dated(np.random.default_rng(0).poisson(300, 260), freq="7D"), NO_PEAK),
        (dated((300 + 280 * np.sin(np.arange(260) / 5)).round(), freq="7D"), NO_PEAK),
        (dated((300 + 280 * np.sin(np.arange(260) * np.pi / 13)).round(), freq="7D"), NO_PEAK),
        (dated((100 * 1.03 ** np.arange(260)).round() + 1e6, freq="7D"), FEW_EPIDEMICS),
        (dated(np.arange(3000, 400, -10), freq="7D"), FEW_EPIDEMICS),
        (dated(np.where(np.arange(260) // 8 == 10, 900, 5), freq="7D"), FEW_EPIDEMICS),
    ],
    ids=["one season", "level", "every seven months", "twice a year", "rising", "falling", "one outbreak"],
)
def test_without_seasons_it_gives_the_reason_and_a_rank(values, why):
    result = detect(values)
    assert result.status["activity_note"][0] == why
    assert f"No activity level can be given, because {why}." in said(values)
    assert (result.daily["activity"] == "").all() and result.status[LIMITS].isna().all(axis=None)
    assert result.status["past_rank"][0] == pytest.approx((values[:-1] < values.iloc[-1]).mean())


@pytest.mark.slow
def test_daily_data_are_judged_by_their_weeks():
    daily = winters("2024-01-19", freq="D")
    by_day, by_week = status(daily), status(daily.resample("W-FRI").sum())
    assert by_day[LIMITS].tolist() == pytest.approx(by_week[LIMITS].tolist(), rel=1e-3)
    assert by_day["activity"] == by_week["activity"] != ""


@pytest.mark.slow
def test_a_late_area_keeps_its_activity_for_as_long_as_its_call():
    values = winters("2024-01-20")
    frame = pd.DataFrame({"prompt": values, "late": values[:-1], "stopped": values[:-3]})
    now = detect(frame).status.set_index("area")
    assert now.loc["late", "activity"] == status(values[:-1])["activity"] != ""
    assert now.loc["late", "past_rank"] == status(values[:-1])["past_rank"]
    assert now.loc["stopped", ["phase", "activity"]].tolist() == ["no-data", ""]
    assert now["activity_note"].tolist() == ["", "", "no report has come for more than 14 days"]


def test_the_demos_seasons_are_named_by_their_winters():
    seasons = season_lines(run_method(load("demo", indicator="flu-admissions"), Settings()), 0)
    assert list(seasons.lines)[-2:] == ["2024/25", "2025/26"]


def test_an_area_that_joined_late_is_told_that_its_data_are_short():
    values = winters("2024-01-20")
    now = detect(pd.DataFrame({"old": values, "young": values["2023-03-01":]})).status
    assert now["activity_note"].tolist() == ["", "the data cover fewer than two past seasons"]


@pytest.mark.parametrize("baseline", [500, 2000, 5000])
def test_a_high_baseline_hides_no_season(baseline):
    values = winters("2024-08-31") + baseline
    levels = detect(values).daily.set_index("date")["activity"]
    assert (levels["2024-06-01":] == "baseline").all()
    assert levels["2024-01-20"] not in ("", "baseline")


@pytest.mark.slow
def test_the_newest_week_is_judged_by_its_nowcast():
    final = pd.DataFrame({name: winters("2024-01-06", seed=seed) for seed, name in enumerate("abc")})
    series = first_reported_by_half(final)
    result, as_reported = detect(series), status(replace(series, releases=None))
    now, in_the_end = result.status.iloc[0], status(final)
    assert now["activity"] == in_the_end["activity"] != as_reported["activity"]
    assert now["past_rank"] == pytest.approx(in_the_end["past_rank"], abs=0.02)
    assert now["season_peak"] == final["a"].iloc[-2]
    assert result.daily.groupby("area")["activity"].last().tolist() == result.status["activity"].tolist()
    assert status(series, area="a")[["activity", "past_rank"]].equals(now[["activity", "past_rank"]])
    assert f"Activity is {now['activity']}, allowing for late reports." in said(series)


def test_the_nowcast_can_cross_the_threshold_before_the_report_does():
    final = winters("2023-10-14")
    final.iloc[-1] = round(1.5 * status(final)["threshold_epidemic"])
    now = status(first_reported_by_half(final))
    assert now["count"] < now["threshold_epidemic"] and now["threshold_crossed"] == final.index[-1]


@pytest.mark.parametrize(("tests", "counts"), [(1, False), (9, False), (10, True), (np.nan, True)])
def test_a_handful_of_tests_sets_no_peak_and_crosses_no_threshold(tests, counts):
    values = winters("2023-09-30") / 25
    values["2023-09-02"] = 100
    now = status(positivity(values, np.where(values == 100, tests, 200)))
    assert (now["season_peak"] == 100) == pd.notna(now["threshold_crossed"]) == counts


@pytest.mark.slow
def test_a_handful_of_tests_gives_no_level_and_moves_no_threshold():
    values = winters("2023-09-02") / 25
    stray = values.index.isin(pd.to_datetime(["2021-09-04", "2023-09-02"]))
    series = positivity(values.mask(stray, 100), np.where(stray, 1, 200))
    now = status(series)
    assert now[LIMITS].tolist() == pytest.approx(status(values.mask(stray), kind="level")[LIMITS].tolist())
    assert now["activity"] == "" and np.isnan(now["past_rank"])
    assert (
        "100% of tests were positive in the week to 2 September 2023, "
        "from only 1 test. "
        "There are too few cases to tell growth from chance. "
    ) in said(series)
    assert "No activity level can be given, because the latest week had fewer than 10 tests." in said(series)


def test_a_week_of_daily_positivities_pools_its_tests():
    # One of 10 tests is positive on each of six days, and so is the only test of the seventh.
    weeks = periods_of(positivity(dated([10.0] * 6 + [100]), [10] * 6 + [1]))
    assert weeks.whole[-1, 0] == pytest.approx(100 * 7 / 61)


@pytest.mark.parametrize("latest", [0, 49, 51])
def test_thresholds_that_coincide_give_no_level(latest):
    # Every week of every epidemic is 50, and so are the thresholds of medium, high and very high.
    days = pd.date_range("2019-07-06", "2024-01-20", freq="7D")
    values = pd.Series(np.where(days.month <= 2, 50.0, 0), days)
    values.iloc[-1] = latest
    result = detect(values)
    now = result.status.iloc[0]
    assert now[LIMITS[1:]].tolist() == pytest.approx([50, 50, 50])
    assert (result.daily["activity"] == "").all() and pd.isna(now["threshold_crossed"])
    assert now["activity_note"] == "past seasons give thresholds that coincide"
    assert season_lines(run_method(from_pandas(values, "new"), Settings()), 0).thresholds == {}


@pytest.mark.parametrize(
    ("latest", "words"),
    [
        (200, "higher than all"),
        (100, "as high as any of the"),
        (75, "higher than 7 of the"),
        (25, "lower than 8 of the"),
        (10, "as low as any of the"),
        (5, "lower than all"),
    ],
)
def test_the_rank_claims_only_the_weeks_with_data(latest, words):
    gap = [np.nan] * 10
    values = dated([*gap, 10, 20, 30, 40, 50, *gap, 60, 70, 80, 90, 100, latest], "2024-01-06", freq="7D")
    series = from_pandas(pd.DataFrame({"patchy": values, "whole": values.fillna(1)}), "new")
    assert f"The latest week is {words} 10 earlier weeks with data since March 2024." in said(series)


def test_a_few_weeks_with_data_give_no_rank_in_words():
    assert "The latest week" not in said(dated([10, 20, *[np.nan] * 30, 30, 40, 50], freq="7D"))
