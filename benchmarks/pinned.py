"""Every command's output on the feeds and the shared files, to compare one checkout with another.

python -m benchmarks.pinned FOLDER          saves this checkout's outputs
python -m benchmarks.pinned BEFORE AFTER    lists how two such folders differ
"""

import difflib
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner

from phasewatch.cli import main as command_line
from phasewatch.sources import LIVE_FEEDS
from tests.support import SHARED

TABLES = ("daily", "status", "phases", "forecast")
TABLE_FOLDERS = ("cases", "formats", "signals", "trends")


def sources():
    """The options for each, by a name."""
    italy = ["--source", str(SHARED / "pcm-dpc")]
    yield "demo", ["--source", "demo", "--indicator", "all"]
    yield "italy-paper", [*italy, "--as-of", "2020-11-15"]
    for method in ("paper", "robust"):
        yield (
            f"italy-regions-{method}",
            [*italy, "--level", "region", "--indicator", "all", "--method", method],
        )
    yield "italy-provinces", [*italy, "--level", "province"]
    for feed in LIVE_FEEDS:
        for as_of in ("2099-01-01", "2025-01-10"):
            yield f"{feed}-{as_of}", ["--source", feed, "--indicator", "all", "--as-of", as_of]
        yield f"{feed}-paper", ["--source", feed, "--method", "paper"]
    yield "cdc-local", ["--source", "cdc", "--level", "local", "--indicator", "all"]
    for path in sorted(path for folder in TABLE_FOLDERS for path in (SHARED / folder).rglob("*")):
        if path.is_file() and path.suffix != ".md":
            yield "-".join(path.relative_to(SHARED).parts), ["--source", str(path.resolve())]


def save(folder):
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as cache:
        os.environ.update(PHASEWATCH_FEEDS=str(SHARED / "feeds"), PHASEWATCH_CACHE=cache)
        for name, options in sources():
            for command in (*TABLES, "report"):
                file = folder / f"{name}.{command}.{'csv' if command in TABLES else 'md'}"
                result = CliRunner().invoke(command_line, [command, *options, "-o", str(file)])
                if command == "status" or result.exit_code:
                    (folder / f"{name}.messages.txt").write_text(result.stderr)
                if result.exit_code:
                    break


def differences(before, after):
    """Of two files with one name. A column that only the later one has is none."""
    if not (before.exists() and after.exists()):
        yield f"only in {(before if before.exists() else after).parent}"
    elif before.suffix != ".csv":
        lines = difflib.unified_diff(*(file.read_text().splitlines() for file in (before, after)), n=0)
        yield from (line for line in list(lines)[2:] if not line.startswith("@@"))
    else:
        old, new = (pd.read_csv(file, low_memory=False) for file in (before, after))
        if len(old) != len(new):
            yield f"{len(old):,} rows, and now {len(new):,}"
            return
        changed = {name: _changed(old[name], new[name]) for name in old}
        if counts := [f"{name} {count:,}" for name, count in changed.items() if count]:
            yield f"of {len(old):,} rows: {', '.join(counts)}"


def _changed(old, new):
    if old.dtype.kind in "if" and new.dtype.kind in "if":
        return int((~np.isclose(old, new, rtol=1e-6, atol=1e-9, equal_nan=True)).sum())
    return int(((old != new) & (old.notna() | new.notna())).sum())


def main():
    folders = [Path(name) for name in sys.argv[1:]]
    if len(folders) == 1:
        return save(*folders)
    if len(folders) != 2:
        sys.exit(__doc__)
    for name in sorted({file.name for folder in folders for file in folder.iterdir()}):
        for line in differences(*(folder / name for folder in folders)):
            print(f"{name}: {line}")


if __name__ == "__main__":
    main()
