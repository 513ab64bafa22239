"""A county office's weekly table of three diseases, with an outbreak of one of them in North."""

import numpy as np
import pandas as pd

WEEKS = pd.date_range(end="2025-07-13", periods=160, freq="7D", name="week_ending")
AREAS = ("East", "North", "South", "West")
OUTBREAK = [8, 11, 9]


def notified(outbreak=OUTBREAK):
    """Legionellosis never has more than three cases a week before its outbreak."""
    rng, index = (
        np.random.default_rng(3),
        pd.MultiIndex.from_product([WEEKS, AREAS], names=[WEEKS.name, "county"]),
    )
    counts = pd.DataFrame(
        {
            "Legionellosis": rng.binomial(3, 0.2, len(index)),
            "Campylobacter": rng.binomial(80, 0.5, len(index)),
            "Measles": 0,
        },
        index,
    )
    for week, cases in zip(WEEKS[::-1], outbreak[::-1], strict=False):
        counts.loc[(week, "North"), "Legionellosis"] = cases
    counts.loc[(WEEKS[-1], "West"), "Measles"] = 1
    return counts.rename_axis(columns="disease").stack().rename("new_cases")
