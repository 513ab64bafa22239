"""All the examples, and the file that a fitted model is kept in."""

import json

import numpy as np

from phasewatch.methods.outlook.network import Weights
from training.examples import LAST_DAY, Examples, input_groups
from training.simulated import simulated_examples
from training.sources import real_examples

SEED = 0
DECIMALS = 5


def all_examples() -> dict[str, Examples]:
    return real_examples() | simulated_examples(SEED)


def as_text(weights: Weights) -> str:
    rounded = {
        name: np.round(one.astype(float), DECIMALS).tolist() for name, one in weights._asdict().items()
    }
    model = {"fitted_until": str(LAST_DAY), "seed": SEED, "inputs": list(input_groups()), "weights": rounded}
    return json.dumps(model, separators=(",", ":")) + "\n"
