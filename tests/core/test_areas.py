import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch import load
from phasewatch.core.areas import totals_so_far
from phasewatch.core.measure import COUNT
from phasewatch.sources.frames import from_pandas

DAYS = pd.date_range("2024-01-01", periods=60)


def frame(areas, means=200, seed=0):
    return pd.DataFrame(np.random.default_rng(seed).poisson(means, (len(DAYS), len(areas))), DAYS, areas)


def totals(data, kind="new"):
    return from_pandas(data, kind).totals


@pytest.mark.parametrize("unassigned", [0, 0.07])
def test_a_sum_is_a_total_whatever_its_name_and_source(saved, unassigned):
    data = frame(list("ABCDE")).astype(float)
    data["Ruritania"] = (data.sum(axis=1) * (1 + unassigned)).round()
    data.iloc[::20, 1] = np.nan
    assert totals(data) == totals(data.cumsum(), "cumulative") == {"Ruritania"}
    assert load(saved(data.to_csv())).totals == {"Ruritania"}
    assert not totals(data, "level")


def test_a_total_that_began_before_its_parts_is_found():
    data = frame(list("ABC")).astype(float)
    data["Z"] = data.sum(axis=1)
    data.iloc[:40, :3] = np.nan
    assert totals(data) == {"Z"}


def test_equal_areas_and_chance_sums_are_not_totals():
    one = frame(["A"])
    assert not totals(one.assign(B=one["A"]))
    assert not totals(one.assign(B=one["A"], C=0))
    assert not totals(frame(list("ABC"), [1000, 2000, 3000]))
    assert not totals(frame(["all"]))


@pytest.mark.parametrize(
    ("areas", "expected"),
    [
        ("Ohio,Georgia,Texas,US", "US"),
        ("Bayern,Hessen,Deutschland", "Deutschland"),
        ("Lazio,Molise,Italy", "Italy"),
        ("ZH,BE,GE,VD,TI,UR,FL,CH,CHFL", "CH,CHFL"),
        ("Spain,Malta,EU/EEA", "EU/EEA"),
        ("Spain,Malta,World", "World"),
        ("A,B,Grand total", "Grand total"),
        ("A,B,All regions", "All regions"),
        ("US,Germany,Georgia,Italy", ""),
        ("Lazio,Molise,Totale Italia", "Totale Italia"),
        ("US total,Germany,Italy", ""),
        ("US,Georgia", ""),
        ("CA,NY,TX,DE,IN", ""),
        ("Ohio,Texas,Utah,Canada", ""),
        ("Todos Santos,All Saints,La Paz", ""),
    ],
)
def test_names_tell_the_totals_of_a_level(areas, expected):
    assert totals(frame(areas.split(",")), "level") == set(filter(None, expected.split(",")))


def test_counts_overrule_a_name_only_when_they_are_too_small():
    assert not totals(frame(["A", "B", "Sum"], [200, 300, 20]))
    assert totals(frame(["Ohio", "Utah", "US"], [200, 50, 6000])) == {"US"}


def test_taking_areas_remembers_the_totals():
    parts = frame(list("ABC"))
    series = from_pandas(parts.assign(Z=parts.sum(axis=1)), "new")
    assert series.take([3]).totals == series.take([0, 3]).take([1]).totals == {"Z"}
    assert not series.take([0, 1]).totals


@pytest.mark.slow
@given(st.integers(0, 10**6), st.sampled_from(["Z", "Total"]), st.integers(1, 59), st.integers(1, 59))
def test_later_rows_never_change_an_earlier_answer(seed, name, change, cut):
    rng = np.random.default_rng(seed)
    counts = rng.poisson(rng.uniform(0, 30, 4), (60, 4)) - 1.0
    summed = np.s_[:change] if seed % 2 else np.s_[change:]
    counts[summed, 3] = counts[summed, :3].sum(axis=1)
    counts[rng.random(counts.shape) < 0.03] = np.nan
    areas = ["A", "B", "C", name]
    assert (totals_so_far(areas, counts, COUNT)[:cut] == totals_so_far(areas, counts[:cut], COUNT)).all()


@pytest.mark.parametrize(
    ("file", "options", "expected"),
    [
        ("cdc-flusight-admissions.csv", {"indicator": "value"}, {"US"}),
        (
            "rki-influenza-weekly.tsv",
            {"indicator": "Fallzahl", "where": {"Altersgruppe": "00+"}},
            {"Deutschland"},
        ),
        (
            "rki-influenza-weekly.tsv",
            {"indicator": "Inzidenz", "where": {"Altersgruppe": "00+"}},
            {"Deutschland"},
        ),
        ("swiss-foph-weekly.csv", {"indicator": "entries"}, {"CH", "CHFL"}),
        ("owid-covid-2020.csv", {"indicator": "new_cases"}, {"World"}),
        ("jhu-confirmed-global.csv", {}, set()),
    ],
)
def test_published_files(shared, file, options, expected):
    assert load(shared / "formats" / file, **options).totals == expected
