"""How often the robust method's 95% interval holds the true growth, on seeded simulations."""

import numpy as np
import pandas as pd

from phasewatch import detect
from tests.support.simulations import AREAS, interval_against_truth, wandering_growth


def steady_weeks_called_growing(noise):
    """A weekly series of about 1,000 that has no trend at all."""
    rng, dates = np.random.default_rng(0), pd.date_range("2023-01-01", periods=100, freq="7D")
    counts = pd.DataFrame(rng.poisson(1000 * rng.lognormal(0, noise, (len(dates), AREAS))), dates)
    return (detect(counts, pooling=False).daily["phase"] == "growing").mean()


def main():
    for noise in (0.03, 0.15):
        print(
            f"no growth, {noise:.0%} noise: {steady_weeks_called_growing(noise):.1%} of weeks called growing"
        )
    for name, growth in (
        ("wandering", wandering_growth(140, seed=1)),
        ("steady", np.full((84, AREAS), 0.04)),
    ):
        for step_days in (1, 7):
            for last_count in (20, 500):
                covered, estimate, truth = interval_against_truth(growth, step_days, last_count)
                print(
                    f"{name} growth, reports every {step_days} days, {last_count} cases a day: covered "
                    f"{covered:.0%}; mean estimate {estimate:.1f}% for {truth:.1f}%"
                )


if __name__ == "__main__":
    main()
