import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch import load
from phasewatch.core.countries import countries_of
from phasewatch.core.holidays import christmas, public_holidays

YEAR = pd.date_range("2023-01-01", "2023-12-31")


def days(flags):
    return " ".join(YEAR[flags].strftime("%m-%d"))


def test_a_stated_country_overrules_the_names():
    flags = public_holidays(YEAR, ["Ohio", "Texas"], "IT")
    assert flags.shape == (365, 2)
    # In 2023 Easter fell on 9 April, and National Unity Day, November's first Sunday, on the 5th.
    expected = "01-01 01-06 04-09 04-10 04-25 05-01 06-02 08-15 11-01 11-05 12-08 12-25 12-26"
    assert days(flags[:, 1]) == expected


def test_each_country_has_its_own_days_and_an_unknown_area_none():
    flags = pd.DataFrame(public_holidays(YEAR, ["France", "Germany", "Atlantis"], None), YEAR)
    assert flags.loc["2023-07-14"].tolist() == [True, False, False]
    assert flags.loc["2023-10-03"].tolist() == [False, True, False]
    assert not flags[2].any()


@pytest.mark.parametrize(
    ("areas", "expected"),
    [
        ("Georgia;Texas;US", "US US US"),
        ("Georgia;Armenia", "GE AM"),
        ("Georgia", "-"),
        ("Italy", "IT"),
        ("Lazio;Valle d'Aosta;P.A. Trento", "IT IT IT"),
        ("Milano;Forlì-Cesena", "IT IT"),
        ("BAYERN;Thüringen", "DE DE"),
        ("US;Korea, South;Congo (Kinshasa);Congo (Brazzaville);Taiwan*", "US KR CD CG TW"),
        ("United_States_of_America;Cote_dIvoire;Iran (Islamic Republic of)", "US CI IR"),
        ("DE;FR;IT;SE", "DE FR IT SE"),
        ("DE;CA;NY;TX", "US US US US"),
        ("DE;CA", "- -"),
        ("IT;Sales;Legal", "- - -"),
        ("A;B;C;D", "- - - -"),
        ("01;02;03", "- - -"),
        ("North;South;East;West", "- - - -"),
        ("Northern;Central;Western", "- - -"),
        ("all", "-"),
    ],
)
def test_the_country_is_told_from_the_names(areas, expected):
    assert [code or "-" for code in countries_of(areas.split(";"))] == expected.split()


@pytest.mark.slow
@given(st.integers(0, 1400), st.integers(1, 400))
def test_a_day_is_a_holiday_whatever_dates_surround_it(start, length):
    dates, areas = pd.date_range("2020-01-01", periods=1800), ["USA", "India", "Japan"]
    part = slice(start, start + length)
    assert (public_holidays(dates, areas, None)[part] == public_holidays(dates[part], areas, None)).all()


@pytest.mark.slow
def test_a_stated_country_spares_loading_the_others():
    script = """
import sys, numpy, pandas
from phasewatch.core.areas import totals_so_far
from phasewatch.core.measure import Measure
from phasewatch.core.holidays import public_holidays
areas = ["Bayern", "Hessen", "Deutschland"]
public_holidays(pandas.date_range("2024-01-01", periods=9), areas, "DE")
print(totals_so_far(areas, numpy.ones((9, 3)), Measure.of_kind("level"), "DE")[-1].tolist())
print([name for name in sys.modules if name.startswith("holidays.countries.")])
"""
    lines = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert lines == ["[False, False, True]", "['holidays.countries.germany']"]


def test_christmas():
    assert days(christmas(YEAR)[:, 0]) == "01-01 12-24 12-25 12-26 12-27 12-28 12-29 12-30 12-31"


def test_the_italian_feed_states_its_country(dpc):
    assert load(dpc).country == load(dpc, level="region", indicator="positivity").country == "IT"
