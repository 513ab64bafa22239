"""The parts of a feed: local areas, age groups and a publisher's own nowcast."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from phasewatch import InputError, detect, load
from phasewatch.analysis.assessment.areas import lead_area
from tests.support import cli, refusal, table
from tests.support.feeds import LOCAL, PATHS, invented_files, raw, written

INVENTED = invented_files()
LOCAL_FLU = ("--source", "cdc", "--level", "local", "--indicator", "flu-ed-visits")


@pytest.fixture(autouse=True)
def feeds(server, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
    server.files, server.body = dict(INVENTED), None
    return server


@pytest.mark.parametrize("name", ["27053", "Ramsey, MN", "twin cities, mn"])
def test_a_county_gives_its_areas_share_of_visits(name):
    daily, rows = table("daily", *LOCAL_FLU, "--area", name), raw(INVENTED, LOCAL).query("fips == '27053'")
    assert set(daily["area"]) == {"Twin Cities, MN"}
    assert daily["count"].tolist() == pytest.approx((rows["percent_visits_influenza"] / 100).tolist())


def test_a_state_gives_the_areas_within_it_for_each_pathogen():
    status = table("status", *LOCAL_FLU[:4], "--indicator", "all", "--area", "MN")
    assert status["area"].tolist() == ["Duluth, MN", "Twin Cities, MN"] * 3
    assert status["indicator"].unique().tolist() == ["covid-ed-visits", "flu-ed-visits", "rsv-ed-visits"]
    assert len(table("status", *LOCAL_FLU)) == 3
    assert "rows differ" not in cli("status", *LOCAL_FLU).stderr


@pytest.mark.parametrize("name", ["St. Louis, MN", "Saint Louis County, Minnesota", "st louis county"])
def test_a_county_is_found_by_the_spellings_that_a_map_takes(name):
    assert list(table("status", *LOCAL_FLU, "--area", name)["area"]) == ["Duluth, MN"]


def test_the_local_area_with_the_most_counties_leads():
    local = load("cdc", level="local")
    assert lead_area(replace(local, counts=np.tile([0.9, 0.5, 0.1], (14, 1)))) == "Twin Cities, MN"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((*LOCAL_FLU, "--area", "Cook, IL"), "No local area that reports"),
        ((*LOCAL_FLU[:5], "flu-admissions"), "not published for local areas"),
        (("--source", "rki", "--indicator", "flu-cases", "--where", "age=65+"), "Choose from '60+', '00+'"),
        (("--source", "ecdc", "--where", "age=0-4"), "not published by age group"),
        (("--source", "ecdc", "--where", "sex=f"), "takes one age group"),
        (("--source", "dpc", "--level", "local"), "'region', 'province'"),
    ],
)
def test_a_part_that_is_not_published_is_refused_with_its_cause(arguments, words):
    assert words in refusal("status", *arguments)


def test_an_age_group_is_its_own_rows_and_says_so():
    daily = table("daily", "--source", "ecdc", "--indicator", "ili", "--where", "age=0-4", "--area", "ES")
    rows = raw(INVENTED, PATHS["ecdc", "ili"]).query("countryname == 'Spain' and age == '0-4'")
    assert daily["count"].tolist() == rows.query("indicator == 'ILIconsultationrate'")["value"].tolist()
    assert "age 0-4" in daily["label"][0]


def test_all_ages_of_one_area_come_together():
    ages = load("rki", indicator="rsv-cases", ages_of="Thuringia")
    rows = raw(INVENTED, PATHS["rki", "rsv-cases"]).query("Region == 'Thüringen'")
    assert ages.to_frame().to_dict("list") == rows.groupby("Altersgruppe")["Fallzahl"].agg(list).to_dict()
    status = detect(ages).status
    assert status["area"].tolist() == ["60+", "00+"] and "Thüringen, by age" in status["label"][0]
    with pytest.raises(InputError, match="have age groups"):
        load("demo", ages_of="Simulated Hills")


@pytest.mark.slow
def test_the_publishers_nowcast_is_used_and_credited(feeds):
    arguments = ("status", "--source", "rki", "--area", "Germany")
    status = table(*arguments).iloc[0]
    # Its 95% interval, from 20 below to 40 above, is drawn in by 1.645 / 1.96.
    late = status[["nowcast", "nowcast_low", "nowcast_high"]] - status["count"]
    assert late.tolist() == pytest.approx([40, 40 - 16.8, 40 + 33.6], abs=0.1)
    assert "Robert Koch-Institut's own" in cli(*arguments).stderr

    path = PATHS["rki", "covid-admissions"]
    rows = raw(INVENTED, path)
    feeds.files[path] = written(path, rows.drop(columns=rows.filter(like="adjustierte").columns))
    without = table(*arguments, "--refresh").iloc[0]
    assert pd.isna(without["nowcast"]) and without["growth_pct"] < status["growth_pct"]
    assert "may be incomplete" in cli(*arguments).stderr


@pytest.mark.parametrize(("days_later", "has_nowcast"), [(0, True), (1, True), (2, False)])
def test_the_publishers_nowcast_is_carried_over_the_two_days_that_it_lacks(days_later, has_nowcast, feeds):
    path, monday = PATHS["rki", "covid-admissions"], pd.Timestamp("2024-10-21")
    rows = raw(INVENTED, path).query(f"Datum <= '{monday + pd.Timedelta(days=days_later):%F}'").copy()
    rows["aktualisierte_7T_Hospitalisierung_Faelle"] = np.where(rows["Datum"] < f"{monday:%F}", 1000, 500)
    # In the last case it has stopped for longer than it should.
    lacking = f"{monday - pd.Timedelta(days=1 - days_later if has_nowcast else 2):%F}"
    for part, value in (("PS", 1200), ("UG_PI", 1100), ("OG_PI", 1400)):
        rows[f"{part}_adjustierte_7T_Hospitalisierung_Faelle"] = np.where(
            rows["Datum"] < lacking, value, np.nan
        )
    feeds.files[path] = written(path, rows)
    arguments = ("status", "--source", "rki", "--area", "Germany")
    expected = 600 if has_nowcast else np.nan
    assert table(*arguments)["nowcast"][0] == pytest.approx(expected, abs=0.5, nan_ok=True)
    assert "dated by when the case was notified" in cli(*arguments).stderr


@pytest.mark.slow
def test_a_week_of_few_plants_is_not_scaled_but_moves_the_trend_less(feeds):
    path, weeks = PATHS["rki", "flu-wastewater"], pd.date_range("2024-01-03", periods=40, freq="7D")
    loads = 1000 * np.exp(np.random.default_rng(3).normal(0, 0.1, 40))
    loads[-1] = 1500

    def with_plants(plants):
        rows = pd.DataFrame({"datum": weeks, "n": plants, "viruslast_normalisiert": loads})
        feeds.files[path] = written(path, rows.assign(typ="Influenza A+B"))
        options = ("--source", "rki", "--indicator", "flu-wastewater", "--companion", "none", "--refresh")
        return table("status", *options).iloc[0], cli("report", *options).stdout

    # A network that was halved long ago is whole again.
    (usual, unsaid), (few, said) = with_plants([80] * 20 + [40] * 20), with_plants([40] * 39 + [10])
    assert (usual["coverage"], few["coverage"], few["count"]) == (1, 0.25, 1500)
    assert abs(few["growth_pct"]) < 0.7 * usual["growth_pct"]
    assert "25% of the sites reported for that week. The trend gives that value less weight." in said
    assert "of the sites" not in unsaid
