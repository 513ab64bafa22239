"""The one place where results are kept for reuse: by the content that they came from, within a budget."""

import sys
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import is_dataclass
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd
from cachetools import LRUCache, cached

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

BUDGET_BYTES = 160 * 2**20
# A longer sequence, such as a country's counties, is judged by its first part.
LONGEST_MEASURED = 500


def size_of(value: Any, counted: set[int] | None = None) -> int:
    """About how many bytes `value` keeps in memory. `counted` holds the arrays that were met before."""
    counted = set() if counted is None else counted
    if isinstance(value, np.ndarray):
        # A view keeps the whole of its base alive, and many views may share one.
        base = value.base if isinstance(value.base, np.ndarray) else value
        size = 0 if id(base) in counted else base.nbytes
        counted.add(id(base))
        return size
    parts: Iterable[Any] = ()
    if isinstance(value, Mapping):
        parts = value.values()
    elif isinstance(value, tuple | list) and len(value) > LONGEST_MEASURED:
        return sys.getsizeof(value) + len(value) * size_of(value[0], counted)
    elif isinstance(value, tuple | list):
        parts = value
    elif is_dataclass(value):
        parts = vars(value).values()
    elif isinstance(value, pd.DataFrame):
        return int(value.memory_usage().sum())
    return sys.getsizeof(value) + sum(size_of(part, counted) for part in parts)


_KEPT: LRUCache[tuple[Hashable, ...], Any] = LRUCache(BUDGET_BYTES, getsizeof=size_of)
_TURN = threading.Condition()


def remembered(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Keeps the results of a pure function. Callers must not change them.

    An argument that holds data has a `fingerprint`, which stands for it in the key, so that the cache
    neither keeps the data alive nor confuses a changed copy with its original.
    """

    def key(*arguments: Any, **named: Any) -> tuple[Hashable, ...]:
        values = (*arguments, *named, *named.values())
        return (function, *(getattr(value, "fingerprint", value) for value in values))

    return cached(_KEPT, key, condition=_TURN)(function)


def forget(is_mark: Callable[[object], bool]) -> None:
    """Drops each result that came from an argument which is marked, or whose fingerprint holds a mark."""

    def is_marked(part: object) -> bool:
        return is_mark(part) or (
            type(part) is tuple and len(part) <= LONGEST_MEASURED and any(map(is_marked, part))
        )

    with _TURN:
        for key in [key for key in _KEPT if is_marked(key)]:
            del _KEPT[key]


def forget_all() -> None:
    with _TURN:
        _KEPT.clear()
