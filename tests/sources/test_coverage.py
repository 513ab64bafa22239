"""The share of the sites that reported."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import InputError, load
from phasewatch.core.errors import problem_in
from phasewatch.core.selection import Selection
from phasewatch.sources.tables.source import TableSource
from tests.sources.remedies import assert_remedies_work
from tests.sources.test_meanings import CASES, OTHER, WEEKS, assert_holds, csv, read, replaced, said
from tests.support import cli

PERCENT = np.repeat([100, 35], [24, 6])
SHARES = PERCENT / 100


def covered(values, **more):
    return read(csv({"date": WEEKS, "cases": CASES, "sites": values, **more}), coverage_column="Sites")


@pytest.mark.parametrize(
    "values",
    [PERCENT, SHARES, [f"{one}%" for one in PERCENT], [f"{one:.3f}".replace(".", ",") for one in SHARES]],
)
def test_coverage_is_a_share_and_the_counts_stay_as_reported(values):
    series = covered(values)
    np.testing.assert_allclose(series.coverage[:, 0], SHARES)
    assert_holds(series, all=CASES)
    assert "coverage from 'sites'" in series.origin.account and not said(series)


def test_a_blank_takes_the_last_known_share_and_no_sites_mean_no_value():
    series = covered([None, 80, None, 0, None, *[60] * 24, None])
    np.testing.assert_allclose(series.coverage[:, 0], [1, 0.8, 0.8, 0.8, 0.8, *[0.6] * 25])
    assert_holds(series, all=replaced(CASES, 3, np.nan))


def test_an_unreadable_share_is_named():
    assert "In the coverage column: Took 1 cell with no readable" in said(
        covered(replaced(PERCENT, 3, "most"))
    )


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (replaced(PERCENT, 2, 120), "from 0 to 100, but is 120 on 2024-01-20"),
        (replaced(SHARES, 2, 35), "from 0 to 1, but is 35 on 2024-01-20"),
        (replaced(PERCENT, 2, -5), "but is -5"),
        ("most", "holds no numbers"),
    ],
)
def test_coverage_out_of_range_is_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        covered(values)


@pytest.mark.slow
@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.booleans())
def test_a_sum_made_whole_is_the_sum_of_its_parts_made_whole(seed, is_running):
    rng = np.random.default_rng(seed)
    counts, shares = rng.poisson(2, (3, 30)), rng.integers(5, 101, (3, 30)) / 100
    values = counts.cumsum(axis=1) if is_running else counts
    parts = zip(("0-17", "18-64", "65+"), values, shares, strict=True)
    text = csv(*({"date": WEEKS, "age": age, "cases": some, "sites": share} for age, some, share in parts))
    series = read(
        text, sum_over=("age",), coverage_column="sites", kind="cumulative" if is_running else "new"
    )
    assert ((series.coverage > 0) & (series.coverage <= 1)).all()
    np.testing.assert_allclose((series.counts / series.coverage)[1:, 0], (counts / shares).sum(axis=0)[1:])


def test_each_area_has_its_own_coverage_unless_areas_go_across():
    areas = (("North", CASES, PERCENT), ("South", OTHER, PERCENT[::-1]))
    long = csv(
        *({"date": WEEKS, "area": area, "cases": cases, "sites": sites} for area, cases, sites in areas)
    )
    wide = csv({"date": WEEKS, "North": CASES, "South": OTHER, "sites": PERCENT})
    for text, south in ((long, SHARES[::-1]), (wide, SHARES)):
        series = read(text, coverage_column="sites")
        assert_holds(series, North=CASES, South=OTHER)
        np.testing.assert_allclose(series.coverage.T, [SHARES, south])


def test_coverage_is_that_of_the_newest_release():
    first = {"date": WEEKS, "issue": WEEKS + pd.Timedelta(days=3), "cases": CASES // 2, "sites": 30}
    second = {"date": WEEKS, "issue": WEEKS + pd.Timedelta(days=10), "cases": CASES, "sites": PERCENT}
    series = load(pd.concat(map(pd.DataFrame, (first, second))), coverage_column="sites")
    np.testing.assert_allclose(series.coverage[:, 0], SHARES)
    assert series.until(WEEKS[20].date()).coverage.shape == (20, 1)


@pytest.mark.parametrize(
    "heading",
    ["percent_hospitals_reporting", "Reporting rate (%)", "% of sites that reported", "Completeness"],
)
def test_a_column_that_looks_like_coverage_and_changes_is_named_and_never_analysed(heading):
    text = csv({"date": WEEKS, heading: PERCENT, "xq": CASES})
    series = read(text)
    (warning,) = series.origin.cautions
    assert f"'{heading}', which" in warning and "35% to 100%" in warning and "--coverage-column" in warning
    assert heading in problem_in(warning) and "--" not in problem_in(warning)
    assert series.coverage is None and assert_remedies_work(text.encode())
    assert list(TableSource(text.encode(), "table").indicators(Selection())) == ["xq"]


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"cases": CASES, "coverage": np.resize([98, 95, 100], 30)}, {}),
        ({"cases": CASES, "coverage": 20 * PERCENT}, {}),
        ({"cases": CASES, "vaccine coverage": PERCENT}, {}),
        ({"cases": CASES, "rate by reporting week": PERCENT}, {}),
        ({"percent positive": CASES / 10, "coverage": PERCENT}, {}),
        ({"cases": CASES, "coverage": PERCENT}, {"coverage_column": "(none)"}),
        ({"cases": CASES, "coverage": PERCENT}, {"indicator": "coverage"}),
        ({"coverage": PERCENT}, {}),
    ],
)
def test_otherwise_there_is_nothing_to_warn_about(columns, options):
    series = read(csv({"date": WEEKS, **columns}), **options)
    assert "sites" not in said(series) and series.coverage is None


def test_coverage_needs_a_column_of_its_own_beside_dated_values():
    with pytest.raises(InputError, match="both the values and their coverage"):
        read(csv({"date": WEEKS, "sites": PERCENT}), indicator="sites", coverage_column="sites")
    across = pd.DataFrame([CASES], ["North"], WEEKS).assign(sites=80).to_csv(index_label="area")
    with pytest.raises(InputError, match="a row of values for each date"):
        read(across, coverage_column="sites")


def test_the_command_line_takes_the_option(saved):
    source = saved(csv({"date": WEEKS, "cases": CASES, "sites": PERCENT}))
    assert "coverage from 'sites'" in cli("daily", "--source", source, "--coverage-column", "sites").stderr
