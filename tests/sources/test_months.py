"""Monthly tables, however they are written, and the periods that are refused."""

import io
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import InputError, load
from phasewatch.core.calendar import Calendar, Period
from phasewatch.core.questions import OpenQuestion
from phasewatch.core.selection import Selection
from phasewatch.sources.frames import from_pandas
from phasewatch.sources.history.file import HistoryFile
from phasewatch.sources.history.releases import keep_release
from phasewatch.sources.tables.source import TableSource
from tests.sources.remedies import assert_remedies_work
from tests.sources.test_meanings import CASES, OTHER, assert_holds, csv, read, replaced, said

FIRSTS = pd.date_range("2021-01-01", periods=30, freq="MS")
LASTS = FIRSTS + pd.offsets.MonthEnd()
BY_START, BY_END = Calendar(Period.MONTH, "start"), Calendar(Period.MONTH, "end")
AS_MONTHS = ("%b-%y", "%B %Y", "%Y-%m", "%m/%Y", "%m.%Y", "%YM%m", "%Y%m", "%Y %b", "%Y年%m月")


def assert_monthly(series, dates, **columns):
    assert series.calendar == (BY_START if dates[0].day == 1 else BY_END)
    assert list(series.dates) == list(dates)
    assert_holds(series, **columns)


@pytest.mark.parametrize(
    "dates",
    [
        *({"period": FIRSTS.strftime(form)} for form in AS_MONTHS),
        {"date": LASTS},
        {"date": (LASTS - pd.Timestamp("1899-12-30")).days},
        {"year": FIRSTS.year, "month": FIRSTS.month},
        {"Month": FIRSTS.month_name(), "Year": FIRSTS.year},
        {"year": FIRSTS.year, "month": FIRSTS.month, "exported": "2024-01-05"},
    ],
)
def test_months_are_dated_by_their_last_day(dates):
    series = read(csv({**dates, "cases": CASES}))
    assert_monthly(series, LASTS, all=CASES)
    assert "monthly dates" in series.origin.account and "--weeks" not in series.origin.account
    assert not said(series)


@pytest.mark.parametrize(
    "dates",
    [
        FIRSTS,
        FIRSTS.strftime("%d/%m/%Y"),
        FIRSTS.strftime("%m/%d/%Y"),
        FIRSTS + pd.Timedelta(days=14),
        pd.date_range("2021-01-01", periods=30, freq="WOM-1MON"),
    ],
)
def test_any_other_day_stands_for_the_first(dates):
    assert_monthly(read(csv({"date": dates, "cases": CASES})), FIRSTS, all=CASES)


@pytest.mark.parametrize("form", ["%b-%y", "%B %Y", "%Y-%m"])
def test_months_and_areas_across(form):
    frame = pd.DataFrame({"North": CASES, "South": OTHER}, FIRSTS.strftime(form))
    for text in (frame.to_csv(index_label="month"), frame.T.to_csv(index_label="district")):
        assert_monthly(read(f"Tuberculosis\nJune 2023\n\n{text}"), LASTS, North=CASES, South=OTHER)


def test_months_without_a_header_keep_their_first_row():
    text = csv({"month": FIRSTS.strftime("%b %Y"), "cases": CASES}).partition("\n")[2]
    assert_monthly(read(text), LASTS, all=CASES)


@pytest.mark.parametrize(
    ("index", "dates"), [(FIRSTS, FIRSTS), (LASTS, LASTS), (FIRSTS.to_period("M"), LASTS)]
)
def test_months_from_pandas(index, dates):
    cases = pd.Series(CASES, index)
    for series in (load(cases), from_pandas(cases, "new")):
        assert_monthly(series, dates, all=CASES)


