"""Fits the filter's constants from neutral values, and scores them on the sets that were left out.

All the fitted data are from before October 2025. It prints the values for the robust method's `constants.py`.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import cache

import numpy as np
from scipy.optimize import least_squares

from benchmarks.chances import FITTED_SETS, LEFT_OUT_SETS, brier, chances, errors, sets
from phasewatch.methods.robust.constants import FITTED, Constants

NEUTRAL = {
    "recent_days": 7,
    "calm_shock": 0.01,
    "shock_per_growth": 0.1,
    "holiday_noise": 1,
    "departure_days": 30,
    "borrowing": 1,
    "lead_days": 3,
    "common_variance": 0.3,
    "caution": 1,
}
# A constant that the score hardly depends on may end anywhere within this factor of its start.
WIDEST_FACTOR = 10
# Many users have only one area.
SHARE_ALONE = 0.3
# A chance that opposes a plain rise or fall costs this much more than its squared error.
OPPOSING_COST = 3


@cache
def plain_moves():
    """Each daily series, and 1 or −1 where it has risen or fallen for four weeks and by a factor of two."""
    found = []
    for name in FITTED_SETS:
        if (series := sets()[name][0].series).step_days == 1:
            week = series.to_frame().clip(lower=0).rolling(7).sum()
            weeks = np.array([week.shift(7 * ago) for ago in (3, 2, 1, 0)])
            least, most = weeks.min(axis=0), weeks.max(axis=0)
            is_large = (least > 0) & (most >= np.maximum(2 * least, 20))
            steps = np.sign(np.diff(weeks, axis=0)).sum(axis=0)
            found.append((series, np.where(is_large & (np.abs(steps) == 3), np.sign(steps), 0)))
    return found


def constants_at(logs):
    return Constants(**dict(zip(FITTED, np.exp(logs).tolist(), strict=True)))


def residuals(logs):
    """Their sum of squares is the mean of the sets' Brier scores, plus the cost of opposing plain moves."""
    constants, parts = constants_at(logs), []
    for name in FITTED_SETS:
        # Neighbouring releases say much the same, so every third will do.
        batches = sets()[name][::3]
        parts.append((errors(batches, constants), (1 - SHARE_ALONE) / len(FITTED_SETS)))
        parts.append((errors(batches, constants, pooling=False), SHARE_ALONE / len(FITTED_SETS)))
    for series, move in plain_moves():
        against = (move * (0.5 - chances(series, constants)))[move != 0]
        parts.append((np.maximum(against, 0), OPPOSING_COST / len(plain_moves())))
    return np.concatenate([part * np.sqrt(weight / len(part)) for part, weight in parts])


def main():
    start, reach = np.log([NEUTRAL[name] for name in FITTED]), np.log(WIDEST_FACTOR)
    print(f"The loss at the neutral values: {(residuals(start) ** 2).sum():.5f}")
    with ProcessPoolExecutor() as pool:
        bounds = (start - reach, start + reach)
        best = least_squares(residuals, start, bounds=bounds, ftol=3e-4, workers=pool.map)
    print(f"After fitting: {2 * best.cost:.5f}")
    constants = constants_at(best.x)
    for name in FITTED:
        print(f"    {name}: float = {getattr(constants, name):.3g}")
    for how, names in (("fitted", FITTED_SETS), ("left out", LEFT_OUT_SETS)):
        for name in names:
            print(
                f"{name} ({how}): {brier(name, constants):.3f}, and {brier(name, constants, False):.3f} alone"
            )


if __name__ == "__main__":
    main()
