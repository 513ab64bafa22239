import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch import InputError
from phasewatch.sources.tables.cells import read_cells


def rows_read(text, separator=",", width=2, places=()):
    rows = read_cells(text, separator, width, places or range(width)).to_pylist()
    return [[cell or "" for cell in row.values()] for row in rows]


@pytest.mark.slow
@given(
    st.lists(st.lists(st.text('0é,;\t|"\n', max_size=3), min_size=2, max_size=5), max_size=40),
    st.sampled_from(",;\t|"),
    st.integers(2, 6),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_rows_of_any_widths_come_back_in_order(rows, separator, width, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n\n", quoting=quoting).writerows(rows)
    evened = [(row + [""] * width)[:width] for row in rows]
    assert rows_read(text.getvalue(), separator, width) == evened
    assert rows_read(text.getvalue(), separator, width, [1]) == [[row[1]] for row in evened]


@pytest.mark.parametrize(
    ("text", "separator", "expected"),
    [
        ('1, "Korea, South"\n "a,b",2', ",", [["1", "Korea, South"], ["a,b", "2"]]),
        ('  1   "New York"\n\n 22   Ohio', " ", [["1", "New York"], ["22", "Ohio"]]),
        ('5" pipe,1\n"St" Ives,2', ",", [['5" pipe', "1"], ["St Ives", "2"]]),
        ("NA,01\n   \nSource: us", ",", [["NA", "01"], ["Source: us", ""]]),
        ("", ",", []),
    ],
)
def test_odd_spaces_and_quotes(text, separator, expected):
    assert rows_read(text, separator) == expected


@pytest.mark.parametrize("start", ['a,"1', '"a,1', 'a, "1', 'a,1,"'])
@pytest.mark.parametrize("rows_after", [0, 1, 100])
def test_a_quote_that_is_never_closed_is_named(start, rows_after):
    with pytest.raises(InputError, match="never closed"):
        rows_read("z,0\n" + start + "\nb,2" * rows_after)


def test_an_enormous_row_is_cut_and_a_header_far_wider_than_its_rows_is_refused():
    assert rows_read("a,1\n" * 1000 + "b" + ",2" * 4999) == [["a", "1"]] * 1000 + [["b", "2"]]
    with pytest.raises(InputError, match="far more cells"):
        rows_read("a,1\n" * 1000, width=5000)


@pytest.mark.slow
def test_short_rows_deep_in_a_long_file_are_padded():
    rows = rows_read("a,1\n" * 300_000 + "b,2,x\n" + "c,3\n" * 300_000, width=5)
    assert (rows[299_999], rows[300_000], len(rows)) == (
        ["a", "1", "", "", ""],
        ["b", "2", "x", "", ""],
        600_001,
    )
