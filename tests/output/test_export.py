import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch.output.tables.export import render


def as_csv(**columns):
    return render(pd.DataFrame(columns), "csv", dict).decode()


def test_each_type_of_column_in_csv():
    text = as_csv(
        area=["Forlì", None, "New York"],
        date=pd.to_datetime(["2024-03-01", None, "2024-12-31"]),
        value=[-0.0, np.nan, -2 / 3],
        count=[1234567.0, 1e-7, 0.1 + 0.2],
        runs=pd.array([-1, None, 3], dtype="Int64"),
        known=[True, False, True],
        fragile=pd.array([False, None, True], dtype="boolean"),
        phase=pd.Categorical(["growing", None, "=1"]),
        mixed=[-0.0, None, "auto"],
    )
    assert text == (
        "area,date,value,count,runs,known,fragile,phase,mixed\n"
        "Forlì,2024-03-01,0,1234567,-1,true,false,growing,0\n"
        ",,,1e-07,,false,,,\n"
        "New York,2024-12-31,-0.666666666667,0.3,3,true,true,'=1,auto\n"
    )


def test_a_table_without_rows_keeps_its_header():
    assert as_csv(area=pd.array([], dtype=str), date=pd.to_datetime([]), value=[]) == "area,date,value\n"


@pytest.mark.parametrize("mark", [",", ";", "\t", "\n", "\r", ";\t\r\n"])
def test_only_the_cell_that_could_be_split_is_quoted(mark):
    assert as_csv(area=[f"a{mark}=b", "c"], note="d") == f'area,note\n"a{mark}=b",d\nc,d\n'


@given(st.lists(st.text("aé =+-@,;\t\r\n\"'"), min_size=1))
def test_text_reads_back_and_never_starts_a_formula(texts):
    rows = list(csv.reader(io.StringIO(as_csv(area=texts, count=1), newline="")))[1:]
    for text, (cell, count) in zip(texts, rows, strict=True):
        assert cell == ("'" + text if text and text[0] in "=+-@\t\r" else text) and count == "1"


@pytest.mark.slow
@given(st.lists(st.floats(allow_nan=False) | st.floats(-1e10, 1e10) | st.floats(-1e-3, 1e-3), min_size=1))
def test_numbers_are_written_as_python_writes_them(values):
    assert as_csv(value=values).split()[1:] == [f"{value + 0.0:.12g}" for value in values]


@pytest.mark.slow
def test_ties_and_powers_of_ten_over_several_blocks_of_rows():
    rng = np.random.default_rng(1)
    ties = (rng.integers(10**11, 10**12, 60_000) + 0.5) / 10.0 ** rng.integers(0, 18, 60_000)
    powers = np.outer(10.0 ** np.arange(-6, 14), 1 + np.arange(-60, 60) * 1e-14).ravel()
    values = [*ties, *powers, *rng.lognormal(0, 8, 60_000)]
    assert as_csv(value=values).split()[1:] == [f"{value:.12g}" for value in values]
