"""The examples hold what followed each date, and fitting them is repeatable."""

import numpy as np
import pytest

from phasewatch.methods.outlook.network import changes, outputs
from phasewatch.sources.frames import from_pandas
from tests.support import dated
from training.examples import examples_of
from training.fit import Recipe, fitted


def doubling(start):
    return from_pandas(dated(1000 * 2.0 ** np.arange(12), start, "7D"), "new")


def test_an_example_holds_the_weeks_that_followed():
    examples = examples_of(doubling("2024-03-03"))
    sixth = examples[examples.dates == np.datetime64("2024-04-07")]
    # The four weeks, the mean of the first two, and the highest, over the mean of a half and a quarter.
    assert np.exp(sixth.targets[0] - sixth.earlier[0]) == pytest.approx(
        np.array([2, 4, 8, 16, 3, 16]) / 0.375, rel=0.03
    )
    assert sixth.rose.tolist() == [1] and np.isnan(examples.targets[-1, 1:]).all()


def test_dates_from_october_2025_are_refused():
    with pytest.raises(ValueError, match="kept for scoring"):
        examples_of(doubling("2025-07-20"))


@pytest.mark.slow
def test_a_fit_learns_its_examples_and_depends_on_the_seed_alone():
    examples = examples_of(doubling("2024-03-03"))
    recipe = Recipe(
        members=1, steps=300, batch=16, learning_rate=0.02, weight_decay=0, shares={"doubling": 1}
    )
    first, again = (fitted({"doubling": examples}, 1, recipe) for _ in range(2))
    assert all(map(np.array_equal, first, again))
    medians = changes(outputs(first, examples.inputs[5:6]).mean(axis=0)).median
    assert medians[0, :4] == pytest.approx(np.log([2, 4, 8, 16]), abs=0.15)
