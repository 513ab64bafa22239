"""Whole processes for all of CDC's indicators, against one that only imports pandas."""

import os
import tempfile
from functools import partial

from benchmarks.measure import median_seconds, report
from benchmarks.scale import python
from tests.support import SHARED
from tests.support.feeds import files_in
from tests.support.servers import FileServer


def run(command, level="nation"):
    return python("-m", "phasewatch", command, "--source", "cdc", "--indicator", "all", "--level", level)


def main():
    with FileServer() as server, tempfile.TemporaryDirectory() as cache:
        server.files, server.body = files_in(SHARED / "feeds"), None
        os.environ.update(PHASEWATCH_FEEDS=server.url, PHASEWATCH_CACHE=cache)
        jobs = [partial(run, "status"), partial(run, "status", "local"), partial(run, "forecast")]
        jobs.append(partial(python, "-c", "import pandas"))
        median_seconds(*jobs, repeats=1)
        downloads = len(server.log)
        states, local, forecast, theirs = median_seconds(*jobs)
        assert len(server.log) == downloads > 0, "the timed runs must come from the cache"
    report(
        f"Six indicators, {states:.2f} s against importing pandas' {theirs:.2f} s", states / theirs, most=5
    )
    report(f"Three indicators in local areas, {local:.2f} s", local / theirs, most=10)
    report(f"Forecasts of six indicators, {forecast:.2f} s", forecast / theirs, most=8)


if __name__ == "__main__":
    main()
