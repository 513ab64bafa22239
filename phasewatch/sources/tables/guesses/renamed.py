"""A disease whose rows stop just where those of one with a like name begin."""

from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np
import pandas as pd

from phasewatch.core.cache import remembered
from phasewatch.core.checks import folded
from phasewatch.core.errors import quoted
from phasewatch.core.questions import Guess
from phasewatch.sources.tables.labels import labels_of
from phasewatch.sources.tables.rows import dated_rows
from phasewatch.sources.tables.spec import Layout
from phasewatch.sources.tables.table import Table


def renamings(table: Table, layout: Layout, column: str, disease: str) -> list[Guess]:
    if not layout.dates or layout.shape == "line-list":
        return []
    pairs = _successions(
        table, replace(layout.whole, where=(), keys=(), stray_dates=(), suppressed=()), column
    )
    advice = "so it may have been renamed. Give both one name, or keep both and add them up."
    return [
        Guess(f"{quoted(old)} ends where {quoted(new)} begins, {advice}", close=True)
        for old, new in pairs
        if folded(disease) in (folded(old), folded(new))
    ]


@remembered
def _successions(table: Table, layout: Layout, column: str) -> list[tuple[str, str]]:
    labels = labels_of(table.column(column), dated := dated_rows(table, layout))
    first, last = pd.Series(dated.codes).groupby(labels.codes).agg(["min", "max"]).to_numpy().T
    follows = np.isin(first - last[:, None], (1, 2)) & (first < last)[:, None]
    pairs = [(labels.names[old], labels.names[new]) for old, new in np.argwhere(follows)]
    return [pair for pair in pairs if _are_alike(*sorted(map(folded, pair), key=len))]


def _are_alike(shorter: str, longer: str) -> bool:
    shared = sum(block.size for block in SequenceMatcher(None, shorter, longer).get_matching_blocks())
    return shared > 0.7 * len(shorter)
