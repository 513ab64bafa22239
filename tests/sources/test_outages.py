"""NSSP's zeros that stand for no data."""

import numpy as np
import pandas as pd
import pytest

from phasewatch import load
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.run import run_method
from phasewatch.core.settings import Settings
from phasewatch.output.wording.extent import areas_and_totals
from phasewatch.output.wording.sentences.comparisons import share_growing
from tests.support import age_copies, cli
from tests.support.feeds import LOCAL, LOCATIONS, PATHS, SATURDAYS, invented_files, raw, written

INVENTED = invented_files()
PATHOGENS = ("covid", "flu", "rsv")
LAST_RELEASE = SATURDAYS[-1] + pd.Timedelta(days=4)


@pytest.fixture(autouse=True)
def feeds(server, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
    server.files, server.body = dict(INVENTED), None


def write_zeros(server, pathogens, released_before=pd.Timestamp.max):
    """For Texas, from the ninth week on."""
    for pathogen in pathogens:
        rows = raw(INVENTED, path := PATHS["cdc", f"{pathogen}-ed-visits"])
        if pathogen == "flu":
            rows.loc[(rows["location"] == "48") & (pd.to_datetime(rows["date"]) >= SATURDAYS[8]), "value"] = 0
        else:
            since = (rows["target_end_date"] >= SATURDAYS[8]) & (rows["as_of"] < released_before)
            rows.loc[(rows["location"] == "48") & since, "observation"] = 0
        server.files[path] = written(path, rows)


def texas(indicator, **more):
    series = load("cdc", indicator=indicator, **more)
    return series.counts[:, series.areas.index("Texas")]


@pytest.mark.parametrize("pathogen", PATHOGENS)
def test_zeros_for_every_pathogen_are_missing_but_admissions_stay(server, pathogen):
    write_zeros(server, PATHOGENS)
    visits = texas(f"{pathogen}-ed-visits")
    assert (visits[:8] > 0).all() and np.isnan(visits[8:]).all()
    assert not np.isnan(texas(f"{pathogen}-admissions")).any()


@pytest.mark.parametrize("pathogens", [["covid"], ["rsv"], ["flu"], ["flu", "rsv"]])
def test_a_zero_beside_visits_for_another_pathogen_is_a_zero(server, pathogens):
    write_zeros(server, pathogens)
    assert (texas(f"{pathogens[0]}-ed-visits")[8:] == 0).all()


def test_an_outage_that_was_filled_in_is_missing_in_the_earlier_releases(server):
    write_zeros(server, ["covid", "rsv"], released_before=LAST_RELEASE)
    assert (texas("rsv-ed-visits") > 0).all()
    earlier = texas("rsv-ed-visits", as_of=SATURDAYS[-1].date())
    assert len(earlier) == 13 and np.isnan(earlier[8:]).all()


def test_zeros_that_cannot_be_checked_come_with_a_warning(server):
    write_zeros(server, ["rsv"])
    server.files[PATHS["cdc", "covid-ed-visits"]] = None
    with pytest.warns(UserWarning, match="A zero may stand for missing data"):
        assert (texas("rsv-ed-visits")[8:] == 0).all()


def local_with(server, label, areas, since):
    rows = raw(INVENTED, LOCAL).assign(percent_visits_rsv=0.0)
    out = rows["hsa"].isin(areas) & (rows["week_end"] >= SATURDAYS[since].date())
    rows.loc[out, ["percent_visits_covid", "ed_trends_covid"]] = 0, label
    server.files[LOCAL] = written(LOCAL, rows)
    return [load("cdc", level="local", indicator=f"{name}-ed-visits") for name in ("covid", "rsv")]


@pytest.mark.parametrize(
    ("label", "value"), [("Data Unavailable", np.nan), ("No Data", np.nan), ("Sparse", 0)]
)
def test_a_local_zero_is_missing_where_its_row_is_flagged(server, label, value):
    for series in local_with(server, label, ["Duluth, MN"], since=8):
        np.testing.assert_equal(series.counts[8:, 1], value)
        assert not np.isnan(series.counts[:8]).any() and not np.isnan(series.counts[:, 0]).any()


@pytest.mark.parametrize(("weeks", "rsv", "value"), [(52, 0, np.nan), (51, 0, 0), (52, 0.1, 0)])
@pytest.mark.parametrize("start", [0, 3, 8])
def test_a_year_of_local_zeros_for_every_pathogen_is_missing(server, start, weeks, rsv, value):
    rows = raw(INVENTED, LOCAL).iloc[[0] * 60].reset_index(drop=True)
    rows["week_end"] = pd.date_range("2023-01-07", periods=60, freq="7D").date
    silent = rows.index[start : start + weeks]
    rows.loc[silent, [f"percent_visits_{name}" for name in ("covid", "influenza", "rsv")]] = 0, 0, rsv
    other = rows.assign(fips="27001", hsa="Woods, MN", percent_visits_covid=1)
    server.files[LOCAL] = written(LOCAL, pd.concat([rows, other]))
    counts = load("cdc", level="local").counts[:, 0]
    np.testing.assert_equal(counts[silent], value)
    assert (np.delete(counts, silent) > 0).all()


def test_areas_without_data_are_not_counted(server):
    series, _ = local_with(server, "No Data", ["Duluth, MN"], since=0)
    assessments = assess(run := run_method(series, Settings()))
    assert share_growing(run, assessments).endswith(" of 2 areas with data")
    assert share_growing(run, assessments[1:2]) == "no data from any area"
    assert areas_and_totals(series) == "2 areas"


@pytest.mark.slow
def test_a_refused_update_of_populations_is_told(server):
    report = ("report", "--source", "cdc", "--indicator", "covid-admissions")
    cli(*report)
    server.files[LOCATIONS] = written(LOCATIONS, raw(INVENTED, LOCATIONS)[:1])
    age_copies(7)
    result = cli(*report)
    assert "The last update was refused" in result.stderr and "--refresh" in result.stderr
