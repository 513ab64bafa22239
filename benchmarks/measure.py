"""Timing, and reporting a ratio against its target."""

import argparse
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from subprocess import PIPE

from tests.support import SHARED


def dpc_folder() -> Path:
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", nargs="?", type=Path, default=SHARED / "pcm-dpc", help="a pcm-dpc folder")
    return parser.parse_args().folder.resolve()


def median_seconds(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """The jobs take turns, so that a busy spell on the machine slows them alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(repeats):
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


def report(what: str, value: float, *, most: float | None = None, least: float | None = None) -> None:
    met = (most is None or value <= most) and (least is None or value >= least)
    target = f"at most {most:g}" if most is not None else f"at least {least:g}"
    print(f"{what}: {value:.3g} (target: {target}; {'met' if met else 'MISSED'})")


@contextmanager
def r_session() -> Iterator[Callable[[str], str]]:
    """Yields a function that runs R code and returns the one line that it prints. Start-up is not timed."""
    with subprocess.Popen(
        ["env", "TZ=UTC", "R", "--no-echo", "--vanilla"], stdin=PIPE, stdout=PIPE, text=True
    ) as process:

        def ask(code: str) -> str:
            print(code, "\nflush(stdout())", file=process.stdin, flush=True)
            line = process.stdout.readline()
            assert line, "R stopped"
            return line

        yield ask