@pytest.mark.slow
@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.dates(date(1975, 1, 1), date(2015, 1, 1)),
    st.sets(st.integers(6, 40)),
    st.sampled_from(AS_MONTHS),
    st.randoms(),
)
def test_each_value_lands_in_its_month_whatever_the_order_and_the_gaps(first, absent, form, random):
    months = pd.period_range(first, periods=48, freq="M")
    rows = [row for row in range(48) if row not in absent]
    random.shuffle(rows)
    values = 100 + np.arange(48) * 37 % 11
    series = read(csv({"month": months[rows].to_timestamp().strftime(form), "new cases": values[rows]}))
    assert series.dates.to_period("M").equals(months)
    assert_holds(series, all=np.where(np.isin(range(48), rows), values, np.nan))


@pytest.mark.parametrize(
    ("heading", "last", "options"), [("week", 12, {}), ("period", 13, {}), ("period", 12, {"weeks": "iso"})]
)
def test_a_year_and_a_number_are_weeks_only_if_something_says_so(heading, last, options):
    text = csv({heading: [f"2024-{number:02}" for number in range(1, last + 1)], "cases": CASES[:last]})
    assert read(text, **options).calendar.is_weekly


def test_a_thirteenth_month_is_a_slip():
    series = read(csv({"month": replaced(FIRSTS.strftime("%Y-%m"), 9, "2021-13"), "cases": CASES}))
    assert series.calendar == BY_END and "no readable date: '2021-13'" in said(series)


def test_a_missing_month_does_not_make_the_last_one_look_mistyped():
    series = read(csv({"date": FIRSTS[:20].delete(7), "cases": np.delete(CASES[:20], 7)}))
    assert_monthly(series, FIRSTS[:20], all=replaced(CASES[:20], 7, np.nan))


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_firsts_of_one_year_are_months_as_surely_as_the_file_shows(form):
    def firsts(heading, months):
        return csv({heading: FIRSTS[:months].strftime(form), "cases": CASES[:months]})

    headed, whole = read(firsts("Month", 9)), read(firsts("date", 12))
    assert headed.calendar == whole.calendar == BY_START
    assert not said(headed) and "twelve days, use --date-order" in said(whole)
    with pytest.raises(OpenQuestion, match="They are monthly if you put the"):
        read(firsts("date", 9))
    assert [assert_remedies_work(firsts("date", months).encode()) for months in (9, 12)] == [2, 1]


def test_a_column_of_months_does_not_replace_finer_dates():
    weeks = pd.date_range("2024-01-07", periods=30, freq="7D")
    numbered = {"year": 2024, "week": range(1, 31)}
    for dates in ({"date": weeks}, numbered, {"date": (weeks - pd.Timestamp("1899-12-30")).days}):
        series = read(csv({"month": weeks.strftime("%b %Y"), **dates, "cases": CASES}))
        assert list(series.dates) == list(weeks) and not said(series)


@pytest.mark.parametrize("months", [FIRSTS, FIRSTS.strftime("%Y-%m"), FIRSTS.strftime("%b %Y")])
def test_a_workbook_opens_on_its_weeks_and_otherwise_on_its_months(months):
    def opened(**sheets):
        with pd.ExcelWriter(book := io.BytesIO()) as writer:
            for name, dates in sheets.items():
                pd.DataFrame({"date": dates, "cases": CASES}).to_excel(writer, sheet_name=name, index=False)
        return TableSource(book.getvalue(), "book").series(Selection()).calendar

    assert opened(Months=months, Weeks=pd.date_range("2024-01-06", periods=30, freq="7D")).is_weekly
    assert opened(Notes=["see below"] * 30, Months=months).is_monthly


def test_a_total_for_the_year_so_far():
    totals = pd.Series(CASES).groupby(FIRSTS.year).cumsum()
    series = read(csv({"month": FIRSTS.strftime("%Y-%m"), "cumulative cases": totals}))
    assert_holds(series, all=replaced(CASES, 0, np.nan))


