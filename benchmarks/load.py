"""Twenty visitors at once, each with its own settings, while another runs a simulation."""

import json
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import requests

from benchmarks.measure import dpc_folder, report
from phasewatch import load
from tests.support import cli
from tests.support.servers import dashboard, page_content

VISITORS, ROUNDS = 20, 10


def main():
    folder = dpc_folder()
    regions = load(folder, level="region").areas

    def query_of(visitor, lap):
        """New in every round, so that nothing is served from an earlier one."""
        method = (
            {"method": "paper", "sigma": f"0.0{30 + visitor}"} if visitor % 2 else {"sensitivity": "fast"}
        )
        return {
            "level": "region",
            "area": regions[visitor],
            "as_of": f"2021-{lap + 1:02}-{visitor + 1:02}",
            **method,
        }

    def visit(query):
        start = time.perf_counter()
        content = page_content(url, query)
        seconds = time.perf_counter() - start
        page_content(url, {**query, "view": "areas"})
        own = query["area"].split("'")[0] in content["verdict"] and not content["problem"]
        return query, own, requests.get(url + "export/phases.csv", query).content, seconds

    def simulate(seed):
        last = requests.get(
            url + "simulate", {"model": "gaussian", "runs": 2000, "seed": seed}
        ).text.splitlines()[-1]
        return "csv" in json.loads(last)

    with dashboard(folder) as (url, process), ThreadPoolExecutor(VISITORS + 1) as pool:
        visits, memory, failed = [], [], 0
        for lap in range(ROUNDS):
            simulation = pool.submit(simulate, lap)
            visits += pool.map(visit, [query_of(visitor, lap) for visitor in range(VISITORS)])
            failed += not simulation.result()
            memory.append(psutil.Process(process.pid).memory_info().rss / 2**20)

    report(
        f"errors or crossed pages in {len(visits)} visits",
        failed + sum(not own for _, own, *_ in visits),
        most=0,
    )
    crossed = 0
    for query, _, export, _ in visits[-VISITORS:]:
        options = [word for name, value in query.items() for word in (f"--{name.replace('_', '-')}", value)]
        crossed += export != cli("phases", "--source", folder, *options).stdout_bytes
    report("exports of the last round that differ from the command line's", crossed, most=0)
    print("MB after each round:", *(f"{size:.0f}" for size in memory))
    print(f"median wait for a page: {statistics.median(seconds for *_, seconds in visits):.1f} s")
    report("memory at the end, over that half-way", memory[-1] / memory[ROUNDS // 2 - 1], most=1.1)


if __name__ == "__main__":
    main()
