"""Peak memory for a table at the limit of its size."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.scale import python, write_simulated

AREAS, DAYS = 10_000, 2_000


def main():
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "largest.csv")
        # Elsewhere, because a child's peak memory starts from its parent's.
        with ProcessPoolExecutor(1) as elsewhere:
            elsewhere.submit(write_simulated, source, AREAS, DAYS).result()
        for command in (("status",), ("watch", "--history", Path(scratch, "calls.sqlite"))):
            peak = python("-m", "phasewatch", *command, "--source", source)
            print(f"{command[0]}, {AREAS:,} areas by {DAYS:,} days: {peak / 1000:.1f} GB")


if __name__ == "__main__":
    main()