def test_cases_dated_by_their_month():
    cases = replaced(CASES // 10, 4, 0)
    series = read(csv({"onset month": FIRSTS.strftime("%Y-%m").repeat(cases), "outcome": "well"}))
    assert_monthly(series, LASTS, all=cases)


@pytest.mark.parametrize("column", ["published", "report month", "delay"])
def test_releases_of_months(column):
    rows = [(month, delay) for month in range(30) for delay in range(3) if month + delay < 30]
    month, delay = np.transpose(rows)
    released = LASTS[month + delay]
    marks = {"published": released, "report month": released.strftime("%b %Y"), "delay": delay}
    text = csv(
        {"month": FIRSTS[month].strftime("%Y-%m"), column: marks[column], "cases": CASES[month] + delay}
    )
    series = read(text)
    assert list(series.releases.days) == list(LASTS)
    assert_monthly(series.until(LASTS[9].date()), LASTS[:10], all=CASES[:10] + np.array([2] * 8 + [1, 0]))


def test_a_history_follows_months_from_their_firsts_to_their_last_days(tmp_path):
    file, history = tmp_path / "months.csv", tmp_path / "history.sqlite"
    for dates, cases in ((FIRSTS[:29], replaced(CASES[:29], 28, 7)), (LASTS, CASES)):
        file.write_text(csv({"date": dates, "cases": cases}))
        with HistoryFile(str(history)).writing() as database:
            seen = LASTS[len(cases) - 1].date() + pd.Timedelta(days=5)
            keep_release(database, load(file), Selection(source=str(file)), seen)
    earlier = load(file, history=history, as_of="2023-06-20")
    assert_monthly(earlier, LASTS[:29], all=replaced(CASES[:29], 28, 7))


def test_a_note_and_a_companion_stay_with_their_month():
    notes = replaced([""] * 30, 3, "Strike")
    text = csv({"date": FIRSTS + pd.Timedelta(days=24), "cases": CASES, "deaths": OTHER, "notes": notes})
    source, selection = TableSource(text.encode(), "table"), Selection()
    assert list(source.notes(selection)["date"]) == [FIRSTS[3]]
    assert_monthly(source.released(replace(selection, companion="deaths")).companion, FIRSTS, all=OTHER)


def test_only_a_month_that_has_not_begun_is_in_the_future():
    def ending(months_ahead):
        months = pd.period_range(end=pd.Period(date.today(), "M") + months_ahead, periods=30)
        return said(read(csv({"month": months, "cases": CASES})))

    assert not ending(-1) and "in the future" not in ending(0) and "in the future" in ending(1)
    assert ("has not ended" in ending(0)) != pd.Timestamp(date.today()).is_month_end


def every(step):
    return {"date": pd.date_range("1990-01-01", periods=30, freq=step)}


@pytest.mark.parametrize(
    ("dates", "name"),
    [
        (every("14D"), "fortnights"),
        ({"id": [f"FN{number % 26 + 1:02}/{2024 + number // 26}" for number in range(30)]}, "fortnights"),
        (
            {"fortnight": [f"{2024 + number // 26}-{number % 26 + 1:02}" for number in range(30)]},
            "fortnights",
        ),
        ({"year": 2024, "fortnight": range(1, 31)}, "fortnights"),
        (every("28D"), "four weeks"),
        (every("2MS"), "days apart"),
        (every("QS"), "quarters"),
        ({"period": pd.period_range("2015", periods=30, freq="Q")}, "quarters"),
        (every("YE"), "years"),
        ({"year": range(1990, 2020)}, "years"),
        ({"month": FIRSTS.month_name()}, "without their year"),
        ({"date": replaced(FIRSTS, 9, pd.Timestamp("2021-09-20"))}, "2021-09-20 are in one month"),
    ],
)
def test_other_periods_are_refused_by_name(dates, name):
    with pytest.raises(InputError, match=name):
        read(csv({**dates, "cases": CASES}))


def test_months_across_need_their_year():
    with pytest.raises(InputError, match="without their year"):
        read(",district,jan,feb,mar,apr\n1,Kandy,5,6,7,8\n2,Galle,9,3,4,7\n")


def test_days_without_a_year_are_not_months():
    with pytest.raises(InputError, match="No column holds dates with a year"):
        read(csv({"day": pd.date_range("2024-01-15", periods=30).strftime("%b-%d"), "cases": CASES}))
