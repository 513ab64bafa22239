"""The scan on real notifiable diseases with added outbreaks, beside the Farrington algorithm.

With ``--fit``, it first searches for better constants on three of the diseases, in the states.
"""

import runpy
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from phasewatch.analysis.added_outbreaks import outbreaks_for
from phasewatch.core.measure import COUNT
from phasewatch.methods.scan.constants import BARRIERS, Constants
from phasewatch.methods.scan.excess import scan, scan_with
from tests.support import SHARED
from tests.support.simulations import steady_counts
from training.data import series_of

FITTED_TO = ("campylobacter", "hepatitis a", "tick borne encephalitis")
FITTED = (
    *("own_season_cases", "level_weeks", "long_weeks", "towards_long", "most_above", "drift_score"),
    *("common_weeks", "most_lent", "power", "dispersion_weeks", "small_rise", "added_variance", "barrier"),
)
FOLDER, SHIPPED = SHARED / "signals", Constants()
# The share of the other weeks that the default sensitivity is to flag.
FLAGGED = 0.012


@cache
def tool():
    return runpy.run_path(str(SHARED / "tools/score_signals.py"))


def by_disease(rows):
    tables = {
        name: part.pivot(index="date", columns="area", values="cases")
        for name, part in rows.groupby("disease")
    }
    return {name: series_of(table, COUNT, "DE") for name, table in tables.items()}


@cache
def diseases(name):
    return by_disease(tool()["with_outbreaks"](FOLDER, name))


def scored(name, wanted, sensitivity="balanced", constants=SHIPPED):
    extra, signals = tool()["added"](FOLDER, name).query("disease in @wanted"), {}
    for disease in wanted:
        series = diseases(name)[disease]
        signal = scan_with(series, sensitivity, True, constants).signal
        signals[disease] = pd.DataFrame(signal, series.dates, series.areas)["2018":].unstack()
    ours = tool()["figures"](pd.concat(signals, names=tool()["KEYS"]), extra)
    return ours | tool()["beside_peer"](ours, pd.read_csv(FOLDER / "farrington.csv").query("set == @name"))


@cache
def fitting_data():
    """With outbreaks of our own, so that the benchmark's stay unseen."""
    plain = by_disease(pd.read_csv(FOLDER / "states.csv.gz", parse_dates=["date"]))
    pairs = [(plain[name], outbreaks_for(scan(plain[name]), plain[name].calendar)) for name in FITTED_TO]
    return [(replace(series, counts=added.on_top_of(series.counts)), added) for series, added in pairs]


def merit(constants):
    """Outbreaks found, early or at all, less what the flagged weeks cost at the margin."""
    found, flagged = [], []
    for series, added in fitting_data():
        signal, is_other = (
            scan_with(series, "balanced", True, constants).signal,
            np.ones(series.counts.shape, bool),
        )
        for after in range(3):
            is_other[np.minimum(added.row + after, len(signal) - 1), added.column] = False
        found += [added.found(signal).mean(), added.found(signal, early=True).mean()]
        flagged.append(signal[is_other].mean())
    return np.mean(found) - 0.19 * np.log(np.mean(flagged) / FLAGGED) - 20 * abs(np.mean(flagged) - FLAGGED)


def fitted(constants):
    """Each constant in turn is tried higher and lower."""
    best = merit(constants)
    for size in (1.6, 1.3):
        for name in FITTED:
            for factor in (size, 1 / size):
                step = factor ** (0.3 if name in ("barrier", "power", "small_rise") else 1)
                tried = constants._replace(**{name: float(f"{getattr(constants, name) * step:.3g}")})
                if (value := merit(tried)) > best:
                    best, constants = value, tried
                    break
    return constants


def without_outbreaks():
    """The share of weeks above the upper limit, and with a signal, after the first year."""
    for sensitivity in BARRIERS:
        for mean in (0.05, 0.5, 5, 50, 5000):
            for noise in (0, 0.2):
                found = scan(steady_counts(mean, noise, 400, 200), sensitivity)
                passed, signal = (found.observed > found.upper_limit)[52:].mean(), found.signal[52:].mean()
                print(
                    f"{sensitivity}, {mean} a week, noise {noise}: passed {passed:.2%}, signal {signal:.2%}"
                )


def main():
    constants = fitted(SHIPPED) if "--fit" in sys.argv else SHIPPED
    print({name: getattr(constants, name) for name in FITTED})
    for name in ("states", "counties"):
        for sensitivity in BARRIERS:
            print(name, sensitivity, scored(name, list(diseases(name)), sensitivity, constants))
    left_out = [disease for disease in diseases("states") if disease not in FITTED_TO]
    print("states, left out of the fit:", *left_out, scored("states", left_out, constants=constants))
    without_outbreaks()


if __name__ == "__main__":
    main()
