"""The news as one short summary, and as Markdown."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from tests.support import cli
from tests.watch.outbreaks import RISING, falling_for

LINK = "[East](https://example.org) <img> @all"


@pytest.mark.slow
def test_a_digest_leads_with_the_total_and_is_short_however_many_areas_have_news(watch, today):
    weeks = pd.date_range(end="2025-07-13", periods=120, freq="7D")
    counts = pd.DataFrame(np.random.default_rng(0).poisson(50, (120, 40)), weeks).add_prefix("County ")
    counts.iloc[-2:] *= np.array([[2], [4]])
    counts["Total"] = counts.sum(axis=1)
    watch(counts[:-2], "--digest")
    total, signals, records, *rest = watch(counts, "--digest").stdout.splitlines()
    assert total.startswith("New_cases in Total: unusually high") and f"{counts['Total'].iloc[-1]:,}" in total
    assert signals.startswith("Signals in New_cases, to 13 July 2025: Total (") and signals.endswith(" more.")
    assert records.startswith("Records in") and len(rest) == 1 and rest[0].startswith("Growth has begun")
    assert watch(None, "--digest", "--exit-code").stdout == ""


@pytest.mark.slow
def test_markdown_shows_a_name_as_it_is(watch, today):
    watch(RISING[:-2].rename(columns={"East": LINK}))
    news = watch(falling_for(2).rename(columns={"East": LINK}), "--format", "md").stdout
    assert r"\[East\](https\://example.org) \<img\> \@all" in news and LINK not in news


@pytest.mark.slow
def test_the_summary_of_github_actions_gets_markdown_unasked(watch, tmp_path):
    watch.publish(RISING.rename(columns={"East": LINK}))
    with (summary := tmp_path / "summary").open("a") as file:
        command = [sys.executable, "-m", "phasewatch", "watch", *watch.options, "--alert", "signal"]
        subprocess.run(
            command, stdout=file, env=os.environ | {"GITHUB_STEP_SUMMARY": str(summary)}, check=True
        )
    assert r"\<img\>" in summary.read_text("utf-8")


def test_the_busiest_week_of_cdc_has_at_most_800_words(shared, monkeypatch, tmp_path):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    watch = ("watch", "--source", "cdc", "--indicator", "all", "--history", tmp_path / "h", "--digest")
    cli(*watch, "--as-of", "2025-01-29")
    news = cli(*watch, "--as-of", "2025-02-05").stdout
    assert 200 < len(news.split()) <= 800 and "Influenza admissions in the US" in " ".join(
        news.splitlines()[:4]
    )
