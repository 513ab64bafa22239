"""`--format hub`, against the specification of CDC's forecast hubs.

The columns, dates and levels are those of model-output/README.md in cdcepi/FluSight-forecast-hub (1c10e63)
and CDCgov/covid19-forecast-hub (0a8539d). The targets, horizons and locations are those of
hub-config/tasks.json in the first (1859cd3), the second (e59bef1) and CDCgov/rsv-forecast-hub (36d4117).
FluSight's README for 2025-2026 adds its target for emergency visits, which lies between 0 and 1, and asks
for whole numbers of admissions. Its peak targets are in a later tasks.json (15ed051).
"""

import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from phasewatch import detect, load
from phasewatch.analysis import hub_targets
from phasewatch.analysis.forecast import forecast_of
from phasewatch.output.tables.hub import peak_table, submission
from phasewatch.sources.feeds.cdc import CODES
from tests.support import cli, dated, refusal, table
from tests.support.feeds import invented_files
from tests.support.outlooks import SCALE, use_flat_outlook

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
    server.files, server.body = invented_files(), None
    # The invented states would have more admissions than FluSight allows for their people.
    people = "location,population\n01,5000000\n06,39000000\n48,31000000\nUS,340000000\n"
    server.files[next(path for path in server.files if path.endswith("locations.csv"))] = people.encode()
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)


def test_the_feed_has_a_code_for_every_location():
    assert {"US", *CODES.values()} == LOCATIONS


@pytest.mark.slow
def test_cdc_meets_the_specification(invented):
    # The paper method calls even these flat series.
    options = ("--source", "cdc", "--indicator", "all", "--method", "paper")
    rows, plain = hub(*options), table("forecast", *options)
    assert_meets_the_specification(rows)
    assert set(rows["location"]) == {"01", "06", "48", "US"}
    assert set(rows["reference_date"]) == set(pd.to_datetime(plain["date"]) + pd.Timedelta(days=7))
    assert rows.query("output_type_id == '0.5'")["value"].tolist() == plain["median"].tolist()
    assert set(hub(*options, "--area", "Texas")["location"]) == {"48"}


@pytest.mark.slow
def test_local_areas_do_not_pass_for_the_hubs(invented):
    rows = hub("--source", "cdc", "--level", "local", "--method", "paper")
    assert set(rows["target"]) == {"covid-ed-visits"} and "Duluth, MN" in set(rows["location"])


@pytest.mark.slow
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


@pytest.mark.slow
def test_all_targets_of_influenza_meet_the_specification():
    flu = ("--source", "demo", "--indicator", "flu-admissions")
    rows, status = hub(*flu, "--all-targets"), table("status", *flu)
    weekly, changes, heights, weeks = (part for _, part in rows.groupby("target", sort=False))
    assert set(weekly["horizon"]) == {-1, 0, 1, 2, 3} and set(changes["horizon"]) == {0, 1, 2, 3}
    steps = pd.concat([weekly, changes])
    assert ((steps["target_end_date"] - steps["reference_date"]).dt.days == 7 * steps["horizon"]).all()
    assert pd.concat([heights, weeks])[["horizon", "target_end_date"]].isna().all(axis=None)
    saturdays = pd.date_range("2025-11-22", "2026-05-30", freq="7D").strftime("%Y-%m-%d")
    classes = "large_decrease decrease stable increase large_increase"
    for part, ids in ((weekly, LEVELS), (heights, LEVELS), (changes, classes), (weeks, " ".join(saturdays))):
        tasks = part.groupby(["location", "horizon"], dropna=False)
        assert set(tasks["output_type_id"].agg(" ".join)) == {ids} and (part["value"] >= 0).all()
        assert set(part["location"]) == set(status["area"])
        if ids == LEVELS:
            assert tasks["value"].is_monotonic_increasing.all() and (part["value"] % 1 == 0).all()
        else:
            assert set(part["output_type"]) == {"pmf"} and (abs(tasks["value"].sum() - 1) < 1e-12).all()
    for level, column in (("0.05", "nowcast_low"), ("0.5", "nowcast"), ("0.95", "nowcast_high")):
        last = weekly[(weekly["horizon"] == -1) & (weekly["output_type_id"] == level)]
        assert last["value"].tolist() == pytest.approx(status[column].tolist(), abs=0.6)


