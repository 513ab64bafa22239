"""Shares, rates, and the largest value that there can be."""

from datetime import date
from math import inf

import numpy as np
import pandas as pd
import pytest

from phasewatch import InputError, load
from phasewatch.core.measure import Measure, Quantity
from phasewatch.core.questions import OpenQuestion
from phasewatch.core.selection import Selection
from phasewatch.sources.history.file import HistoryFile
from phasewatch.sources.history.releases import keep_release
from tests.sources.remedies import assert_remedies_work
from tests.sources.test_meanings import CASES, WEEKS, assert_holds, csv, read, replaced, said
from tests.support import refusal

WHOLE = CASES // 3
MARKED = [f"{value}%" for value in WHOLE]
PERCENTAGE, PROPORTION = Measure(Quantity.SHARE, unit="%", ceiling=100), Measure(Quantity.SHARE, ceiling=1)
RATE, READING = Measure(Quantity.RATE), Measure(Quantity.READING)


@pytest.mark.parametrize(
    ("heading", "values", "measure"),
    [
        ("percent_positive", WHOLE, PERCENTAGE),
        ("weekly % ILI", WHOLE, PERCENTAGE),
        ("Positivity rate", WHOLE + 0.5, PERCENTAGE),
        ("pct_visits", WHOLE / 100, PERCENTAGE),
        ("proportion_of_visits", WHOLE / 100, PROPORTION),
        ("cases per 100,000", WHOLE, RATE),
        ("positivity per 1000", WHOLE, RATE),
        ("incidence", CASES + 0.5, RATE),
        ("percent of baseline", CASES, READING),
        ("percent change", WHOLE, READING),
        ("percent excess", WHOLE - 20, READING),
        ("admissions per hospital", CASES + 0.5, READING),
    ],
)
def test_a_heading_and_the_range_tell_the_measure(heading, values, measure):
    series = read(csv({"date": WEEKS, heading: values}))
    assert series.measure == measure and not said(series)
    assert_holds(series, all=values)


def test_cells_with_a_percent_sign_are_a_percentage_unless_the_user_says_otherwise():
    text = csv({"date": WEEKS, "new positives": MARKED})
    assert read(text).measure == PERCENTAGE and "as a percentage, up to 100" in read(text).origin.account
    assert read(text, kind="new").measure == Measure()


@pytest.mark.parametrize(
    ("heading", "other", "measure"), [("percent", 1, PROPORTION), ("share", 100, PERCENTAGE)]
)
def test_small_shares_may_be_on_the_other_scale(heading, other, measure):
    text = csv({"date": WEEKS, heading: WHOLE / 100})
    assert f"use --ceiling {other}." in read(text).origin.account
    assert read(text, ceiling=other).measure == measure and assert_remedies_work(text.encode()) == 2


@pytest.mark.parametrize(
    ("heading", "title"), [("Positive (%)", "Positive (%)"), ("positivity", "positivity (%)")]
)
def test_a_title_has_its_unit_once(heading, title):
    assert read(csv({"date": WEEKS, heading: WHOLE})).indicator.title == title


def test_a_count_with_a_ceiling_is_still_a_count_and_its_companion_has_none():
    frame = pd.DataFrame({"date": WEEKS, "cases": WHOLE, "tests": 9 * CASES})
    series = load(frame, indicator="cases", companion="tests", ceiling=100)
    assert series.measure == Measure(ceiling=100) and series.companion.measure.ceiling == inf


def test_a_value_above_the_ceiling_is_named(saved):
    source = saved(csv({"date": WEEKS, "percent": replaced(WHOLE, 2, 104.5)}))
    message = refusal("daily", "--source", source, "--ceiling", 100)
    assert "The value 104.5 of the series on 2024-01-20 is above the ceiling of 100" in message


@pytest.mark.parametrize("ceiling", [0, -1, "high", np.nan])
def test_a_ceiling_is_a_positive_number(ceiling):
    with pytest.raises(InputError, match="ceiling must be a number"):
        Selection(ceiling=ceiling)


def test_percentages_are_not_added_up():
    with pytest.raises(OpenQuestion, match="cannot be added up"):
        read(csv(*({"date": WEEKS, "sex": sex, "positive": MARKED} for sex in "fm")), sum_over=("sex",))


def test_a_history_that_took_percentages_for_counts_is_still_found(tmp_path):
    file, history = tmp_path / "weeks.csv", tmp_path / "history.sqlite"
    file.write_text(csv({"date": WEEKS[:29], "positive": replaced(MARKED[:29], 28, "1%")}))
    with HistoryFile(str(history)).writing() as database:
        keep_release(database, load(file, kind="new"), Selection(source=str(file)), date(2024, 7, 22))
    file.write_text(csv({"date": WEEKS, "positive": MARKED}))
    earlier = load(file, history=history, as_of="2024-07-23")
    assert earlier.measure == PERCENTAGE
    assert_holds(earlier, all=replaced(WHOLE[:29], 28, 1))
