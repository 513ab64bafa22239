"""What a table's columns, dates and values are taken to mean."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

from phasewatch import InputError, detect, load
from phasewatch.core.selection import Selection
from phasewatch.sources.tables.source import TableSource
from tests.sources.remedies import assert_remedies_work
from tests.support import cli, refusal, table, wave

DAYS = pd.date_range("2024-03-01", periods=30)
WEEKS = pd.date_range("2024-01-06", periods=30, freq="7D")
CASES, OTHER, THIRD = np.random.default_rng(0).poisson(wave(30, 200, 0.15), (3, 30))
RISING = np.random.default_rng(0).poisson(300 * 1.25 ** np.arange(15))


def csv(*parts):
    return pd.concat(map(pd.DataFrame, parts)).to_csv(index=False)


def read(text, **options):
    return TableSource(text.encode(), "table").series(Selection(**options))


def said(series):
    return " ".join(series.origin.cautions)


def assert_holds(series, **columns):
    assert series.areas == tuple(columns)
    np.testing.assert_array_equal(series.counts.T, list(columns.values()))


def by_sex(*groups):
    counts = {"f": CASES, "m": OTHER, "all": CASES + OTHER + 1}
    return csv(
        *({"date": DAYS, "area": area, "sex": sex, "cases": counts[sex]} for area in "AB" for sex in groups)
    )


def replaced(values, place, value):
    return [*values[:place], value, *values[place + 1 :]]


@pytest.mark.parametrize("heading", ["entries", "xq", ""])
@pytest.mark.parametrize(
    "decoy",
    [
        {"county_fips": 17031},
        {"datum": 202400 + DAYS.isocalendar().week.to_numpy()},
        {"weekly_index": DAYS.isocalendar().week.to_numpy()},
        {"zz": DAYS.month},
        {"zz": range(1, 31)},
        {"total_population": 52000},
    ],
)
def test_codes_and_counters_are_not_the_values(decoy, heading):
    series = read(csv({"date": DAYS, **decoy, heading: CASES}))
    assert series.counts.T.tolist() == [CASES.tolist()] and not said(series)


@pytest.mark.parametrize(
    ("best", "other"),
    [
        ("ILITOTAL", "NUM. OF PROVIDERS"),
        ("confirmed_cases", "confirmed_deaths"),
        ("number_cases", "cases_0-4"),
        ("cases", "cumulative_covid_cases_per_100000"),
        ("visits_all_ages", "visits_65_74"),
    ],
)
def test_the_plainest_of_one_places_measures_is_chosen(best, other):
    series = read(csv({"date": DAYS, other: OTHER, best: CASES}))
    assert_holds(series, all=CASES)
    assert not said(series)


def test_a_heading_that_tells_nothing_rivals_any_but_cases():
    assert "--indicator n" in said(read(csv({"date": DAYS, "deaths": OTHER, "n": CASES})))


def test_weather_beside_cases_is_no_area():
    weather = dict.fromkeys(("rain", "wind", "heat", "damp"), OTHER / 7)
    assert_holds(read(csv({"date": DAYS, "cases": CASES, **weather})), all=CASES)


def test_places_inside_headings():
    columns = {"FL_cases": CASES, "TX_cases": OTHER, "FL_deaths": THIRD, "TX_deaths": THIRD}
    assert_holds(read(csv({"date": DAYS, **columns})), FL=CASES, TX=OTHER)


@pytest.mark.parametrize(
    "names",
    [("AK", "AR", "ID"), ("Key West", "Long Beach", "Tampa"), ("covid", "flu", "rsv"), ("female", "male")],
)
def test_no_column_of_counts_is_lost_to_its_heading(names):
    columns = dict(zip(names, (CASES, OTHER, THIRD), strict=False))
    assert_holds(read(csv({"date": DAYS, "week": DAYS.isocalendar().week.to_numpy(), **columns})), **columns)


def test_an_area_without_cases_is_kept():
    columns = {"East": CASES, "North": OTHER, "West": 0 * CASES}
    assert_holds(read(csv({"date": DAYS, **columns})), **columns)


def test_a_full_grid_is_no_line_list_whatever_its_headings():
    counts = {"A": {"male": CASES, "female": OTHER}, "B": {"male": THIRD, "female": CASES}}
    series = read(csv(*({"date": DAYS, "area": area, **counts[area]} for area in counts)))
    assert_holds(series, A=CASES, B=THIRD)
    assert "--indicator female" in said(series)


def test_a_code_that_lost_its_zero_is_the_same_place():
    text = csv({"date": DAYS, "fips": ["01001"] * 10 + ["1001"] * 20, "cases": CASES})
    assert_holds(read(text), **{"01001": CASES})


@pytest.mark.parametrize(
    ("heading", "year", "options", "first"),
    [
        ("week", 2024, {}, "2024-11-03"),
        ("epiweek", 2024, {}, "2024-11-02"),
        ("week", 2024, {"weeks": "mmwr"}, "2024-11-02"),
        ("epiweek", 2024, {"weeks": "iso"}, "2024-11-03"),
        ("week", 2025, {}, "2025-11-01"),
    ],
)
def test_the_calendar_of_weeks(heading, year, options, first):
    weeks = range(44, 54 if year == 2025 else 53)
    series = read(csv({"year": year, heading: weeks, "cases": CASES[: len(weeks)]}), **options)
    assert list(series.dates) == list(pd.date_range(first, periods=len(weeks), freq="7D"))


@pytest.mark.parametrize("shift", [-4, -1, 2])
def test_one_date_off_the_weekly_grid(shift):
    series = read(csv({"date": replaced(WEEKS, 9, WEEKS[9] + pd.Timedelta(days=shift)), "cases": CASES}))
    assert list(series.dates) == list(WEEKS)
    assert_holds(series, all=CASES)


@pytest.mark.parametrize("typo", ["2025-03-10", "2014-03-10", "2042-03-10"])
def test_a_mistyped_date_is_left_out_and_named(typo):
    series = read(csv({"date": replaced(DAYS, 9, pd.Timestamp(typo)), "cases": CASES}))
    assert_holds(series, all=replaced(CASES, 9, np.nan))
    assert typo in said(series)


@pytest.mark.parametrize("reporting", ["A", "ABC"])
def test_a_new_seasons_first_week_is_kept(reporting):
    start = WEEKS[-1] + pd.Timedelta(weeks=20)
    season = [{"date": WEEKS, "area": area, "cases": CASES} for area in "ABC"]
    series = read(csv(*season, {"date": start, "area": list(reporting), "cases": 7}))
    assert (series.dates[-1], series.counts[-1, 0]) == (start, 7)


@pytest.mark.parametrize("heading", ["cases", "total_cases", "New Haven"])
def test_a_running_total_is_differenced(heading):
    series = read(csv({"date": DAYS, heading: CASES.cumsum()}))
    assert series.counts[1:, 0].tolist() == CASES[1:].tolist()


def test_a_rise_in_many_areas_is_never_silently_a_running_total():
    counts = np.random.default_rng(0).poisson(np.outer(300 * 1.25 ** np.arange(16), np.ones(6)))
    counts[-1] = 0.98 * counts[-2]
    counts[-1, :3] = 1.1 * counts[-2, :3]
    series = read(csv({"date": WEEKS[:16], **dict(zip("ABCDEF", counts.T, strict=True))}))
    assert series.measure.kind == "new" or "--kind new" in said(series)


def test_counts_that_only_rise_get_both_answers():
    series = read(csv({"date": WEEKS[:15], "cases": RISING}))
    assert_holds(series, all=RISING)
    paces = [int(pace) for pace in re.findall(r"([-+]\d+)% a week", said(series))]
    assert paces == pytest.approx([25, 25], abs=5) and "--kind cumulative" in said(series)


def test_a_total_that_restarts_each_year():
    dates = pd.date_range("2023-09-02", periods=30, freq="7D")
    series = read(csv({"date": dates, "cum_ytd": pd.Series(CASES).groupby(dates.year).cumsum()}))
    assert series.counts[1:, 0].tolist() == CASES[1:].tolist()


def test_a_total_revised_downwards_has_not_restarted():
    total = 50_000 + CASES.cumsum() - 40_000 * (np.arange(30) >= 20)
    assert np.nanmax(read(csv({"date": DAYS, "cumulative": total})).counts) == CASES.max()


@pytest.mark.parametrize(
    ("cell", "value"), [(-999999, np.nan), (99999, np.nan), ("<5", 2), ("1-4", 2), ("<LOD", 0), ("?", np.nan)]
)
def test_withheld_values_are_named(cell, value):
    series = read(csv({"date": DAYS, "cases": replaced(CASES, 3, cell)}))
    assert_holds(series, all=replaced(CASES, 3, value))
    assert str(cell) in said(series)


def test_replicates_of_a_level_are_averaged():
    runs = ({"date": DAYS, "replicate": run, "concentration": CASES + run} for run in (1, 2))
    assert_holds(read(csv(*runs)), all=CASES + 1.5)


def test_a_clash_costs_only_its_value():
    series = read(csv({"date": DAYS, "cases": CASES}, {"date": DAYS[[4]], "cases": 999}))
    assert_holds(series, all=replaced(CASES, 4, np.nan))
    assert "2024-03-05" in said(series)


SPARSE = np.resize([1, 0, 2, 3, 0, 1], 30)
ONLY_CASES = csv({"date": DAYS[SPARSE > 0], "cases": SPARSE[SPARSE > 0]})


def test_absent_dates_are_missing_until_called_zero():
    assert "--absent zero" in said(read(ONLY_CASES))
    assert_holds(read(ONLY_CASES), all=np.where(SPARSE, SPARSE, np.nan))
    assert_holds(read(ONLY_CASES, absent="zero"), all=SPARSE)
    assert not said(read(ONLY_CASES, absent="missing"))


@pytest.mark.parametrize(("groups", "unknown"), [(("f", "m"), 0), (("f", "m", "all"), 1)])
def test_a_sum_never_adds_a_total_to_its_parts(groups, unknown):
    whole = CASES + OTHER + unknown
    assert_holds(read(by_sex(*groups), sum_over=("sex",)), A=whole, B=whole)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "name"), [(("--where", "sex=f"), "sex f"), (("--sum-over", "sex"), "summed over sex")]
)
def test_a_filter_or_sum_is_part_of_the_results_name(saved, options, name):
    arguments = ("--source", saved(by_sex("f", "m")), "--area", "A", *options)
    for command in ("daily", "phases", "status"):
        assert table(command, *arguments)["label"].str.contains(name).all()
    assert name in re.search(r"<h1.*?</h1>", cli("report", *arguments).stdout, re.DOTALL)[0]


def line_list(**more):
    onset = DAYS.repeat(CASES // 10)
    place = np.arange(len(onset))
    return csv(
        {
            "reported": onset + pd.to_timedelta(place % 4, "D"),
            "onset": onset,
            "age": 20 + place * 7 % 60,
            "country": "Peru",
            "city": np.resize(["Lima", "None", "Ica"], len(onset)),
            **more,
        }
    )


@pytest.mark.parametrize("more", [{}, {"cases": 1}])
def test_a_line_list_goes_by_onset_and_the_place_that_is_known(more):
    series = read(line_list(**more))
    assert series.areas == ("Peru",) and series.counts[:30, 0].tolist() == list(CASES // 10)
    assert "--date-column reported" in said(series)


@pytest.mark.parametrize(("name", "value"), [("level", "region"), ("sheet", "one"), ("weeks", "mmwr")])
def test_an_option_that_does_not_apply_gets_a_message(name, value):
    assert f"'{name}' does not apply" in said(read(csv({"date": DAYS, "cases": CASES}), **{name: value}))


def test_a_tables_options_are_refused_for_other_data(saved):
    assert "--weeks is for a table" in refusal("status", "--source", "demo", "--weeks", "iso")
    with pytest.warns(UserWarning, match="kind"):
        detect(load(saved(csv({"date": DAYS, "cases": CASES}))), kind="level")


DOUBTFUL = {
    "strata": by_sex("f", "m", "all"),
    "two strata": csv(
        *(
            {"date": DAYS, "area": area, "sex": sex, "age group": age, "cases": CASES}
            for area in "AB"
            for sex in "fm"
            for age in ("0 to 17", "18+", "")
        )
    ),
    "groups of one place": csv(*({"date": DAYS, "sex": sex, "cases": CASES} for sex in "fm")),
    "absent": ONLY_CASES,
    "rising": csv({"date": WEEKS[:15], "cases": RISING}),
    "line list": line_list(weight=np.resize([61, 75, 58, 90, 66], (CASES // 10).sum())),
    "date order": csv({"date": DAYS[:12].strftime("%d/%m/%Y"), "cases": CASES[:12]}),
    "days or months": csv({"date": [f"01/{month:02}/2024" for month in range(1, 13)], "cases": CASES[:12]}),
    "calendar": csv({"year": 2025, "week": range(24, 54), "cases": CASES}),
    "decimal": "date;x\n" + "".join(f"{day:%F};{day.day},234\n" for day in DAYS),
    "clashes": csv({"date": DAYS, "cases": CASES}, {"date": DAYS, "cases": OTHER}),
    "repeats": csv({"date": DAYS, "cases": CASES}, {"date": DAYS, "cases": CASES}),
    "two columns": csv({"date": DAYS, "North": CASES, "South": OTHER}),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", DOUBTFUL)
def test_every_remedy_works_as_it_is_typed(saved, name):
    assert assert_remedies_work(DOUBTFUL[name].encode())
    try:
        message = said(read(DOUBTFUL[name]))
    except InputError as error:
        message = str(error)
    for typed in re.findall(r"(?:use|for example,) (--.*?)\.(?: |$)", message):
        cli("daily", "--source", saved(DOUBTFUL[name]), *shlex.split(typed))


@pytest.mark.parametrize(
    ("columns", "is_named"),
    [
        ({"Value": CASES}, False),
        ({"n": CASES}, False),
        ({"": CASES}, False),
        ({"North": CASES, "South": OTHER}, False),
        ({"Number of admissions": CASES}, True),
        ({"FL_cases": CASES, "TX_cases": OTHER, "FL_deaths": THIRD, "TX_deaths": THIRD}, True),
    ],
)
def test_a_heading_may_say_nothing_of_what_is_measured(columns, is_named):
    assert read(csv({"date": DAYS, **columns})).indicator.is_named == is_named


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (DOUBTFUL["clashes"], {"kind": "new"}),
        (DOUBTFUL["clashes"], {"kind": "level"}),
        (DOUBTFUL["groups of one place"], {"area_column": "(none)"}),
        (csv(*({"date": DAYS, "town": town, "cases": CASES} for town in "AB")), {"area_column": "(none)"}),
        (csv({"date": DAYS, "cases": replaced(CASES, 3, 1e25)}), {}),
    ],
)
def test_no_message_calls_the_one_series_all(text, options):
    try:
        message = (series := read(text, **options)).origin.account + said(series)
    except InputError as error:
        message = str(error)
    assert "the series" in message and not re.search(r"\ball\b", message)
