"""A first project file says what was understood, so that the next export is read alike."""

import tomllib

import pandas as pd
import pytest

from dashboard.application import create_app
from tests.support import ROOT, cli, dated, refusal, table
from tests.support.notified import notified


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(path="phasewatch.toml"):
    with open(path, "rb") as file:  # noqa: PTH123
        return tomllib.load(file)


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted((ROOT / "data").glob("*.csv")), ids=lambda path: path.stem)
def test_the_project_reads_each_example_as_the_command_line_does(path):
    cli("init", path)
    columns = ["indicator", "area", "date", "count"]
    ours, plain = (
        table("daily", *options, "--method", "paper")[columns].sort_values(columns).to_numpy(str).tolist()
        for options in (("--project", "phasewatch.toml"), ("--source", path, "--indicator", "all"))
    )
    assert ours == plain


def test_next_weeks_export_is_read_the_same_way_although_a_guess_would_differ(tmp_path):
    def export(counts):
        counts.rename("value").rename_axis("day").to_csv(tmp_path / "week.csv", date_format="%m/%d/%Y")

    export(dated([5, 9, 4, 12, 7, 15, 9, 20, 11, 25] * 2, "2024-01-05"))
    cli("init", "week.csv")
    (series,) = written()["series"]
    assert (series["date_order"], series["kind"], series["source"]) == ("mdy", "new", "week.csv")
    export(dated(range(100, 1300, 100), "2024-02-01"))
    daily = table("daily", "--project", "phasewatch.toml")
    assert daily["count"].iloc[-1] == 1200 and daily["date"].iloc[-1] == "2024-02-12"


@pytest.mark.slow
def test_a_spelling_that_the_file_does_not_show_is_left_open_and_a_new_disease_is_included(tmp_path):
    notified().drop("Measles", level="disease").to_csv("cases.csv")
    cli("init", "cases.csv")
    assert not {"decimal", "date_order"} & set(written()["series"][0])
    notified().to_csv("cases.csv")
    assert "Measles" in set(table("status", "--project", "phasewatch.toml")["indicator"])


def test_it_overwrites_nothing_and_names_the_file_that_it_cannot_read(tmp_path):
    (tmp_path / "empty.csv").write_text("date,cases\n")
    assert (
        "'empty.csv'" in refusal("init", "demo", "empty.csv") and not (tmp_path / "phasewatch.toml").exists()
    )
    cli("init", "demo")
    assert "there already" in refusal("init", "demo")


def test_any_heading_can_be_written():
    heading = 'cases "new"\\ #1\x7f'
    pd.DataFrame({heading: dated([5, 9, 4, 12] * 5)}).rename_axis("date").to_csv("odd.csv")
    cli("init", "odd.csv")
    assert written()["series"][0]["indicator"] == [heading]


@pytest.mark.slow
def test_the_data_view_offers_the_same_file_for_an_upload():
    notified().to_csv("cases.csv")
    cli("init", "cases.csv")
    client = create_app("demo").server.test_client()
    upload = client.post(
        "/upload?name=cases.csv", data=notified().to_csv(), headers={"X-Phasewatch": "1"}
    ).text
    assert tomllib.loads(client.get(f"/export/phasewatch.toml?upload={upload}").text) == written()
