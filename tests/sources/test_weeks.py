"""Weeks in seasons, in intervals and without a year, and dates that are not the series'."""

import numpy as np
import pandas as pd
import pytest
from epiweeks import Week
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import InputError
from phasewatch.core.questions import OpenQuestion
from tests.sources.remedies import assert_remedies_work
from tests.sources.test_meanings import CASES, OTHER, WEEKS, assert_holds, csv, read, said

COUNTS = np.random.default_rng(1).poisson(80, 104)


def in_seasons(start, length=104):
    weeks = [Week(2022, start, "iso") + step for step in range(length)]
    years = [week.year - (week.week < start) for week in weeks]
    seasons = [f"{year}/{year - 1999}" for year in years]
    frame = pd.DataFrame({"Stagione": seasons, "Sett.": [one.week for one in weeks], "casi": COUNTS[:length]})
    return frame, pd.to_datetime([week.enddate() for week in weeks])


def assert_dated(series, dates, counts):
    assert list(series.dates) == list(dates)
    assert_holds(series, all=counts)


@pytest.mark.slow
@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(14, 45), st.integers(53, 104), st.sampled_from([1, -1]))
def test_the_rows_order_shows_where_a_season_starts(start, length, direction):
    frame, dates = in_seasons(start, length)
    assert_dated(series := read(csv(frame[::direction])), dates, COUNTS[:length])
    assert not said(series)


def test_seasons_sorted_by_week_number_are_asked_about():
    frame, dates = in_seasons(40)
    text = csv(frame.sort_values(["Stagione", "Sett."]))
    assert "--season-start 40" in said(read(text))
    assert_dated(read(text, season_start=40), dates, COUNTS)


def test_a_season_may_be_named_by_its_first_year():
    frame, dates = in_seasons(40)
    text = csv(frame.assign(Stagione=frame["Stagione"].str[:4]))
    assert_dated(series := read(text), dates, COUNTS)
    assert "--season-start 1" in said(series)


@pytest.mark.parametrize("form", ["{:02}", "KW {}", "W{:02}"])
def test_weeks_without_a_year_begin_in_the_year_given(form):
    frame, dates = in_seasons(40, 30)
    text = csv({"Uge": frame["Sett."].map(form.format), "tilfælde": CASES})
    with pytest.raises(OpenQuestion, match="--year"):
        read(text)
    assert_dated(read(text, year=2022), dates, CASES)


def test_seasons_or_weeks_may_head_the_columns():
    frame, dates = in_seasons(40)
    frame["Sett."] = "KW " + frame["Sett."].astype(str)
    wide = frame.pivot_table("casi", "Sett.", "Stagione", "sum", sort=False)
    for one in (wide, wide.T):
        assert_dated(read(one.to_csv()), dates, COUNTS)


@pytest.mark.parametrize("years", [["2022", "2023"], ["2022/23", "2023/24"]])
def test_months_may_head_the_columns(years):
    ends = pd.date_range("2022-04-30" if "/" in years[0] else "2022-01-31", periods=24, freq="ME")
    wide = pd.DataFrame(COUNTS[:24].reshape(2, 12), pd.Index(years, name="Jahr"), ends[:12].strftime("%b"))
    assert_dated(read(wide.assign(Summe=wide.sum(axis=1)).to_csv()), ends, COUNTS[:24])


@pytest.mark.parametrize(
    "form", ["{:%F}/{:%F}", "{:%F}--{:%F}", "{:%d.%m.}-{:%d.%m.%Y}", "{:%d/%m/%Y}–{:%d/%m/%Y}"]
)
@pytest.mark.parametrize("shift", [0, 2])
def test_an_interval_is_dated_by_its_end(form, shift):
    ends = WEEKS + pd.Timedelta(days=shift)
    series = read(csv({"p": [form.format(end - pd.Timedelta(days=6), end) for end in ends], "cases": CASES}))
    assert_dated(series, ends, CASES)
    assert list(series.ends) == list(ends)


@pytest.mark.parametrize(
    ("day", "end"), [("Sun", "2026-01-10"), ("Wed", "2026-01-06"), ("Sat", "2026-01-09")]
)
def test_a_week_may_name_the_day_that_it_begins_on(day, end):
    series = read(csv({"p": [f"2026{day}W{week}" for week in range(1, 31)], "cases": CASES}))
    assert_dated(series, pd.date_range(end, periods=30, freq="7D"), CASES)


def test_a_week_53_that_no_calendar_has_joins_week_52():
    weeks = {"year": [2017] * 4 + [2018] * 2, "week": [50, 51, 52, 53, 1, 2]}
    series = read(csv({**weeks, "cases": [9, 7, 8, 3, 6, 9]}))
    assert_holds(series, all=[9, 7, 11, 6, 9])
    assert "no week 53 in '2017'" in said(series)


@pytest.mark.parametrize(("week", "month"), [("%F", "%F"), ("%G-W%V", "%Y-%m")])
def test_mixed_periods_are_asked_about(week, month):
    months = pd.date_range("2021-01-31", periods=30, freq="ME")
    text = csv(
        {"Zeit": WEEKS.strftime(week), "Takt": "W", "Fälle": CASES},
        {"Zeit": months.strftime(month), "Takt": "M", "Fälle": OTHER},
    )
    with pytest.raises(OpenQuestion, match=r"mixes weeks and months.*Takt=W"):
        read(text)
    assert_holds(read(text, where=("Takt=W",)), all=CASES)
    assert_dated(read(text, where=("Takt=M",)), months, OTHER)
    assert assert_remedies_work(text.encode()) == 2


def test_an_error_about_dates_shows_how_to_join_columns():
    with pytest.raises(InputError, match='--date-column "year \\+ week"'):
        read(csv({"a": OTHER + 60, "b": CASES + 60}))


@pytest.mark.parametrize(("years", "form"), [(80, "%F"), (80, "%d.%m.%y"), (6, "%F")])
def test_dates_of_birth_are_known_by_their_scatter(years, form):
    random = np.random.default_rng(2)
    reported = pd.Timestamp("2024-03-01") + pd.to_timedelta(random.integers(0, 40, 300), "D")
    born = reported - pd.to_timedelta(random.integers(0, 365 * years, 300), "D")
    series = read(csv({"nato il": born.strftime(form), "segnalato": reported.strftime(form)}))
    assert_holds(series, all=reported.value_counts().sort_index())
