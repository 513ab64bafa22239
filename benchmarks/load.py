"""Twenty visitors at once, each with its own feed and settings, beside a simulation and a large upload."""

import json
import os
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import psutil
import requests

from benchmarks.measure import dpc_folder, report
from phasewatch import load
from tests.support import SHARED, cli
from tests.support.servers import FileServer, dashboard, page_content

VISITORS, ROUNDS = 20, 30
FEEDS = ("dpc", "cdc", "dpc", "ecdc", "rki")
UPLOAD_AREAS, UPLOAD_DAYS = 400, 1100
OWN_PAGE = {"X-Phasewatch": "1"}


def query_of(visitor, lap, areas):
    """New in every round, so that nothing is served from an earlier one."""
    feed = FEEDS[visitor % len(FEEDS)]
    method = {"method": "paper", "sigma": f"0.0{30 + visitor}"} if visitor % 2 else {"sensitivity": "fast"}
    year, level = (2021, {"level": "region"}) if feed == "dpc" else (2025, {})
    as_of = pd.Timestamp(year, 1, 15) + pd.Timedelta(days=7 * lap + visitor)
    return {"feed": feed, **level, "area": areas[feed][visitor // 2], "as_of": str(as_of.date()), **method}


def visit(url, query):
    start = time.perf_counter()
    page = json.dumps(page_content(url, "monitor", query), ensure_ascii=False)
    seconds = time.perf_counter() - start
    for view in ("areas", "now"):
        assert page_content(url, view, query)["results"]["children"], query
    assert query["area"] in page and query.get("sigma", "--sensitivity fast") in page, query
    return query, requests.get(url + "export/phases.csv", query).content, seconds


def simulate(url, seed):
    reply = requests.get(url + "simulate", {"model": "gaussian", "runs": 2000, "seed": seed})
    return "csv" in json.loads(reply.text.splitlines()[-1])


def large_file(seed):
    """About 11 MB, and different each time."""
    dates, areas = pd.date_range("2022-01-01", periods=UPLOAD_DAYS), range(UPLOAD_AREAS)
    rows = pd.MultiIndex.from_product(
        [dates, [f"Town {seed}-{area}" for area in areas]], names=["date", "area"]
    )
    return (
        pd.Series(np.random.default_rng(seed).poisson(120, len(rows)), rows, name="cases").to_csv().encode()
    )


def upload_view_and_delete(url, seed):
    with requests.Session() as visitor:
        mine = {"upload": visitor.post(url + "upload", large_file(seed), headers=OWN_PAGE).text}
        pages = [json.dumps(page_content(url, view, mine, visitor)) for view in ("monitor", "areas")]
        deleted = visitor.delete(url + "upload", params=mine, headers=OWN_PAGE)
        return deleted.ok and all(f"Town {seed}-" in page for page in pages)


def by_command(query, folder):
    options = query | {"feed": folder if query["feed"] == "dpc" else query["feed"]}
    words = [word for name, value in options.items() for word in (f"--{name.replace('_', '-')}", value)]
    return cli("phases", "--source", *words[1:]).stdout_bytes


def main():
    folder = dpc_folder()
    os.environ["PHASEWATCH_FEEDS"] = str(SHARED / "feeds")
    areas = {feed: load(feed).areas for feed in set(FEEDS) - {"dpc"}} | {
        "dpc": load(folder, level="region").areas
    }
    visits, memory, failed = [], [], 0
    with (
        FileServer() as publishers,
        dashboard(folder, PHASEWATCH_FEEDS=publishers.url) as (url, process),
        ThreadPoolExecutor(VISITORS + 2) as pool,
    ):
        # All that the command line finds in the folder, or replays would rest on other releases.
        feeds, publishers.body = SHARED / "feeds", None
        publishers.files = {
            str(one.relative_to(feeds)): one.read_bytes() for one in feeds.rglob("*") if one.is_file()
        }
        for lap in range(ROUNDS):
            beside = [pool.submit(job, url, lap) for job in (simulate, upload_view_and_delete)]
            visits += pool.map(
                visit, [url] * VISITORS, [query_of(one, lap, areas) for one in range(VISITORS)]
            )
            failed += sum(not job.result() for job in beside)
            memory.append(psutil.Process(process.pid).memory_info().rss / 2**20)

    report(f"failures in {ROUNDS} simulations and {ROUNDS} uploads", failed, most=0)
    print("MB after each round:", *(f"{size:.0f}" for size in memory))
    crossed = [query for query, export, _ in visits if export != by_command(query, folder)]
    report(f"exports of {len(visits)} visits that differ from the command line's", len(crossed), most=0)
    print(*crossed, sep="\n")
    print(f"median wait for Monitor: {statistics.median(seconds for *_, seconds in visits):.1f} s")
    report("most memory after a round, in GB", max(memory) / 2**10, most=1)
    report("memory at the end, over that half-way", memory[-1] / memory[ROUNDS // 2 - 1], most=1.1)


if __name__ == "__main__":
    main()
