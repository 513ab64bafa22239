"""Fits the networks' weights to examples, with JAX."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax

from phasewatch.methods.outlook.distribution import FORTNIGHT
from phasewatch.methods.outlook.inputs import Group
from phasewatch.methods.outlook.network import OUTPUTS, Weights, changes, outputs
from training.examples import Examples, input_groups

LEVELS = (0.025, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.975)


class Recipe(NamedTuple):
    members: int = 4
    first_width: int = 48
    second_width: int = 24
    steps: int = 4000
    batch: int = 512
    learning_rate: float = 0.005
    weight_decay: float = 1.0
    # The weight of the chance's log loss, against that of the interval score.
    chance_weight: float = 0.6
    # How often each group of inputs is hidden, so that the model works without it.
    hidden: tuple[tuple[Group, float], ...] = (
        (Group.OTHER_AREAS, 0.25),
        (Group.COMPANION, 0.3),
        (Group.SEASON_AND_LEVEL, 0.15),
    )
    # Each source's weight in a batch.
    shares: Mapping[str, float] = {
        "releases": 0.17,
        "states": 0.2,
        "local areas": 0.05,
        "europe": 0.2,
        "germany": 0.08,
        "older seasons": 0.07,
        "pandemic by day": 0.08,
        "pandemic by week": 0.08,
        "simulated": 0.17,
        "simulated surges": 0.08,
    }


def loss(weights: Weights, inputs: Any, targets: Any, earlier: Any, rose: Any, chance_weight: float) -> Any:
    """Each member has a batch of its own, on the first axis."""
    expected = changes(outputs(weights, inputs))
    errors = [jnp.nan_to_num(targets) - expected.quantile(level) for level in LEVELS]
    pinball = sum(
        jnp.maximum(level * error, (level - 1) * error) for level, error in zip(LEVELS, errors, strict=True)
    )
    interval_score = jnp.mean(2 * pinball / len(LEVELS), where=~jnp.isnan(targets))
    log_odds = expected.part((..., FORTNIGHT)).log_odds_above(earlier)
    log_loss = optax.sigmoid_binary_cross_entropy(log_odds, jnp.nan_to_num(rose))
    return interval_score + chance_weight * jnp.mean(log_loss, where=~jnp.isnan(rose))


def first_weights(rng: np.random.Generator, inputs: int, recipe: Recipe) -> Weights:
    def random(rows: int, columns: int, size: float) -> np.ndarray:
        return rng.normal(0, size / np.sqrt(rows), (recipe.members, rows, columns)).astype(np.float32)

    first, second = recipe.first_width, recipe.second_width
    return Weights(
        direct=random(inputs, OUTPUTS, 0),
        first=random(inputs, first, 1),
        first_bias=random(1, first, 0),
        second=random(first, second, 1),
        second_bias=random(1, second, 0),
        last=random(second, OUTPUTS, 0.1),
        last_bias=random(1, OUTPUTS, 0),
    )


def fitted(by_source: Mapping[str, Examples], seed: int, recipe: Recipe) -> Weights:
    groups = np.array(list(input_groups().values()))
    rng, examples = np.random.default_rng(seed), Examples.joined(list(by_source.values()))
    chances = np.concatenate(
        [np.full(len(some), recipe.shares[name] / len(some)) for name, some in by_source.items()]
    )
    running_chance, shape = np.cumsum(chances / chances.sum()), (recipe.members, recipe.batch)
    schedule = optax.warmup_cosine_decay_schedule(0, recipe.learning_rate, recipe.steps // 20, recipe.steps)
    optimiser = optax.adamw(schedule, weight_decay=recipe.weight_decay)

    @jax.jit
    def step(weights: Weights, state: Any, inputs: Any, hidden: Any, *outcomes: Any) -> tuple[Any, Any]:
        shown = jnp.where(groups & hidden[..., None], 0, inputs)
        gradient = jax.grad(loss)(weights, shown, *outcomes, recipe.chance_weight)
        updates, state = optimiser.update(gradient, state, weights)
        return optax.apply_updates(weights, updates), state

    weights = first_weights(rng, len(groups), recipe)
    state = optimiser.init(weights)
    for _ in range(recipe.steps):
        batch = examples[np.searchsorted(running_chance[:-1], rng.random(shape))]
        hidden = sum(int(group) * (rng.random(shape) < share) for group, share in recipe.hidden)
        weights, state = step(weights, state, batch.inputs, hidden, batch.targets, batch.earlier, batch.rose)
    return Weights(*map(np.asarray, weights))
