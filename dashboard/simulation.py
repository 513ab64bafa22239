"""A simulation streamed as lines of JSON, or given as a file. The work lasts as long as its request."""

import json
import queue
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

from cachetools import LRUCache

from phasewatch.core.errors import InputError
from phasewatch.curves.request import CurveRequest
from phasewatch.curves.table import Row, curve_rows, in_order
from phasewatch.output.figures.curves import simulated_traces
from phasewatch.output.tables import export

# About a minute on one core.
MOST_STEPS = 2e9
REPORT_EVERY_SECONDS = 0.2
# The server's other threads stay free for pages.
_PLACES = threading.BoundedSemaphore(2)

# A seed fixes a simulation's result, so the export of one that was just shown need not run it again.
_FINISHED: LRUCache[CurveRequest, bytes] = LRUCache(32)
_TURN = threading.Lock()

Message = dict[str, Any]


class _Cancelled(Exception):
    pass


def stream(lines: CurveRequest) -> Iterator[str]:
    """Messages with `progress`, `traces`, and at the end `csv` or `problem`. Closing it stops the work."""
    with closing(_messages(lines)) as messages:
        for message in messages:
            yield json.dumps(message) + "\n"


def as_csv(lines: CurveRequest) -> bytes:
    """The simulated points for exactly these settings, whatever a page last showed."""
    with _TURN:
        if table := _FINISHED.get(lines):
            return table
    *_, last = _messages(lines)
    if "problem" in last:
        raise InputError(last["problem"])
    return str(last["csv"]).encode()


def _messages(lines: CurveRequest) -> Generator[Message, None, None]:
    messages: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
    closed = threading.Event()
    threading.Thread(target=_work, args=(lines, messages, closed), daemon=True).start()
    try:
        while (message := messages.get()) is not None:
            yield message
    finally:
        closed.set()


def _work(
    lines: CurveRequest, messages: "queue.SimpleQueue[Message | None]", closed: threading.Event
) -> None:
    reported = 0.0

    def progress(share: float) -> None:
        nonlocal reported
        if closed.is_set():
            raise _Cancelled
        if time.monotonic() - reported > REPORT_EVERY_SECONDS:
            reported = time.monotonic()
            messages.put({"progress": share})

    admitted = _PLACES.acquire(timeout=1)
    try:
        if not admitted:
            raise InputError("The server is busy with other simulations. Try again in a minute.")
        rows: dict[int, Row] = {}
        for place, row in curve_rows(replace(lines, solver="montecarlo"), progress, MOST_STEPS):
            rows[place] = row
            messages.put({"key": repr(lines), "traces": simulated_traces(in_order(rows))})
        table = export.render(in_order(rows), "csv", dict)
        with _TURN:
            _FINISHED[lines] = table
        messages.put({"csv": table.decode()})
    except InputError as error:
        messages.put({"problem": error.problem, "isRefused": True})
    except _Cancelled:
        pass
    finally:
        if admitted:
            _PLACES.release()
        messages.put(None)
