"""Models that have not seen a season, so that the season can score them."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np

from phasewatch.core.cache import forget_all
from phasewatch.core.calendar import WEEK
from phasewatch.methods.outlook import network
from phasewatch.methods.outlook.distribution import WEEKS_MODELLED
from training.data import Data
from training.examples import Examples
from training.fit import fitted_season, fitted_weeks
from training.model import SEED, as_text

# The first and the last day of each.
SEASONS = {"2023/24": ("2023-08-01", "2024-07-31"), "2024/25": ("2024-08-01", "2025-09-30")}


def without(season: str, examples: Mapping[str, Examples]) -> dict[str, Examples]:
    """Every source loses the season, and the outcomes of earlier weeks that lie in it."""
    first, last = np.array(SEASONS[season], "datetime64[D]")
    kept = {}
    for name, some in examples.items():
        reaches_it = (some.dates <= last) & (some.dates + WEEK * some.weeks_left >= first)
        some = replace(some, rest=np.where(reaches_it, np.nan, some.rest))
        kept[name] = some[(some.dates < first - WEEK * WEEKS_MODELLED) | (some.dates > last)]
    return kept


def model_without(season: str, examples: Mapping[str, Examples], data: Data, peaks_too: bool = False) -> str:
    """The text of a model file. Unless `peaks_too`, the peak's part is the shipped one."""
    kept = without(season, examples)
    peak = fitted_season(kept, SEED) if peaks_too else network.shipped("season")
    return as_text({"weeks": fitted_weeks(kept, SEED), "season": peak}, data)


@contextmanager
def in_use(model: str) -> Iterator[None]:
    """The product runs with this model file in place of its own."""

    def forget() -> None:
        network.shipped.cache_clear()
        forget_all()

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.json")
        path.write_text(model, encoding="utf-8")
        with mock.patch.object(network, "MODEL_FILE", path):
            forget()
            try:
                yield
            finally:
                forget()
