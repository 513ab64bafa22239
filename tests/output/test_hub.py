"""`--format hub`, against the specification of CDC's forecast hubs.

The columns, dates and levels are those of model-output/README.md in cdcepi/FluSight-forecast-hub (1c10e63)
and CDCgov/covid19-forecast-hub (0a8539d). The targets, horizons and locations are those of
hub-config/tasks.json in the first (1859cd3), the second (e59bef1) and CDCgov/rsv-forecast-hub (36d4117).
FluSight's README for 2025-2026 adds its target for emergency visits, which lies between 0 and 1, and asks
for whole numbers of admissions.
"""

import io
import json
import subprocess
import sys

import pandas as pd
import pytest

from phasewatch.sources.feeds.cdc import CODES
from tests.support import cli, table
from tests.support.feeds import invented_files

COLUMNS = "reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value"
LEVELS = (
    "0.01 0.025 0.05 0.1 0.15 0.2 0.25 0.3 0.35 0.4 0.45 0.5 0.55 0.6 "
    "0.65 0.7 0.75 0.8 0.85 0.9 0.95 0.975 0.99"
)
TARGETS = {
    f"wk inc {virus} {what}" for virus in ("flu", "covid", "rsv") for what in ("hosp", "prop ed visits")
}
LOCATIONS = {"US", "72", *(f"{code:02}" for code in range(1, 57) if code not in (3, 7, 14, 43, 52))}
SATURDAY = 5


def hub(*options):
    text = cli("forecast", "--format", "hub", *options).stdout
    assert text.startswith(f"{COLUMNS}\n")
    types, dates = {"location": str, "output_type_id": str}, ["reference_date", "target_end_date"]
    return pd.read_csv(io.StringIO(text), dtype=types, parse_dates=dates)


def assert_meets_the_specification(rows):
    assert set(rows["target"]) == TARGETS and set(rows["location"]) <= LOCATIONS
    assert set(rows["output_type"]) == {"quantile"}
    assert (rows["reference_date"].dt.day_of_week == SATURDAY).all()
    assert ((rows["target_end_date"] - rows["reference_date"]).dt.days == 7 * rows["horizon"]).all()
    assert set(rows.groupby(["target", "location"])["horizon"].unique().map(tuple)) == {(0, 1, 2, 3)}
    tasks = rows.groupby(["target", "location", "horizon"])
    assert set(tasks["output_type_id"].agg(" ".join)) == {LEVELS}
    assert tasks["value"].is_monotonic_increasing.all() and (rows["value"] >= 0).all()
    is_count = rows["target"].str.endswith("hosp")
    assert (rows["value"][is_count] % 1 == 0).all() and (rows["value"][~is_count] <= 1).all()


@pytest.fixture
def invented(server, monkeypatch):
    server.files = invented_files()
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)


def test_the_feed_has_a_code_for_every_location():
    assert {"US", *CODES.values()} == LOCATIONS


def test_cdc_meets_the_specification(invented):
    # The paper method calls even these flat series.
    options = ("--source", "cdc", "--indicator", "all", "--method", "paper")
    rows, plain = hub(*options), table("forecast", *options)
    assert_meets_the_specification(rows)
    assert set(rows["location"]) == {"01", "06", "48", "US"}
    assert set(rows["reference_date"]) == set(pd.to_datetime(plain["date"]) + pd.Timedelta(days=7))
    assert rows.query("output_type_id == '0.5'")["value"].tolist() == plain["median"].tolist()
    assert set(hub(*options, "--area", "Texas")["location"]) == {"48"}


def test_local_areas_do_not_pass_for_the_hubs(invented):
    rows = hub("--source", "cdc", "--level", "local", "--method", "paper")
    assert set(rows["target"]) == {"covid-ed-visits"} and "Duluth, MN" in set(rows["location"])


def test_an_age_group_is_named_in_the_target(invented):
    rows = hub("--source", "ecdc", "--indicator", "ili", "--where", "age=0-4", "--method", "paper")
    assert set(rows["target"]) == {"ili (age 0-4)"} and "Austria" in set(rows["location"])


def test_a_file_holds_the_same(tmp_path):
    command = ("forecast", "--source", "demo", "--indicator", "flu-admissions", "--format", "HUB")
    cli(*command, "-o", tmp_path / "hub.csv")
    assert (tmp_path / "hub.csv").read_bytes() == cli(*command).stdout_bytes


def test_the_real_feed_meets_it_and_the_independent_scorer_reads_it(shared, tmp_path, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    assert_meets_the_specification(hub("--source", "cdc", "--indicator", "all"))
    path = tmp_path / "hub.csv"
    cli("forecast", "--source", "cdc", "--as-of", "2025-02-12", "--format", "hub", "-o", path)
    scorer = [sys.executable, shared / "tools/score_forecasts.py", path]
    scores = json.loads(subprocess.run(scorer, capture_output=True, check=True).stdout.splitlines()[0])
    assert scores["target"] == "wk inc covid hosp" and scores["answered"] > 0
