"""A table of several diseases."""

import numpy as np
import pytest

from phasewatch import InputError
from phasewatch.core.questions import OpenQuestion
from phasewatch.core.selection import Selection
from phasewatch.sources.tables.source import TableSource
from tests.sources.remedies import assert_remedies_work
from tests.sources.test_meanings import CASES, OTHER, WEEKS, assert_holds, csv, read, said


def two(heading, **more):
    counts = {"Masern": CASES, "Keuchhusten": OTHER}
    return csv(*({"date": WEEKS, heading: name, **more, "cases": one} for name, one in counts.items()))


def defaults(text, **options):
    return TableSource(text.encode(), "table").defaults(Selection(**options))


def test_diseases_are_indicators_unless_the_user_says_otherwise():
    text = two("Krankheit")
    assert defaults(text) == ["Masern", "Keuchhusten"]
    assert_holds(read(text, indicator="Masern"), all=CASES)
    with pytest.raises(OpenQuestion, match="Krankheit"):
        read(text, indicator="cases")
    assert_holds(read(text, pathogen_column="(none)"), Keuchhusten=OTHER, Masern=CASES)


def test_names_under_an_unknown_heading_are_asked_about():
    text = two("Diagnose")
    assert "--pathogen-column Diagnose" in said(read(text))
    assert defaults(text, pathogen_column="Diagnose") == ["Masern", "Keuchhusten"]
    assert_holds(read(text, pathogen_column="Diagnose", indicator="Keuchhusten"), all=OTHER)
    assert assert_remedies_work(text.encode())


def test_the_limit_is_stated_and_a_filter_gets_under_it():
    def diseases(number):
        names = np.repeat([f"Fever {one}" for one in range(number)], 4)
        return csv(
            {"date": np.tile(WEEKS[:4], number), "disease": names, "cases": np.resize(CASES, len(names))}
        )

    assert len(defaults(diseases(500))) == 500
    with pytest.raises(InputError, match="501 diseases, and the limit is 500"):
        defaults(diseases(501))
    kept = ("disease=Fever 0", "disease=Fever 7")
    assert defaults(diseases(501), where=kept) == ["Fever 0", "Fever 7"]
    assert_holds(read(diseases(501), where=kept, indicator="Fever 0"), all=CASES[:4])


@pytest.mark.parametrize(("later", "is_told"), [("Epatite virale A", True), ("Morbillo", False)])
def test_a_name_that_ends_where_a_like_one_begins_is_told_of(later, is_told):
    renamed = {"date": WEEKS, "malattia": ["Epatite A"] * 20 + [later] * 10, "cases": CASES}
    text = csv(renamed, {"date": WEEKS, "malattia": "Epatite B", "cases": OTHER})
    assert ("renamed" in said(read(text, indicator=later))) == is_told
    assert "renamed" not in said(read(text, indicator="Epatite B"))
    both = ("malattia=Epatite A", f"malattia={later}")
    assert_holds(read(text, where=both, sum_over=("malattia",)), all=CASES)


@pytest.mark.parametrize("cases", [[], [3], [3, 4, 40]])
def test_a_column_of_nearly_all_zeros_is_an_indicator(cases):
    rare = np.isin(np.arange(60), cases).astype(int)
    rows = {"date": np.tile(WEEKS, 2), "county": np.repeat(["A", "B"], 30), "Mumps": [*CASES, *OTHER]}
    source = TableSource(csv({**rows, "Measles": rare}).encode(), "table")
    assert list(source.indicators(Selection())) == ["Mumps", "Measles"]
