"""Makes a release store invented data, for later releases to open.

Run it in a checkout of that release: PYTHONPATH=. python <this file> <new folder>
"""

import functools
import http.server
import os
import sys
import threading
from contextlib import contextmanager
from datetime import date
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from click.testing import CliRunner

WEEKS = pd.date_range(end="2025-07-13", periods=24, freq="7D", name="date")
SECRET = "5e" * 32
HOST, PORT = "127.0.0.1", 8765
URL = f"http://{HOST}:{PORT}/cases.csv"


def counts(last):
    """As published in week `last`, which is a fifth short. East turns in week 16, and West in week 20."""
    week = np.arange(last + 1)
    peaks = {"East": 16, "West": 20}
    logs = {area: 0.25 * week - 0.7 * np.maximum(week - peak, 0) for area, peak in peaks.items()}
    table = 100 * np.exp(pd.DataFrame(logs, WEEKS[: last + 1]).rename_axis(columns="area"))
    table.iloc[-1] *= 0.8
    return table.round()


def published(last):
    return counts(last).stack().rename("new_cases").to_csv()


@contextmanager
def on_the_day_of(week):
    class Stopped(date):
        today = staticmethod(WEEKS[week].date)

    command, source = (import_module(f"phasewatch.{name}") for name in ("cli.watch", "sources.interface"))
    with patch.object(command, "date", Stopped), patch.object(source, "date", Stopped):
        yield


def write(folder):
    from dashboard.application import create_app
    from phasewatch.cli import main

    folder.mkdir()
    os.environ["PHASEWATCH_CACHE"] = str(folder / "cache")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    threading.Thread(target=http.server.HTTPServer((HOST, PORT), handler).serve_forever, daemon=True).start()
    for last in (14, 15, 20):
        (folder / "cases.csv").write_text(published(last))
        os.utime(folder / "cases.csv", (last, last))
        options = ["--source", URL, "--refresh", "--history", folder / "history.sqlite"]
        with on_the_day_of(last):
            CliRunner().invoke(main, map(str, ["watch", *options]))
    (folder / "cases.csv").unlink()
    client = create_app("demo").server.test_client()
    client.set_cookie("phasewatch-visitor", SECRET)
    reply = client.post("/upload?name=mine.csv", data=published(20), headers={"X-Phasewatch": "1"})
    (folder / "upload.txt").write_text(reply.text)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
