import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch.windows import window_max, window_sum


@given(st.lists(st.integers(-9, 9), min_size=1, max_size=40), st.integers(0, 50), st.integers(0, 5))
def test_windows_against_plain_slices_and_pandas(numbers, before, after):
    values = np.array(numbers, dtype=float)
    sums = [values[max(row - before, 0) : row + after + 1].sum() for row in range(len(values))]
    assert window_sum(values, before, after).tolist() == sums
    assert window_max(values, before) == pytest.approx(
        pd.Series(values).rolling(before + 1, 1).max().tolist()
    )
