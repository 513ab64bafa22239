"""What release 0.3 (commit af71733) added. Programs rely on it, so nothing here may change."""

import inspect

import pytest

import phasewatch
from phasewatch.cli import main
from tests.releases import test_0_1, test_0_2
from tests.support import cli, table

FLU = ("--source", "demo", "--indicator", "flu-admissions", "--area", "Simulated Coast")
ADDED_OPTIONS = "--companion --encoding"
OPTIONS = {
    **dict.fromkeys(("phases", "daily", "status", "backtest", "report"), ADDED_OPTIONS),
    "watch": f"{ADDED_OPTIONS} --alert",
    "forecast": f"{test_0_1.OPTIONS['status']} {test_0_2.ADDED_OPTIONS} {ADDED_OPTIONS}",
}
ADDED_COLUMNS = {
    "phases": "too_early_from",
    "daily": "tests too_early",
    "status": "tests activity_note p_new_peak forecast_note previous_count change_pct",
    "backtest": " ".join(
        f"{score}_{weeks}" for score in ("wis_ratio", "within_50", "within_90") for weeks in range(1, 5)
    ),
    "forecast": "area indicator method date target_date weeks_ahead median low_50 high_50 low_90 high_90 "
    "label measure",
}
COLUMNS = {name: test_0_2.COLUMNS.get(name, []) + added.split() for name, added in ADDED_COLUMNS.items()}


@pytest.mark.parametrize("command", OPTIONS)
def test_options(command):
    assert set(OPTIONS[command].split()) <= {
        flag for one in main.commands[command].params for flag in one.opts + one.secondary_opts
    }


@pytest.mark.slow
@pytest.mark.parametrize("command", COLUMNS)
def test_columns_keep_their_places(command):
    assert list(table(command, *FLU))[: len(COLUMNS[command])] == COLUMNS[command]


def test_the_hubs_columns():
    due = "reference_date target horizon target_end_date location output_type output_type_id value"
    assert list(table("forecast", *FLU, "--format", "hub")) == due.split()


def test_the_columns_of_watch(tmp_path):
    news = tmp_path / "news.csv"
    cli("watch", *FLU, "--history", tmp_path / "calls.sqlite", "--alert", "activity", "-o", news)
    own = "alert previous_phase cause previous_trend previous_activity is_record"
    assert {*COLUMNS["status"], *own.split()} <= set(news.read_text("utf-8").splitlines()[0].split(","))


def test_the_arguments_of_the_api():
    assert {"as_of", "ages_of", "companion", "encoding"} <= set(inspect.signature(phasewatch.load).parameters)
