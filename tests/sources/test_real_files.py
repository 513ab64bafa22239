"""Thirteen files as their publishers, or third parties, saved them."""

import pandas as pd
import pytest

from phasewatch import detect, load
from tests.support import refusal, table
from tests.support.cases import failing
from tests.support.yardstick import TARGETS, scored


def options_for(row, folder):
    options = ["--source", folder / row.file, *(["--area", row.area] if row.area else [])]
    options += [word for part in row.where.split(";") if part for word in ("--where", part)]
    if "line-list" in row.file:
        return [*options, "--kind", "line-list", "--area-column", "country", "--date-column", row.column]
    return [*options, *(["--indicator", row.column] if row.column else [])]


def test_every_expected_value(shared):
    expected = pd.read_csv(shared / "formats/expected.csv", dtype=str, keep_default_na=False)
    for row in expected.itertuples():
        daily = table("daily", *options_for(row, shared / "formats"))
        assert daily.loc[daily["date"] == row.date, "count"].tolist() == [float(row.new_count)], row
    for row in expected.drop_duplicates("file").itertuples():
        for method in ("robust", "paper"):
            phases = table("phases", *options_for(row, shared / "formats"), "--method", method)
            assert set(phases["detector"]) == {"bllr", "lms"}, row


def test_the_jhu_file_meets_the_backtest_figures_through_the_command_line(shared):
    for settings, least, most, ratio in TARGETS:
        option = ["--sensitivity", settings["sensitivity"]] if "sensitivity" in settings else ["--no-pooling"]
        score = scored(
            "jhu-countries", table("daily", "--source", shared / "formats/jhu-confirmed-global.csv", *option)
        )
        assert least <= score["delay_days"] <= most
        assert score["ratio"] <= ratio


@pytest.mark.parametrize(("column", "kind"), [("hosp", "level"), ("rea", "level"), ("dc", "cumulative")])
def test_patients_who_mostly_rise_are_not_a_running_total(shared, column, kind):
    with pytest.warns(UserWarning, match="empty 'dep'"):
        series = load(shared / "formats/france-hospital-by-sex.csv", indicator=column, where={"sexe": 0})
    assert series.measure.kind == kind


def test_every_stratum_to_choose_is_named(shared):
    message = refusal("status", "--source", shared / "formats/ecdc-erviss-ili-ari.csv")
    assert "--where age=total" in message and "--where indicator=" in message


def test_each_influenza_season_rises_then_falls_and_ends_in_summer(shared):
    daily = detect(load(shared / "formats/influnet-national.csv", indicator="incidence")).daily.set_index(
        "date"
    )
    for year in range(2011, 2020):
        assert daily.loc[f"{year}-01-01" : f"{year}-01-07", "phase"].tolist() == ["growing"]
        assert daily.loc[f"{year}-04-01" : f"{year}-04-07", "phase"].tolist() == ["controlled"]
        assert set(daily.loc[f"{year}-06" : f"{year}-09", "phase"]) == {"no-data"}


def test_the_known_hard_cases(shared):
    assert failing("reading") == []


def test_the_known_hard_cases_of_releases(shared):
    assert failing("releases") == []


def test_the_known_hard_cases_of_meaning(shared):
    assert failing("meaning") == []


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_italys_national_file_gives_its_new_cases(shared):
    path = shared / "pcm-dpc/dati-andamento-nazionale/dpc-covid19-ita-andamento-nazionale.csv"
    assert load(path).indicator.name == "nuovi_positivi"
