"""The thresholds of activity against a reference, and what activity adds to a large daily table.

The number of areas in that table can be given as an argument.
"""

import os
import sys

import numpy as np
import pandas as pd

from benchmarks.measure import median_seconds
from phasewatch import detect
from phasewatch.analysis.activity import activity_by_date
from phasewatch.analysis.run import run_method
from phasewatch.core.cache import forget_all
from phasewatch.core.settings import Settings
from phasewatch.sources.frames import from_pandas
from tests.support import SHARED
from tests.support.thresholds import gaps_to_reference

AREAS, DAYS = 3000, 1800


def main(areas=AREAS):
    os.environ["PHASEWATCH_FEEDS"] = str(SHARED / "feeds")
    for how, gaps in zip(("The reference's seasons", "Our own seasons"), gaps_to_reference(), strict=True):
        starts, intensities = gaps.pop("epidemic"), gaps.max(axis=1)
        print(
            f"{how}: {(starts <= 0.05).sum()} of {len(starts)} epidemic thresholds within 5%, the worst "
            f"{starts.max():.1%} off; {(intensities <= 0.07).sum()} areas' intensities within 7%, the worst "
            f"{intensities.max():.1%} off"
        )
    rng, days = np.random.default_rng(0), pd.date_range("2020-01-01", periods=DAYS)
    winters = np.exp(3 + 2.5 * np.cos(2 * np.pi * np.arange(DAYS)[:, None] / 365 + rng.normal(0, 0.3, areas)))
    series = from_pandas(pd.DataFrame(rng.poisson(winters), days), "new")
    run = run_method(series, Settings())
    part, whole = median_seconds(
        lambda: (forget_all(), activity_by_date(run)),
        lambda: (forget_all(), detect(series).daily),
        repeats=1,
    )
    print(f"{areas:,} seasonal areas: activity takes {part:.2f} s of the daily table's {whole:.1f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
