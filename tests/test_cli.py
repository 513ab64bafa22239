import hashlib
import json

from tests.support import cli, national_csv, refusal

COLUMNS = {
    "phases": "area,indicator,method,detector,phase,start,end,known_on,onset,provisional",
    "daily": "area,indicator,method,date,count,smoothed,growth_rate,llr,bllr,lms,phase,lms_phase,note",
    "status": "area,indicator,method,date,phase,since,growth_pct",
}


def test_the_columns_that_scripts_rely_on():
    for command, header in COLUMNS.items():
        assert cli(command, "--source", "demo").stdout.startswith(header)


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
