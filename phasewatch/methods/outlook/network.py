"""The learnt model: a few small neural networks, whose answers are averaged."""

import json
from functools import cache
from importlib.resources import files
from typing import Any, Literal, NamedTuple

import numpy as np

from phasewatch.methods.outlook.distribution import TARGETS, WEEKS, WEEKS_MODELLED, SplitLogistic

MODEL_FILE = files(__package__) / "model.json"
# No spread is narrower than this, in logarithms.
LEAST_SCALE = 0.005
LEAST_BEND = 0.01
# Two scales and a bend for each target, and a median for each but the fortnight.
OUTPUTS = 4 * TARGETS - 1


class Weights(NamedTuple):
    """The first axis of each is the member. `direct` is a linear model, and the others are two layers."""

    direct: Any
    first: Any
    first_bias: Any
    second: Any
    second_bias: Any
    last: Any
    last_bias: Any


@cache
def shipped(part: Literal["weeks", "season"] = "weeks") -> Weights:
    saved = json.loads(MODEL_FILE.read_text(encoding="utf-8"))["weights"][part]
    return Weights(**{name: np.array(values) for name, values in saved.items()})


def outputs(weights: Weights, inputs: Any) -> Any:
    """Shape (members, cases, outputs), for inputs of shape (cases, inputs) in an array of NumPy or of JAX."""
    arrays = inputs.__array_namespace__()
    hidden = arrays.maximum(inputs @ weights.first + weights.first_bias, 0)
    hidden = arrays.maximum(hidden @ weights.second + weights.second_bias, 0)
    return inputs @ weights.direct + hidden @ weights.last + weights.last_bias


def changes(raw: Any) -> SplitLogistic:
    """The distribution of each target's change from the anchor. The last axis holds the outputs."""
    arrays = raw.__array_namespace__()
    medians, *spreads = arrays.split(raw, [TARGETS - 1, 2 * TARGETS - 1, 3 * TARGETS - 1], axis=-1)
    weeks = medians[..., :WEEKS_MODELLED]
    # The other targets take their medians from the weeks', so that the chances agree with the forecast.
    fortnight = arrays.log(arrays.exp(weeks[..., :2]).mean(axis=-1, keepdims=True))
    highest = weeks[..., WEEKS].max(axis=-1, keepdims=True) + positive(medians[..., -1:])
    return spread_about(arrays.concatenate([weeks, fortnight, highest], axis=-1), *spreads)


def spread_about(median: Any, below: Any, above: Any, bend: Any) -> SplitLogistic:
    """From a network's outputs. The scale above makes up for the bend near the median."""
    bend = LEAST_BEND + 2 * positive(bend)
    return SplitLogistic(
        median, LEAST_SCALE + positive(below), (LEAST_SCALE + positive(above)) * (1 + bend / 2), bend
    )


def positive(raw: Any) -> Any:
    """About a fifth where `raw` is zero. Below that it falls by factors, and above it rises evenly."""
    return raw.__array_namespace__().logaddexp(2 * raw, 0) / 3.5