@pytest.mark.slow
def test_other_indicators_gain_only_the_last_week(invented):
    rows = hub("--source", "cdc", "--indicator", "all", "--method", "paper", "--all-targets")
    assert set(rows.query("horizon == -1")["target"]) == TARGETS
    assert all("flu hosp" in target for target in set(rows["target"]) - TARGETS)
    assert "needs --format hub" in refusal("forecast", "--source", "demo", "--all-targets")


def test_the_classes_of_change_have_flusights_borders(monkeypatch):
    use_flat_outlook(monkeypatch)
    forecast = forecast_of(detect(dated(np.full(20, 200.0), "2024-01-06", "7D"), method="paper")._run)
    assert (hub_targets.last_week(forecast) == 200).all()
    # Among 2 million people, 0.3 and 1.7 per 100,000 are 6 and 34 admissions, but under 10 are stable.
    below = expit(np.log((np.array([166.5, 190.5, 209.5, 233.5]) + 1) / 201) / SCALE)
    chances = hub_targets.rate_changes(forecast, np.array([2e6]))[0, 0]
    assert chances == pytest.approx(np.diff([0, *below, 1]), abs=1e-5)
    assert np.isnan(hub_targets.rate_changes(forecast, np.array([np.nan]))).all()


@pytest.mark.parametrize(
    ("reference", "first", "last"),
    [("2024-11-16", "2024-11-23", "2025-05-31"), ("2027-05-29", "2026-10-10", "2027-05-29")],
)
def test_the_peaks_weeks_are_those_of_the_season(reference, first, last):
    assert list(hub_targets.peak_weeks(pd.Timestamp(reference))) == list(
        pd.date_range(first, last, freq="7D")
    )


def test_a_summer_has_no_peak_targets():
    options = ("--source", "demo", "--indicator", "flu-admissions", "--as-of", "2025-07-16", "--all-targets")
    assert set(hub(*options)["target"]) == {"flu-admissions", "wk flu hosp rate change"}


def test_a_higher_week_before_the_hubs_season_is_not_its_peak():
    weeks = np.arange(30)
    values = dated((20 + 900 * np.exp(-(((weeks - 10) / 4) ** 2))).round(), "2024-08-03", "7D")
    rows = peak_table(forecast_of(detect(values)._run), ["US"]).set_index("output_type_id")["value"]
    assert rows[0.01] == values["2024-11-23"] < values.max()


def test_quantiles_keep_to_flusights_bounds():
    shares = forecast_of(
        detect(load(dated(np.linspace(0.1, 0.3, 20), "2024-01-06", "7D"), kind="level"))._run
    )
    made = submission(shares, "wk inc flu prop ed visits", ["US"], {}, all_targets=False)
    assert made.rows["value"].max() == 0.25 and "lowered" in made.notices[0]
    assert submission(shares, "wk inc rsv prop ed visits", ["US"], {}, False).rows["value"].max() > 0.25
    flu = forecast_of(detect(load("demo", indicator="flu-admissions"), area="Simulated Nation")._run)
    rows = submission(flu, "wk inc flu hosp", ["US"], {"Simulated Nation": 105}, all_targets=True).rows
    assert rows["value"].max() == 31


def test_the_independent_scorer_reads_the_peak_targets(shared, tmp_path, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    path, flu = tmp_path / "hub.csv", ("--source", "cdc", "--indicator", "flu-admissions")
    cli("forecast", *flu, "--as-of", "2025-01-08", "--format", "hub", "--all-targets", "-o", path)
    scorer = [sys.executable, shared / "tools/score_peaks.py", path]
    scores = json.loads(subprocess.run(scorer, capture_output=True, check=True).stdout.splitlines()[-1])
    assert scores["answered"] > 0 and scores["size_over_ensemble"] > 0 and scores["week_over_ensemble"] > 0
