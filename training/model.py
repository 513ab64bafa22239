"""All the examples, and the file that a fitted model is kept in."""

import json
from collections.abc import Mapping
from importlib.metadata import version

import numpy as np

from phasewatch.methods.outlook.network import Weights
from phasewatch.methods.outlook.season import MORE_INPUTS
from training.data import Data
from training.examples import Examples, input_groups
from training.fit import fitted_season, fitted_weeks
from training.simulated import simulated_examples
from training.sources import real_examples

SEED = 0
DECIMALS = 5
LIBRARIES = ("jax", "jaxlib", "numba", "numpy", "optax", "pandas", "scipy")


def all_examples(data: Data) -> dict[str, Examples]:
    return real_examples(data) | simulated_examples(SEED)


def model_text(examples: Mapping[str, Examples], data: Data) -> str:
    return as_text({"weeks": fitted_weeks(examples, SEED), "season": fitted_season(examples, SEED)}, data)


def as_text(parts: Mapping[str, Weights], data: Data) -> str:
    model = {
        "fitted_until": str(data.until),
        "seed": SEED,
        "data": dict(sorted(data.hashes.items())),
        "libraries": {name: version(name) for name in LIBRARIES},
        "inputs": list(input_groups()),
        "season_inputs": MORE_INPUTS,
        "weights": {
            part: {
                name: np.round(one.astype(float), DECIMALS).tolist()
                for name, one in weights._asdict().items()
            }
            for part, weights in parts.items()
        },
    }
    return json.dumps(model, separators=(",", ":")) + "\n"
