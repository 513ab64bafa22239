"""The scan on real notifiable diseases with added outbreaks, beside the Farrington algorithm.

With ``--fit``, it first fits the constants to three of the diseases, in the states.
"""

import runpy
import sys
from functools import cache

import numpy as np
import pandas as pd

from phasewatch.core.measure import COUNT
from phasewatch.methods.scan.constants import THRESHOLDS, FITTED, Constants
from phasewatch.methods.scan.excess import scan
from tests.support import SHARED
from training.data import series_of

FITTED_TO = ("campylobacter", "hepatitis a", "tick borne encephalitis")
FOLDER, ROUNDS = SHARED / "signals", 2
# The share of the other weeks that the default sensitivity is to flag.
FLAGGED = 0.0125


@cache
def tool():
    return runpy.run_path(str(SHARED / "tools/score_signals.py"))


@cache
def diseases(name):
    rows = tool()["with_outbreaks"](FOLDER, name)
    tables = {
        disease: part.pivot(index="date", columns="area", values="cases")
        for disease, part in rows.groupby("disease")
    }
    return {disease: series_of(table, COUNT, "DE") for disease, table in tables.items()}


def scored(name, wanted, sensitivity="balanced", constants=Constants()):
    extra, signals = tool()["added"](FOLDER, name).query("disease in @wanted"), {}
    for disease in wanted:
        series = diseases(name)[disease]
        found = pd.DataFrame(scan(series, sensitivity, True, constants).signal, series.dates, series.areas)
        signals[disease] = found["2018":].unstack()
    ours = tool()["figures"](pd.concat(signals, names=tool()["KEYS"]), extra)
    return ours | tool()["beside_peer"](ours, pd.read_csv(FOLDER / "farrington.csv").query("set == @name"))


def merit(constants):
    """Outbreaks found, early or at all, less what the flagged weeks cost at the margin."""
    ours = scored("states", FITTED_TO, constants=constants)
    flagged = ours["other_weeks_flagged"]
    return (
        (ours["found"] + ours["found_early"]) / 2
        - 0.19 * np.log(max(flagged, 1e-4) / FLAGGED)
        - 20 * abs(flagged - FLAGGED)
    )


def fitted(constants):
    """Each constant in turn is tried higher and lower."""
    best = merit(constants)
    for size in np.geomspace(1.5, 1.2, ROUNDS):
        for name in FITTED:
            for factor in (size, 1 / size):
                step = factor ** (0.25 if name in ("threshold", "power") else 1)
                tried = constants._replace(**{name: float(f"{getattr(constants, name) * step:.3g}")})
                if (value := merit(tried)) > best:
                    best, constants = value, tried
                    break
    return constants


def main():
    constants = fitted(Constants()) if "--fit" in sys.argv else Constants()
    print({name: getattr(constants, name) for name in FITTED})
    for name in ("states", "counties"):
        for sensitivity in THRESHOLDS:
            print(name, sensitivity, scored(name, list(diseases(name)), sensitivity, constants))
    left_out = [disease for disease in diseases("states") if disease not in FITTED_TO]
    print("states, left out of the fit:", *left_out, scored("states", left_out, constants=constants))


if __name__ == "__main__":
    main()
