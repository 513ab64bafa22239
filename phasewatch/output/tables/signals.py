"""Signals as a table."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np
import pandas as pd

from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.signals import strongest_first
from phasewatch.output.tables.results import source_dates

NUMBERS = ("count", "expected", "upper_limit", "excess", "strength")


def signals_table(scanned: Sequence[Chosen], start: date | None = None) -> pd.DataFrame:
    """A row for each signal that is on, and from `start` for each that has ended."""
    pairs = strongest_first(scanned, start)

    def dates(name: str) -> pd.Series:
        column = pd.Series(pd.NaT, range(len(pairs)), "datetime64[s]")
        for chosen in scanned:
            rows = [row for row, (one, _) in enumerate(pairs) if one is chosen]
            column[rows] = source_dates(chosen, (getattr(pairs[row][1], name) for row in rows))
        return column

    return pd.DataFrame(
        {
            "indicator": pd.array([one.series.indicator.name for one, _ in pairs], "str"),
            "area": pd.array([signal.area for _, signal in pairs], "str"),
            "since": dates("since"),
            **{name: np.array([getattr(signal, name) for _, signal in pairs], float) for name in NUMBERS},
            "end": dates("until"),
            "date": dates("day"),
            "label": pd.array([one.series.indicator.title for one, _ in pairs], "str"),
        }
    )


def merged_signals(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Of several sources, in the order that each has."""
    table = pd.concat(tables, ignore_index=True)
    return table.iloc[np.lexsort((-table["strength"], table["end"].notna()))]
