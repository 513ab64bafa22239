"""Fits the networks' weights to examples, with JAX."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax

from phasewatch.methods.outlook import network, season
from phasewatch.methods.outlook.distribution import FORTNIGHT, SplitLogistic
from phasewatch.methods.outlook.inputs import Group
from phasewatch.methods.outlook.network import Weights, changes, outputs
from training.examples import Examples, input_groups

LEVELS = (0.025, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.985)
# A chance is no surer than this, in log odds, so that one freak cannot swamp a batch.
SUREST = 12
# In logarithms above a series' record.
FAR_ABOVE = 1.5


class Recipe(NamedTuple):
    members: int = 4
    first_width: int = 48
    second_width: int = 24
    steps: int = 4000
    batch: int = 512
    learning_rate: float = 0.005
    weight_decay: float = 0.3
    # The weights of the two chances' log losses, against that of the interval score.
    chance_weights: tuple[float, float] = (0.7, 0.2)
    # The weight of the interval score on the values themselves, over the series' record, which planners feel.
    values_weight: float = 1.0
    steady_weight: float = 8.0
    # How often each group of inputs is hidden, so that the model works without it.
    hidden: tuple[tuple[Group, float], ...] = (
        (Group.OTHER_AREAS, 0.25),
        (Group.COMPANION, 0.3),
        (Group.SEASON_AND_LEVEL, 0.15),
    )
    # Each source's weight in a batch.
    shares: Mapping[str, float] = {
        "releases": 0.17,
        "european releases": 0.05,
        "states": 0.17,
        "local areas": 0.04,
        "europe": 0.16,
        "germany": 0.06,
        "older nations": 0.04,
        "older visits": 0.12,
        "older admissions": 0.07,
        "older cases": 0.08,
        "other diseases": 0.03,
        "pandemic by day": 0.07,
        "pandemic by week": 0.06,
        "simulated": 0.15,
        "simulated surges": 0.08,
        "simulated epidemics": 0.07,
        "simulated endemic": 0.05,
        "simulated takeovers": 0.01,
    }


WEEKS_RECIPE = Recipe()
# There are far fewer seasons than weeks to learn from, so these networks are smaller and held tighter.
SEASON_RECIPE = Recipe(
    first_width=24,
    second_width=12,
    steps=2000,
    weight_decay=3.0,
    hidden=((Group.OTHER_AREAS, 0.25), (Group.COMPANION, 0.7), (Group.SEASON_AND_LEVEL, 0.05)),
    shares={
        "states": 0.1,
        "europe": 0.15,
        "germany": 0.03,
        "older nations": 0.08,
        "older visits": 0.25,
        "older admissions": 0.1,
        "older cases": 0.12,
        "other diseases": 0.03,
        "pandemic by day": 0.02,
        "pandemic by week": 0.02,
        "simulated epidemics": 0.08,
        "simulated endemic": 0.02,
    },
)
# Examples as a dictionary of arrays. Each member has a batch of its own, on the first axis.
Batch = dict[str, Any]


def pinball(expected: SplitLogistic, targets: Any, scale: Callable[[Any], Any] = lambda logs: logs) -> Any:
    """Twice its mean over the levels, which is the interval score. Any rising `scale` keeps it proper."""
    came = scale(jnp.nan_to_num(targets))
    errors = ((level, came - scale(expected.quantile(level))) for level in LEVELS)
    return 2 * sum(jnp.maximum(level * error, (level - 1) * error) for level, error in errors) / len(LEVELS)


def weeks_loss(raw: Any, batch: Batch, recipe: Recipe) -> Any:
    expected, targets, rose = changes(raw), batch["targets"], batch["rose"]
    weight, record = batch["weight"][..., None], batch["record"][..., None]

    def scale(logs: Any) -> Any:
        """Logarithms plus values. Far above the record they rise evenly, so that no example rules."""
        over = logs - record
        capped = jnp.minimum(over, FAR_ABOVE)
        return weight * logs + recipe.values_weight * jnp.exp(capped) * (1 + over - capped)

    interval_score = jnp.mean(pinball(expected, targets, scale), where=~jnp.isnan(targets))
    log_odds = expected.part((..., slice(FORTNIGHT, FORTNIGHT + 1))).log_odds_above(batch["bars"])
    log_loss = optax.sigmoid_binary_cross_entropy(jnp.clip(log_odds, -SUREST, SUREST), jnp.nan_to_num(rose))
    return interval_score + jnp.mean(log_loss, (0, 1), where=~jnp.isnan(rose)) @ jnp.array(
        recipe.chance_weights
    )


def season_loss(raw: Any, batch: Batch, recipe: Recipe) -> Any:
    height, log_odds = season.beliefs(raw, batch["weeks_left"])
    log_loss = optax.softmax_cross_entropy_with_integer_labels(log_odds, jnp.maximum(batch["peak_in"] - 1, 0))
    return jnp.mean(pinball(height, batch["rest"])) + 0.3 * jnp.mean(log_loss * (batch["peak_in"] > 0))


def first_weights(rng: np.random.Generator, inputs: int, outputs: int, recipe: Recipe) -> Weights:
    def random(rows: int, columns: int, size: float) -> np.ndarray:
        return rng.normal(0, size / np.sqrt(rows), (recipe.members, rows, columns)).astype(np.float32)

    first, second = recipe.first_width, recipe.second_width
    return Weights(
        direct=random(inputs, outputs, 0),
        first=random(inputs, first, 1),
        first_bias=random(1, first, 0),
        second=random(first, second, 1),
        second_bias=random(1, second, 0),
        last=random(second, outputs, 0.1),
        last_bias=random(1, outputs, 0),
    )


def fitted_weeks(by_source: Mapping[str, Examples], seed: int, recipe: Recipe = WEEKS_RECIPE) -> Weights:
    names = list(input_groups())

    def batch_of(examples: Examples) -> Batch:
        # These inputs are a third of a logarithm, and 0 if it is not known.
        gaps = examples.inputs[..., [names.index("below_year_high"), names.index("below_past_high")]]
        # Without a past season, nothing says that the highest week so far is high.
        record = np.where(gaps[..., 1] == 0, FAR_ABOVE, 0) - 3 * gaps.min(axis=-1)
        # The errors of a series that hardly moves are small, and would otherwise teach next to nothing.
        swing = examples.inputs[..., names.index("swing")]
        weight = 1 + recipe.steady_weight * np.clip(-swing - 0.15, 0, 0.6)
        outcomes = {name: getattr(examples, name) for name in ("inputs", "targets", "bars", "rose")}
        return outcomes | {"weight": weight / weight.mean(), "record": record}

    return _fitted(by_source, batch_of, weeks_loss, network.OUTPUTS, seed, recipe)


def fitted_season(by_source: Mapping[str, Examples], seed: int, recipe: Recipe = SEASON_RECIPE) -> Weights:
    def batch_of(examples: Examples) -> Batch:
        inputs = np.concatenate([examples.inputs, examples.season], axis=-1)
        return {"inputs": inputs} | {
            name: getattr(examples, name) for name in ("weeks_left", "rest", "peak_in")
        }

    judged = {name: some[~np.isnan(some.rest)] for name, some in by_source.items() if name in recipe.shares}
    return _fitted(judged, batch_of, season_loss, season.OUTPUTS, seed, recipe)


def _fitted(
    by_source: Mapping[str, Examples],
    batch_of: Callable[[Examples], Batch],
    loss: Callable[[Any, Batch, Recipe], Any],
    width: int,
    seed: int,
    recipe: Recipe,
) -> Weights:
    by_source = {name: some for name, some in by_source.items() if len(some)}
    rng, examples = np.random.default_rng(seed), batch_of(Examples.joined(list(by_source.values())))
    chances = np.concatenate(
        [np.full(len(some), recipe.shares[name] / len(some)) for name, some in by_source.items()]
    )
    running_chance, shape = np.cumsum(chances / chances.sum()), (recipe.members, recipe.batch)
    # Inputs beyond the outlook's belong to no group, and are never hidden.
    groups = np.zeros(examples["inputs"].shape[1], int)
    groups[: len(input_groups())] = list(input_groups().values())
    schedule = optax.warmup_cosine_decay_schedule(0, recipe.learning_rate, recipe.steps // 20, recipe.steps)
    optimiser = optax.adamw(schedule, weight_decay=recipe.weight_decay)

    @jax.jit
    def step(weights: Weights, state: Any, batch: Batch, hidden: Any) -> tuple[Any, Any]:
        shown = jnp.where(groups & hidden[..., None], 0, batch["inputs"])
        gradient = jax.grad(lambda tried: loss(outputs(tried, shown), batch, recipe))(weights)
        updates, state = optimiser.update(gradient, state, weights)
        return optax.apply_updates(weights, updates), state

    weights = first_weights(rng, len(groups), width, recipe)
    state = optimiser.init(weights)
    for _ in range(recipe.steps):
        rows = np.searchsorted(running_chance[:-1], rng.random(shape))
        hidden = sum(int(group) * (rng.random(shape) < share) for group, share in recipe.hidden)
        weights, state = step(
            weights, state, {name: values[rows] for name, values in examples.items()}, hidden
        )
    return Weights(*map(np.asarray, weights))
