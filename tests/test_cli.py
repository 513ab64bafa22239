import hashlib
import json
import re
import shlex
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from click.testing import CliRunner

from phasewatch.cli import main
from tests.support import cli, dated, national_csv, refusal, table, wave


def test_simulated_data_say_so():
    result = cli("status", "--source", "demo", "--format", "json")
    assert "simulated" in result.stderr
    assert json.loads(result.stdout)["data"]["simulated"] is True


def test_json_carries_the_hash_and_old_data_say_so(server):
    server.body = national_csv()
    result = cli("phases", "--format", "json")
    assert json.loads(result.stdout)["data"]["sha256"] == hashlib.sha256(server.body).hexdigest()
    assert "not today's situation" in result.stderr


def test_output_file(tmp_path):
    assert cli("status", "--source", "demo", "-o", tmp_path / "status.json").stdout == ""
    assert len(json.loads((tmp_path / "status.json").read_text())["rows"]) == 6
    assert "Could not write" in refusal("status", "--source", "demo", "-o", tmp_path / "no" / "status.csv")


def test_the_source_can_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("PHASEWATCH_SOURCE", "demo")
    assert "Simulated Coast" in cli("status").stdout


def test_a_workbook_holds_the_same_table_and_no_formula(saved, tmp_path):
    source = saved(dated(wave().round()).rename("cases").to_frame().assign(area="=1+1").to_csv())
    cli("phases", "--source", source, "-o", tmp_path / "phases.xlsx")
    book = pd.read_excel(tmp_path / "phases.xlsx", sheet_name=None, engine="calamine")
    text = table("phases", "--source", source)
    assert set(book["data"]["area"]) == {"=1+1"}
    assert book["data"]["start"].astype(str).tolist() == text["start"].tolist()
    assert book["data"]["found_share"].tolist() == text["found_share"].tolist()
    assert "phasewatch phases --source" in book["about"].to_csv()
    assert b"<f>" not in zipfile.ZipFile(tmp_path / "phases.xlsx").read("xl/worksheets/sheet1.xml")


@pytest.mark.slow
@pytest.mark.parametrize("command", main.commands)
def test_nonsense_in_any_option_gives_a_result_or_a_message(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    quick = ["--mu", "0.2"] if command == "curves" else ["--source", "demo", "--as-of", "2021-09-01"]
    if command == "init":
        quick = ["demo"]
    for option in main.commands[command].params:
        for value in (
            () if getattr(option, "is_flag", True) else ("nan", "-1", "1e999", "9" * 400, "", "0001-01-01")
        ):
            result = CliRunner().invoke(
                main, [command, *quick, option.opts[-1], value], catch_exceptions=False
            )
            assert result.exit_code == 0 or (result.exit_code == 2 and "Error: " in result.stderr)


@pytest.mark.slow
@pytest.mark.parametrize("command", ["", *main.commands])
def test_help_has_an_example_that_runs_and_loads_no_numerical_library(command, tmp_path, monkeypatch):
    arguments = [sys.executable, "-X", "importtime", "-m", "phasewatch", *command.split(), "--help"]
    shown = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert "click" in shown.stderr and not re.search("numpy|pandas|scipy|plotly", shown.stderr)
    monkeypatch.chdir(tmp_path)
    cli(*shlex.split(re.search(r"Example:\s+phasewatch (.*)", shown.stdout)[1]))


def test_help_keeps_the_papers_options_and_the_readers_apart_from_the_main_ones():
    main_options, _, rest = cli("status", "--help").stdout.partition("The analysis:")
    assert (
        "--area NAME" in main_options and "--format" in main_options and len(main_options.splitlines()) < 45
    )
    assert "--sigma" in rest.partition("The paper method:")[2] and "--date-column" not in main_options
