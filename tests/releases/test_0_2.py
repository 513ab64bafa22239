"""What release 0.2 (commit 16caacd) added. Programs rely on it, so nothing here may change."""

import inspect

import pytest

import phasewatch
from dashboard.application import create_app
from phasewatch.cli import main
from tests.releases import test_0_1
from tests.support import cli, table

ADDED_OPTIONS = "--history --weeks --sum-over --absent --release-column --generation-time"
OPTIONS = {
    **dict.fromkeys(("phases", "daily", "status", "backtest", "report"), ADDED_OPTIONS),
    "watch": f"{test_0_1.OPTIONS['status']} {ADDED_OPTIONS} --exit-code",
    "feeds": "--format -o --output",
}
ADDED_COLUMNS = {
    "phases": "label",
    "daily": "p_growing trend label nowcast nowcast_low nowcast_high activity",
    "status": "p_growing trend count rt rt_low rt_high label nowcast nowcast_low nowcast_high activity "
    "threshold_crossed season_peak season_peak_date threshold_epidemic threshold_medium threshold_high "
    "threshold_very_high past_rank",
    "backtest": "rose_when_growing rose_when_controlled brier calibration_error indicator",
}
COLUMNS = {name: f"{test_0_1.COLUMNS[name]} {added}".split() for name, added in ADDED_COLUMNS.items()}


@pytest.mark.parametrize("command", OPTIONS)
def test_options(command):
    assert set(OPTIONS[command].split()) <= {
        flag for one in main.commands[command].params for flag in one.opts + one.secondary_opts
    }


@pytest.mark.slow
@pytest.mark.parametrize("command", COLUMNS)
def test_columns_keep_their_places(command):
    found = table(command, "--source", "demo", "--indicator", "flu-admissions", "--area", "Simulated Coast")
    assert list(found)[: len(COLUMNS[command])] == COLUMNS[command]


def test_the_list_of_feeds_and_the_arguments_of_the_api():
    assert cli("feeds").stdout.startswith("feed,indicator,label,unit,period,publisher,licence")
    added = {"weeks", "sum_over", "absent", "release_column", "history"}
    assert added <= set(inspect.signature(phasewatch.load).parameters)
    assert phasewatch.Settings().generation_time is None


@pytest.mark.slow
def test_the_overviews_export_link():
    reply = create_app("demo").server.test_client().get("/export/now.html?feed=demo&area=Simulated+Lakes")
    assert reply.status_code == 200 and "Simulated Lakes" in reply.text
