"""How often the robust method's 95% interval holds the true growth, on seeded simulations."""

import numpy as np

from phasewatch import detect
from tests.support.simulations import AREAS, flat_weeks, interval_against_truth, wandering_growth


def main():
    for noise in (0.03, 0.15):
        share = (detect(flat_weeks(500, noise)).daily["phase"] == "growing").mean()
        print(f"no growth, {noise:.0%} noise: {share:.1%} of weeks called growing")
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
