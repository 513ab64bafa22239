"""`signals` on 2,900 series of ten years, and what the scan adds to `daily` and `status`."""

import tempfile
from pathlib import Path

from benchmarks.measure import median_seconds, report
from benchmarks.scale import python, write_simulated
from tests.support import SHARED

COUNTIES = ("--source", SHARED / "signals/all-counties.csv.gz", "--absent", "zero")
# The same command, with a scan that costs nothing.
WITHOUT = """
import numpy as np
from phasewatch.cli import run
from phasewatch.analysis import chosen
from phasewatch.methods.scan.excess import Scan

def no_scan(series, *settings):
    unknown = np.broadcast_to(np.nan, series.counts.shape)
    return Scan(unknown, unknown, unknown, unknown, np.zeros(unknown.shape, bool), unknown)

chosen.scan = no_scan
run()
"""


def signals():
    return python("-m", "phasewatch", "signals", *COUNTIES)


def added_by_the_scan(what, *arguments):
    ours, bare = median_seconds(
        lambda: python("-m", "phasewatch", *arguments), lambda: python("-c", WITHOUT, *arguments)
    )
    report(f"{arguments[0]} for {what}, {ours:.1f} s against {bare:.1f} s", ours / bare, most=1.15)


def main():
    ours, theirs = median_seconds(signals, lambda: python("-c", "import pandas"))
    report(f"signals, {ours:.1f} s against importing pandas, {theirs:.2f} s", ours / theirs, most=12)
    report("signals, peak MB", signals(), most=1000)
    with tempfile.TemporaryDirectory() as scratch:
        write_simulated(table := Path(scratch, "300.csv"), 300)
        for command in ("status", "daily"):
            added_by_the_scan("300 areas by 1,800 days", command, "--source", table)
            added_by_the_scan("cdc", command, "--source", "cdc", "--indicator", "all")


if __name__ == "__main__":
    main()
