"""Whole `phasewatch phases` processes against processes that only read the same file with pandas."""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import dpc_folder, median_seconds, report
from phasewatch.sources.feeds.dpc.files import FILES

DAYS = 1800


def python(*arguments):
    """Runs a process, and returns its peak memory in MB."""
    process = subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return usage.ru_maxrss * 1024 / 1e6


def phases(source, *options):
    return python("-m", "phasewatch", "phases", "--source", source, *options)


def daily(source):
    return python("-m", "phasewatch", "daily", "--source", source)


def only_read(path):
    return python("-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", path)


def write_simulated(path, areas, days=DAYS):
    """A row per area and day: waves with a weekday pattern and noise."""
    rng, day = np.random.default_rng(areas), np.arange(days)[:, None]
    waves = np.exp(rng.uniform(2, 7, areas) + 1.5 * np.sin(day / 30 + rng.normal(0, 0.4, areas)))
    counts = rng.poisson(waves * (1 + 0.3 * np.sin(2 * np.pi * day / 7)) * rng.lognormal(0, 0.1, waves.shape))
    dates = pd.date_range("2020-01-01", periods=days, name="date").strftime("%Y-%m-%d")
    frame = pd.DataFrame(counts, dates, pd.Index([f"Simulated {area}" for area in range(areas)], name="area"))
    frame.stack().rename("cases").to_csv(path)


def main():
    folder = dpc_folder()
    ours, theirs = median_seconds(
        lambda: phases(folder, "--level", "province"),
        lambda: only_read(folder / FILES["province"].path),
        repeats=7,
    )
    report(f"107 provinces, {ours:.2f} s against pandas' {theirs:.2f} s", ours / theirs, most=2.5)

    with tempfile.TemporaryDirectory() as scratch:
        small, large = Path(scratch, "300.csv"), Path(scratch, "3000.csv")
        # Elsewhere, because a child's peak memory starts from its parent's.
        with ProcessPoolExecutor(1) as elsewhere:
            list(elsewhere.map(write_simulated, (small, large), (300, 3000)))
        ours, tenth, theirs = median_seconds(
            lambda: phases(large), lambda: phases(small), lambda: only_read(large), repeats=3
        )
        report(f"3,000 areas, {ours:.1f} s against pandas' {theirs:.1f} s", ours / theirs, most=6)
        report(f"3,000 areas against 300, {tenth:.1f} s", ours / tenth, most=12)
        report("3,000 areas, peak MB", phases(large), most=1200)
        every_date, only_phases = median_seconds(lambda: daily(large), lambda: phases(large), repeats=3)
        report(f"3,000 areas, daily in {every_date:.1f} s against phases", every_date / only_phases, most=2)


if __name__ == "__main__":
    main()
