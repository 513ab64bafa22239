"""Sharing large jobs among a few threads. NumPy and pandas let go of the interpreter while they work."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

THREADS = min(os.cpu_count() or 1, 4)
# With fewer values than this, threads only get in each other's way.
LARGE = 2_000_000


def shared_map(job: Callable[[Item], Outcome], items: Iterable[Item], size: int) -> list[Outcome]:
    """`size` is about how many values the whole job touches."""
    if size < LARGE:
        return list(map(job, items))
    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(job, items))
