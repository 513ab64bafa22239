"""Builds the outlook's model from ../shared, and writes it into the package."""

import time
from pathlib import Path

from phasewatch.methods.outlook.network import MODEL_FILE
from training.fit import Recipe, fitted
from training.model import SEED, all_examples, as_text


def main() -> None:
    start, examples = time.monotonic(), all_examples()
    for name, some in examples.items():
        print(f"{name}: {len(some):,} examples")
    text = as_text(fitted(examples, SEED, Recipe()))
    Path(str(MODEL_FILE)).write_text(text, encoding="utf-8")
    print(f"Wrote {MODEL_FILE.name}, {len(text) / 1000:.0f} kB, in {time.monotonic() - start:.0f} s")


if __name__ == "__main__":
    main()
