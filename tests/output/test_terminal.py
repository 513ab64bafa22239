"""What a person sees. The output of a real terminal is caught through a pseudo-terminal."""

import os
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from click.testing import _NamedTextIOWrapper

from tests.support import cli, dated, table, wave

FLU = ("--source", "demo", "--indicator", "flu-admissions")


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setattr(_NamedTextIOWrapper, "isatty", lambda _: True)
    monkeypatch.setenv("COLUMNS", "120")
    monkeypatch.setenv("TERM", "dumb")


def rows_of(text, start):
    return [re.split(r"\s{2,}", line.strip()) for line in text.splitlines() if line.startswith(start)]


@pytest.fixture
def weekly(saved):
    counts = dated(np.round(100 * 1.25 ** np.arange(12)), "2024-01-06", "7D")
    areas = pd.concat({"North": counts, "Stopped": counts[:-3]}, names=["area", "date"])
    return saved(areas.rename("new_cases").to_csv())


def test_status_in_words(terminal, weekly):
    shown = cli("status", "--source", weekly).stdout
    assert "in the week to 23 March 2024" in shown
    assert rows_of(shown, "North")[0][:6] == ["North", "1,164", "+25%", "Yes", "Growing", "Upswing"]
    assert rows_of(shown, "Stopped")[0][:3] == ["Stopped", "-", "-"]


def test_daily_data_are_shown_by_the_week_with_the_papers_growth_rate(terminal, saved):
    counts = dated(wave().round()).rename_axis("date").rename("cases")
    shown = cli("status", "--source", saved(counts.to_csv()), "--method", "paper").stdout
    reported, change, growth, phase, _ = next(row for row in rows_of(shown, "") if "Under control" in row)
    assert "Area" not in shown
    assert reported == f"{counts[-7:].sum():,.0f}" and change == f"-{1 - np.exp(-0.35):.0%}"
    assert growth.startswith(f"-{1 - np.exp(-0.05):.1%} (") and phase == "Under control"


@pytest.mark.slow
def test_phases_forecasts_and_scores_agree_with_their_csv(terminal):
    options = (*FLU, "--area", "Simulated Coast")
    phases = table("phases", *options, "--format", "csv")
    shown = rows_of(cli("phases", *options).stdout, "Simulated Coast")
    assert [pd.Timestamp(row[3]) for row in shown] == pd.to_datetime(phases["start"]).tolist()

    forecast, shown = table("forecast", *options, "--format", "csv"), cli("forecast", *options).stdout
    assert "(simulated): a forecast" in shown
    ends = [row[-1].replace(",", "").split(" to ") for row in rows_of(shown, "Simulated Coast")]
    np.testing.assert_allclose(np.array(ends, float), forecast[["low_90", "high_90"]], rtol=0.005)

    scores, shown = table("backtest", *options, "--format", "csv"), cli("backtest", *options).stdout
    own = scores[scores["current"]].iloc[0]
    assert ["robust", "balanced (current)", f"{own['delay_days']:.0f}"] in [
        r[:3] for r in rows_of(shown, "r")
    ]
    assert re.search(
        rf"4 +{own['wis_ratio_4']:.2f} +{own['within_50_4']:.0%} +{own['within_90_4']:.0%}", shown
    )


def test_a_file_a_format_and_daily_stay_csv(terminal, weekly, tmp_path):
    cli("status", "--source", weekly, "-o", tmp_path / "status.csv")
    assert (tmp_path / "status.csv").read_text() == cli(
        "status", "--source", weekly, "--format", "csv"
    ).stdout
    assert cli("daily", "--source", weekly).stdout.startswith("area,indicator,")


def test_a_long_table_says_what_it_leaves_out(terminal, monkeypatch):
    monkeypatch.setattr("phasewatch.cli.terminal.MOST_ROWS", 2)
    shown = cli("status", *FLU).stdout
    assert len(rows_of(shown, "Simulated")) == 2 and "Not shown: 5 more rows" in shown
    assert "nothing to list" in cli("status", *FLU, "--changed-since", "2030-01-01").stdout


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_users_text_cannot_steer_a_real_terminal(saved):
    names = ["[red]North[/red] :smile:", "South\x1b]0;title\x07\x1b[2J\x9b2J"]
    counts = pd.concat(dict.fromkeys(names, dated(wave().round())), names=["area", "date"])
    source = saved(counts.rename("cases\x1b[2J").to_csv())
    screen, device = os.openpty()
    command = [sys.executable, "-m", "phasewatch", "status", "--source", source]
    subprocess.run(command, stdout=device, stderr=device, env={**os.environ, "COLUMNS": "120"}, check=True)
    shown = re.sub(r"\x1b\[[012]m", "", os.read(screen, 10_000).decode())
    os.close(screen), os.close(device)
    assert names[0] in shown and "South" in shown and "Phase" in shown
    assert not set(shown) & set("\x1b\x07\x9b")
