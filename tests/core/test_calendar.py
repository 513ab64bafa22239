"""Where periods begin and end, against pandas' own periods."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import InputError
from phasewatch.core.calendar import Calendar, Period
from phasewatch.sources.frames import from_pandas
from tests.support import dated


@pytest.mark.slow
@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    day=st.dates(date(1990, 1, 1), date(2040, 1, 1)),
    kind=st.sampled_from([(Period.DAY, "D"), (Period.WEEK, "W-SAT"), (Period.MONTH, "M")]),
    dated_by=st.sampled_from(["start", "end"]),
    later=st.integers(-30, 30),
)
def test_periods_are_those_of_pandas(day, kind, dated_by, later):
    calendar, periods = Calendar(kind[0], dated_by), pd.period_range(day, periods=14, freq=kind[1])

    def days(some, side):
        return some.to_timestamp(how=side).normalize()

    dates = days(periods, dated_by)
    assert list(calendar.starts(dates)) == list(days(periods, "start"))
    assert list(calendar.ends(dates)) == list(days(periods, "end"))
    assert list(calendar.shifted(dates, later)) == list(days(periods + later, dated_by))
    assert calendar.shifted(dates[0], later) == days(periods + later, dated_by)[0]
    assert list(calendar.between(dates[0], dates[-1])) == list(dates)


def test_an_as_of_date_keeps_a_week_that_had_ended_or_that_it_names():
    sundays = from_pandas(dated([1.0] * 5, "2024-03-03", "7D"), "new")
    series = replace(sundays, calendar=Calendar(Period.WEEK, "start"))
    kept = {day: len(series.until(date(2024, 3, day)).dates) for day in (9, 10, 13, 16, 31)}
    assert kept == {9: 1, 10: 2, 13: 1, 16: 2, 31: 5}
    with pytest.raises(InputError, match="from 2024-03-09 on"):
        series.until(date(2024, 3, 5))
