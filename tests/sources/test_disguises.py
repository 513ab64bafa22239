"""Values and names that are not what they seem."""

import numpy as np
import pandas as pd
import pytest

from phasewatch import InputError, detect
from phasewatch.core.selection import Selection
from phasewatch.sources.tables.source import TableSource

DAYS = pd.date_range("2024-03-04", periods=140)
WEEKS = pd.date_range("2024-03-02", periods=30, freq="7D")


def read(frame, **options):
    text = frame if isinstance(frame, str) else pd.DataFrame(frame).to_csv(index=False)
    return TableSource(text.encode(), "test").series(Selection(**options))


def cautions(series):
    return " ".join(series.origin.cautions)


@pytest.mark.parametrize(
    ("heading", "logarithm"), [("log10_copies", np.log10), ("ln(load)", np.log), ("Log 10 conc", np.log10)]
)
def test_logarithms_are_converted(heading, logarithm):
    loads = 5000 * 1.2 ** np.arange(30)
    series = read({"date": WEEKS, heading: logarithm(loads)})
    assert series.counts[:, 0] == pytest.approx(loads)
    assert "converted from logarithms" in series.indicator.title and not series.measure.dips_on_holidays


def test_a_log_of_counts_is_no_logarithm():
    assert read({"date": WEEKS, "log_entries": 500 + 7 * (np.arange(30) % 4)}).counts[0, 0] == 500


@pytest.mark.parametrize("heading", ["cases", "cases_7_day", "7T_Faelle"])
def test_rolling_sums_of_a_steady_series_give_few_phases(heading):
    daily = np.random.default_rng(3).negative_binomial(20, 20 / 120, (len(DAYS) + 6, 12))
    sums = pd.DataFrame(daily).rolling(7).sum()[6:].set_axis(DAYS).add_prefix("Town ")
    rows = sums.stack().rename_axis(["date", "area"]).rename(heading).reset_index()
    series = read(rows)
    assert "rolling 7-day" in cautions(series)
    rises = [
        (detect(one, detector="bllr").phases["phase"] == "growing").sum()
        for one in (series, read(rows, kind="new"))
    ]
    assert rises[0] <= 6 and rises[0] < rises[1] / 3


@pytest.mark.parametrize("seed", range(10))
def test_daily_counts_are_not_taken_for_rolling_sums(seed):
    rng = np.random.default_rng(seed)
    pattern = np.resize(rng.uniform(0.5, 1.5, seed + 2), len(DAYS))
    assert read({"date": DAYS, "cases": rng.poisson(300 * pattern)}).indicator.measure.window_days == 1


@pytest.mark.parametrize(
    ("step", "labels", "is_named"), [(4, "AB", True), (1, "AB", False), (4, "01", False)]
)
def test_a_step_where_a_label_changes_is_named(step, labels, is_named):
    later = np.arange(30) >= 20
    values = np.random.default_rng(1).lognormal(8, 0.1, 30) * np.where(later, step, 1)
    series = read({"date": WEEKS, "method": np.where(later, labels[1], labels[0]), "concentration": values})
    assert ("2024-07-20" in cautions(series) and "'A' to 'B'" in cautions(series)) == is_named
    assert bool(cautions(series)) == is_named


@pytest.mark.parametrize("column", ["delay_days", "report_date"])
def test_a_triangle_adds_up_to_its_totals(column):
    rows = [(day, delay, count) for day in DAYS[:40] for delay, count in enumerate((20, 9, 5, 2, 1))]
    frame = pd.DataFrame(rows, columns=["onset_date", "delay_days", "cases"])
    frame["report_date"] = frame["onset_date"] + pd.to_timedelta(frame["delay_days"], "D")
    series = read(frame.loc[frame["report_date"] <= DAYS[39], ["onset_date", column, "cases"]])
    assert series.counts[-6:, 0].tolist() == [37, 37, 36, 34, 29, 20]
    assert detect(series).status["nowcast"].item() == pytest.approx(37, abs=1)


def test_an_empty_column_of_values_is_asked_about():
    with pytest.raises(InputError, match="'new_cases', is empty"):
        read({"date": np.repeat(DAYS, 2), "area": ["North", "South"] * 140, "new_cases": np.nan})


def test_a_discontinued_column_is_passed_over():
    old = np.where(np.arange(30) < 10, 50.0, np.nan)
    series = read({"date": WEEKS, "cases": old, "incidence": 3.5 + np.arange(30) % 3})
    assert series.indicator.name == "incidence" and "'cases' stops" in cautions(series)


def test_a_respelled_name_is_one_area_and_two_towns_stay_two():
    names = ["Saint-Marc"] * 15 + ["Saint Marc"] * 15 + ["Münster"] * 30 + ["Munster"] * 30
    series = read({"date": np.tile(WEEKS, 3), "area": names, "cases": 20 + np.arange(90) % 7})
    assert set(series.areas) == {"Saint-Marc", "Münster", "Munster"}


@pytest.mark.parametrize(
    ("names", "heading", "numbers"),
    [("name", "county_fips", [17031, 17097]), ("age", "population", [11200431, 18704118])],
)
def test_numbers_that_restate_a_name_are_no_areas(names, heading, numbers):
    labels = ["Cook", "Lake"] if names == "name" else ["0-14", "80+"]
    rows = {
        "date": np.repeat(WEEKS, 2),
        names: labels * 30,
        heading: numbers * 30,
        "cases": np.arange(60) % 9,
    }
    assert list(read(rows).areas) == labels


def test_subtypes_of_one_place_are_measures_and_all_of_them_come_first():
    rng = np.random.default_rng(1)
    counts = {name: rng.poisson(60, 30) for name in ("AH1", "AH3", "INF_A", "ALL_INF")}
    series = read({"country": "Wales", "region type": "X", "date": WEEKS, **counts})
    assert (series.areas, series.indicator.name) == (("Wales",), "ALL_INF")


def test_headings_that_look_like_places_do_not_outrank_plain_new_cases():
    headings = [
        "new_cases",
        *(f"{what}_{how}" for what in ("total_tests", "tests") for how in ("pcr", "rapid")),
    ]
    counts = {name: 40 + np.arange(30) % (place + 3) for place, name in enumerate(headings)}
    assert read({"date": WEEKS, **counts}).indicator.name == "new_cases"


def test_week_0_is_the_rest_of_the_week_before():
    weeks = [(2021, 50, 70), (2021, 51, 80), (2021, 52, 60), (2022, 0, 15), (2022, 1, 65), (2022, 2, 75)]
    series = read(pd.DataFrame(weeks, columns=["year", "week", "cases"]), weeks="mmwr")
    assert series.to_frame().loc["2022-01-01"].item() == 75


def test_one_onset_a_month_past_the_rest_does_not_stretch_a_line_list():
    onsets = [*np.repeat(DAYS[:40], 3), DAYS[70]]
    series = read({"case_id": range(121), "onset_date": onsets}, kind="line-list")
    assert series.dates[-1] == DAYS[39] and "2024-05-13" in cautions(series)
