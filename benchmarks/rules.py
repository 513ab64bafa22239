"""What each part of the filter earns, on data that its constants were not fitted to."""

import numpy as np
import pandas as pd

from benchmarks.chances import LEFT_OUT_SETS, brier, sets
from phasewatch import Settings, detect
from phasewatch.analysis.hindsight import hindsight_phases, score
from phasewatch.analysis.run import run_method
from phasewatch.methods.registry import METHODS
from phasewatch.methods.robust.constants import Constants
from tests.support import dated, reported
from tests.support.audit import audit
from tests.support.simulations import in_uneven_batches

# Each value switches a part off. A chance cannot be exactly zero, because it is divided by.
WITHOUT = {
    "nothing": {},
    "combining": {"alone_odds": 1e12},
    "the lead of the others": {"lead_days": 0.0},
    "going alone": {"alone_odds": 1e-300},
    "restless growth": {"restless_shock": 0.0},
    "shocks that grow with growth": {"shock_per_growth": 0.0},
    "shocks of the level": {"level_shock": 0.0},
    "faults and jumps": {"fault_chance": 1e-12, "jump_chance": 1e-13},
    "jumps as growth": {"jump_as_growth": 0.0},
    "learning the noise": {"noise_reports": 1e12},
    "holidays": {"holiday_noise": 0.0},
    "batches": {"batch_noise": 0.0},
    "the limit on one report's evidence": {"most_evidence": 1e9},
    "the penalty for steadiness": {"steady_evidence": 0.0},
    "the wait for a first fall": {"first_fall_days": 0.0},
    "the doubt of few cases": {"telling_cases": 0.0},
    "steadiness": {"steady_share": 1e-300, "steady_switch": 1e-300},
}


def share_called(phase, counts):
    return (detect(counts, pooling=False).daily["phase"] == phase).mean()


def main():
    steady = pd.DataFrame({seed: dated(reported(np.full(365, 200), seed)) for seed in range(100, 200)})
    batches = pd.DataFrame({seed: in_uneven_batches(seed) for seed in range(100, 200)})
    countries = sets()["29-countries"][0].series
    turns = hindsight_phases(countries)
    print("Without | Brier score | surges missed | false switches | steady | batched")
    for name, changes in WITHOUT.items():
        constants = METHODS["robust"].constants = Constants(**changes)
        mean = np.mean([brier(one, constants) for one in LEFT_OUT_SETS])
        missed = audit([detect(countries).daily])["missed"]
        switches = score(run_method(countries, Settings()).tracks["bllr"].calls, turns, 1).false_per_area_year
        wrong = share_called("growing", steady), share_called("controlled", batches)
        print(
            name,
            f"{mean:.4f}",
            f"{missed:.1%}",
            f"{switches:.2f}",
            *map("{:.0%}".format, wrong),
            sep=" | ",
        )


if __name__ == "__main__":
    main()
