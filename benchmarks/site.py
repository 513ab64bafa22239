"""`publish` for 50 areas and six indicators, and the longest weekly digest of a season."""

import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.measure import median_seconds, report
from benchmarks.scale import python
from tests.support import cli

CDC = ("--source", "cdc", "--indicator", "all")


def publish():
    with tempfile.TemporaryDirectory() as folder:
        python("-m", "phasewatch", "publish", *CDC, "-o", folder)


def main():
    ours, theirs = median_seconds(publish, lambda: python("-c", "import pandas"), repeats=3)
    report(f"publish for cdc, {ours:.1f} s against importing pandas, {theirs:.2f} s", ours / theirs, most=30)
    alerts = [f"--alert={kind}" for kind in ("signal", "phase", "trend", "activity", "record")]
    with tempfile.TemporaryDirectory() as folder:
        watch = ("watch", *CDC, "--history", Path(folder, "calls.sqlite"), "--digest", *alerts)
        days = pd.date_range("2024-11-06", "2025-03-05", freq="7D").date
        words = {day: len(cli(*watch, "--as-of", day).stdout.split()) for day in days}
    busiest = max(words, key=words.get)
    report(f"words in the digest of {busiest}, with every kind of alert", words[busiest], most=800)


if __name__ == "__main__":
    main()
