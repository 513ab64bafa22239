"""Builds the outlook's model, and writes it into the package."""

import argparse
import time
from datetime import date
from pathlib import Path

from phasewatch.methods.outlook.network import MODEL_FILE
from training.data import FOLDER, LAST_DAY, Data
from training.model import all_examples, model_text


def main() -> None:
    parser = argparse.ArgumentParser("python -m training", description=__doc__)
    parser.add_argument("--data", type=Path, default=FOLDER, help="the folder of training data")
    parser.add_argument(
        "--until",
        type=date.fromisoformat,
        default=LAST_DAY,
        metavar="DATE",
        help="the last day to learn from",
    )
    parser.add_argument("-o", "--output", type=Path, default=Path(str(MODEL_FILE)), metavar="FILE")
    options, start = parser.parse_args(), time.monotonic()
    examples = all_examples(data := Data(options.data, options.until))
    for name, some in examples.items():
        print(f"{name}: {len(some):,} examples")
    size = options.output.write_text(model_text(examples, data), encoding="utf-8")
    print(f"Wrote {options.output.name}, {size / 1000:.0f} kB, in {time.monotonic() - start:.0f} s")


if __name__ == "__main__":
    main()
