"""Whole processes for all of a feed's indicators, from the cache, against one that only imports pandas."""

import os
import sys
import tempfile
from datetime import timedelta
from functools import partial

from benchmarks.measure import median_seconds, report
from benchmarks.scale import python
from phasewatch.sources import LIVE_FEEDS
from phasewatch.sources.context import Fetched
from phasewatch.sources.feeds.files import series_in
from tests.support import SHARED
from tests.support.feeds import LOCAL, files_in, raw
from tests.support.portal import PORTAL, Portal
from tests.support.servers import FileServer

OTHERS = ("ecdc", "rki")


def run(command, level="nation", source="cdc"):
    return python("-m", "phasewatch", command, "--source", source, "--indicator", "all", "--level", level)


def stand_ins(source):
    """The saved releases are of other weeks than a run asks for, so the newest file stands in for each."""
    files = {}
    for offer in LIVE_FEEDS[source].offers:
        if offer.archive:
            content = (SHARED / "feeds" / offer.path).read_bytes()
            last = series_in(LIVE_FEEDS[source], offer, Fetched(content)).dates[-1].date()
            weeks = (last - timedelta(weeks=ago) for ago in range(1, offer.archive.weeks_back + 1))
            files |= dict.fromkeys(map(offer.archive.path_of, weeks), content)
    return files


def main(*overlays):
    """Each overlay, such as feeds-backfilled, is a folder of ../shared whose files replace the feeds'."""
    with FileServer() as server, tempfile.TemporaryDirectory() as cache:
        server.files, server.body = files_in(SHARED / "feeds"), None
        for folder in (SHARED / name for name in overlays):
            server.files |= {
                str(one.relative_to(folder)): one.read_bytes() for one in folder.rglob("*.parquet")
            }
        server.files[PORTAL] = Portal(raw(server.files, LOCAL))
        os.environ.update(PHASEWATCH_FEEDS=server.url, PHASEWATCH_CACHE=cache)
        jobs = [partial(run, "status"), partial(run, "status", "local"), partial(run, "forecast")]
        for source in OTHERS:
            server.files |= stand_ins(source)
            jobs.append(partial(run, "status", source=source))
        jobs.append(partial(python, "-c", "import pandas"))
        median_seconds(*jobs, repeats=1)
        downloads = len(server.log)
        states, local, forecast, *others, theirs = median_seconds(*jobs)
        assert len(server.log) == downloads > 0, "the timed runs must come from the cache"
    report(
        f"Six indicators, {states:.2f} s against importing pandas' {theirs:.2f} s", states / theirs, most=4
    )
    report(f"Three indicators in local areas, {local:.2f} s", local / theirs, most=10)
    report(f"Forecasts of six indicators, {forecast:.2f} s", forecast / theirs, most=8)
    for source, seconds in zip(OTHERS, others, strict=True):
        report(f"All indicators of {source}, {seconds:.2f} s", seconds / theirs, most=5)


if __name__ == "__main__":
    main(*sys.argv[1:])
