"""Where an absent row is zero, a few rows are read on the whole table's dates and areas."""

import numpy as np
import pandas as pd
import pytest

from phasewatch.core.selection import Selection
from phasewatch.sources.tables.source import TableSource

WEEKS = pd.date_range("2024-01-07", periods=30, freq="7D")
TOWNS = ("Au", "Berg", "Dorf")


def read(rows, columns, spelling="%Y-%m-%d", **options):
    text = pd.DataFrame(rows, columns=columns).to_csv(index=False, date_format=spelling)
    return TableSource(text.encode(), "table").series(Selection(**options))


def counts(weeks, more=(), **options):
    rng = np.random.default_rng(0)
    rows = [(day, "Influenza", town, rng.poisson(30)) for day in WEEKS for town in TOWNS]
    rows += [(WEEKS[week], "Measles", "Berg", 2) for week in weeks]
    columns = ["date", "disease", "town", "cases"]
    return read([*rows, *more], columns, indicator="Measles", absent="zero", **options)


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%m/%d/%Y"])
@pytest.mark.parametrize("weeks", [[4], [4, 6, 8, 10], [0, 13, 26], [29]])
def test_a_rare_disease_has_the_dates_and_areas_of_the_file(weeks, spelling):
    series, expected = counts(weeks, spelling=spelling), np.zeros((30, 3))
    expected[weeks, 1] = 2
    assert series.dates.equals(WEEKS) and series.areas == TOWNS
    np.testing.assert_array_equal(series.counts, expected)


def test_neither_a_mistyped_date_nor_an_empty_row_of_another_disease_adds_zeros():
    more = [(pd.Timestamp(day), "Influenza", "Au", n) for day, n in [("2014-03-02", 5), ("2024-08-04", None)]]
    assert counts([4], more).dates.equals(WEEKS)


def test_a_disease_that_is_reported_by_the_month_keeps_its_own_dates():
    months = pd.date_range("2024-01-01", periods=7, freq="MS")
    assert counts([], [(day, "Measles", town, 9) for day in months for town in TOWNS]).dates.equals(months)


def test_the_rows_of_another_disease_make_no_step():
    rows = [(day, "Influenza", 900 + day.day) for day in WEEKS]
    rows += [(WEEKS[-1], "Measles", 30)]
    series = read(rows, ["date", "disease", "cases"], indicator="Measles", absent="zero")
    assert series.counts.sum() == 30 and "-fold" not in " ".join(series.origin.cautions)


def test_a_chosen_area_without_a_case_has_zeros():
    series = counts([4], where=("town=Au",))
    assert series.areas == ("Au",) and series.counts.tolist() == [[0]] * 30


def test_the_total_of_another_disease_does_not_stand_for_the_groups():
    rows = [(day, "Influenza", town, "all", 30 + day.day) for day in WEEKS for town in TOWNS]
    rows += [(WEEKS[3], "Measles", "Au", age, 2) for age in ("0-4", "5-14")]
    columns = ["date", "disease", "town", "age", "cases"]
    series = read(rows, columns, indicator="Measles", absent="zero", sum_over=("age",))
    assert series.counts.sum(axis=0).tolist() == [4, 0, 0]


@pytest.mark.parametrize("has_reports", [False, True])
@pytest.mark.parametrize("options", [{"indicator": "Measles"}, {"where": ("outcome=died",)}])
def test_part_of_a_line_list_has_the_dates_and_areas_of_the_whole(options, has_reports):
    rng, days = np.random.default_rng(1), pd.date_range("2024-03-01", periods=60)
    rows = [(day, "Influenza", rng.choice(TOWNS), "well") for day in days.repeat(rng.poisson(4, 60) + 1)]
    rows += [(days[day], "Measles", "Berg", "died") for day in (10, 24)]
    columns = ["onset", "disease", "town", "outcome"]
    if has_reports:
        rows = [(*row, min(row[0] + pd.Timedelta(days=rng.integers(4)), days[-1])) for row in rows]
        columns.append("report date")
    series = read(rows, columns, **options)
    assert series.dates.equals(days) and series.areas == TOWNS
    assert np.argwhere(series.counts).tolist() == [[10, 1], [24, 1]]
    assert not has_reports or series.releases.days[-1] == days[-1]


@pytest.mark.parametrize("first", [(), ("town",)])
def test_a_footer_under_years_and_weeks_is_reported_by_its_text(first):
    rows = [(*["Au"] * len(first), "2024", str(week), str(20 + week % 3)) for week in range(1, 30)]
    series = read(
        [*rows, ("Source: the county", *[""] * (len(first) + 2))], [*first, "year", "week", "cases"]
    )
    assert "'Source: the county'" in " ".join(series.origin.warnings)


@pytest.mark.parametrize("spelt", ["{}.0".format, lambda n: "".join(chr(0xFF10 + int(d)) for d in str(n))])
def test_years_and_weeks_may_have_a_decimal_point_or_wide_digits(spelt):
    rows = [(spelt(2024), spelt(week), 20 + week % 3) for week in range(1, 31)]
    assert read(rows, ["year", "week", "cases"]).dates.equals(WEEKS)


def test_another_kind_of_space_does_not_split_a_disease():
    names = ["Dengue\xa0fever", *["Dengue fever"] * 29, *["Influenza"] * 30]
    rows = zip([*WEEKS, *WEEKS], names, [20, 22, 19] * 20, strict=True)
    assert read(rows, ["date", "disease", "cases"], indicator="Dengue fever").dates.equals(WEEKS)


def test_a_disease_can_be_asked_for_as_an_area():
    rows = [(day, name, n + day.day) for day in WEEKS for name, n in [("Influenza", 90), ("Measles", 0)]]
    series = read(rows, ["date", "disease", "cases"], indicator="cases", area=("measles",))
    assert series.areas == ("Measles",) and series.counts[:, 0].tolist() == list(WEEKS.day)
