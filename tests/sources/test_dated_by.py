"""Which day of its week a date is."""

from datetime import date

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import InputError, load
from phasewatch.sources.frames import from_pandas
from tests.sources.remedies import assert_remedies_work
from tests.sources.test_meanings import CASES, DAYS, csv, read, said
from tests.support import cli

SUNDAYS = pd.date_range("2024-01-07", periods=30, freq="7D")
MONDAYS = SUNDAYS + pd.Timedelta(days=1)


@pytest.mark.parametrize(
    "heading", ["Week Starting", "week_start", "WeekBeginning", "Week commencing", "W/C"]
)
def test_a_heading_says_that_a_date_begins_its_week(heading):
    series = read(csv({heading: SUNDAYS, "cases": CASES}))
    assert list(series.dates) == list(series.starts) == list(SUNDAYS)
    assert "first day of its week, as the heading says. To take it for the last day" in series.origin.account
    assert from_pandas(pd.Series(CASES, SUNDAYS.rename(heading)), "new").calendar == series.calendar


@pytest.mark.parametrize("heading", ["Week ending", "weekendingdate", "EndDate", "target_end_date", "w/e"])
def test_a_heading_says_that_even_a_monday_ends_its_week(heading):
    assert list(read(csv({heading: MONDAYS, "cases": CASES})).ends) == list(MONDAYS)


@pytest.mark.parametrize("heading", ["date", "calendar week", "attendance date", "start to end"])
def test_otherwise_only_a_monday_begins_its_week(heading):
    for dates, day in ((MONDAYS, "start"), (SUNDAYS, "end")):
        text = csv({heading: dates, "cases": CASES})
        assert read(text).calendar.dated_by == day and not said(read(text))
        assert assert_remedies_work(text.encode()) == 1


def test_weeks_from_pandas_may_end_on_a_monday():
    assert list(from_pandas(pd.Series(CASES, MONDAYS.to_period("W-MON")), "new").ends) == list(MONDAYS)


@pytest.mark.slow
@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.dates(date(2000, 1, 1), date(2020, 1, 1)))
def test_the_option_gives_the_same_weeks_from_either_day(first):
    starts = pd.date_range(first, periods=30, freq="7D")
    by_start = load(pd.Series(CASES, starts.rename("week ending")), dated_by="start")
    by_end = load(pd.Series(CASES, starts + pd.Timedelta(days=6)), dated_by="end")
    assert list(by_start.dates) == list(by_start.starts) == list(by_end.starts) == list(starts)
    assert list(by_start.ends) == list(by_end.ends) == list(by_end.dates)


@pytest.mark.parametrize(
    "dates", [DAYS, SUNDAYS.strftime("%G-W%V"), pd.period_range("2020-01", periods=30, freq="M")]
)
def test_the_option_is_for_the_dates_of_weeks_alone(dates):
    series = read(csv({"start": dates, "cases": CASES}), dated_by="start")
    assert "'dated-by' does not apply" in said(series) and list(series.ends) == list(series.dates)


def test_the_command_line_takes_the_option(saved):
    source = saved(csv({"date": SUNDAYS, "cases": CASES}))
    assert "is the first day of its week" in cli("daily", "--source", source, "--dated-by", "start").stderr
    with pytest.raises(InputError, match="not for this source"):
        load("demo", dated_by="start")
