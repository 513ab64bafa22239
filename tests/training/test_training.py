"""The examples hold what followed each date, and fitting them is repeatable."""

import ast
from datetime import date

import numpy as np
import pandas as pd
import pytest

from phasewatch.methods.outlook.distribution import FORTNIGHT, HIGHEST
from phasewatch.methods.outlook.network import changes, outputs
from phasewatch.sources.frames import from_pandas
from tests.support import ROOT, dated
from training.data import Data
from training.examples import examples_of
from training.fit import Recipe, fitted_weeks
from training.left_out import without


def doubling(start):
    return from_pandas(dated(1000 * 2.0 ** np.arange(14), start, "7D"), "new")


def winters():
    """Each peaks in the week to the third Saturday of January."""
    days = pd.date_range("2019-07-06", "2025-06-28", freq="7D")
    weeks_off = ((days - pd.Timestamp("2020-01-18")).days / 7 + 26) % 52 - 26
    return from_pandas(pd.Series((100 + 5000 * np.exp(-((weeks_off / 6) ** 2))).round(), days), "new")


def test_an_example_holds_the_weeks_that_followed():
    examples = examples_of(doubling("2024-03-03"))
    sixth = examples[examples.dates == np.datetime64("2024-04-07")]
    # Against the mean of a half and a quarter.
    ratios = np.exp(sixth.targets[0] - sixth.bars[0, 0])[[0, 1, 2, 3, FORTNIGHT, HIGHEST]]
    assert ratios == pytest.approx(np.array([2, 4, 8, 16, 3, 16]) / 0.375, rel=0.03)
    assert sixth.rose.tolist() == [[1, 1]] and np.isnan(examples.targets[-1, 1:]).all()


def test_an_example_holds_the_seasons_peak_until_it_has_passed():
    examples = examples_of(winters())
    by_date = pd.Series(examples.peak_in, examples.dates)
    assert by_date["2022-11-05":"2023-01-21"].tolist() == [*range(10, 0, -1), 0, 0]


def test_a_season_that_is_left_out_is_no_outcome_either():
    (kept,) = without("2023/24", {"winters": examples_of(winters())}).values()
    before = kept[kept.dates < np.datetime64("2024-08-01")]
    assert before.dates.max() + 7 * 6 < np.datetime64("2023-08-01")
    assert (
        (before.dates + 7 * before.weeks_left)[~np.isnan(before.rest)] < np.datetime64("2023-08-01")
    ).all()


def test_no_later_date_or_release_is_read_and_each_file_is_recorded(tmp_path):
    rows = "as_of,date,value\n2024-01-10,2024-01-06,1\n2024-01-17,2024-01-06,2\n2024-01-17,2024-01-13,3\n"
    (tmp_path / "released.csv").write_text(rows)
    dated([5, 6, 7, 8], "2023-12-23", "7D").rename_axis("date").rename("cases").to_csv(tmp_path / "weeks.csv")
    data = Data(tmp_path, date(2024, 1, 12))
    assert data.table("released.csv")["value"].tolist() == [1]
    assert data.file("weeks.csv").counts.ravel().tolist() == [5, 6, 7]
    assert {name: len(digest) for name, digest in data.hashes.items()} == {
        "released.csv": 64,
        "weeks.csv": 64,
    }


def test_training_imports_no_test():
    trees = (ast.parse(file.read_text()) for file in (ROOT / "training").glob("*.py"))
    imported = {node.module for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert "training.data" in imported and not any(name.startswith("tests") for name in imported)


@pytest.mark.slow
def test_a_fit_learns_its_examples_and_depends_on_the_seed_alone():
    examples = examples_of(doubling("2024-03-03"))
    recipe = Recipe(
        members=1, steps=400, batch=16, learning_rate=0.01, weight_decay=0, shares={"doubling": 1}
    )
    first, again = (fitted_weeks({"doubling": examples}, 1, recipe) for _ in range(2))
    assert all(map(np.array_equal, first, again))
    medians = changes(outputs(first, examples.inputs[5:6]).mean(axis=0)).median
    assert medians[0, :4] == pytest.approx(np.log([2, 4, 8, 16]), abs=0.15)
