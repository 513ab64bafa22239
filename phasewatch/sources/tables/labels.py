"""Columns whose cells name an area or a stratum."""

import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from phasewatch.sources.tables.table import Codes, Column, Rows


@dataclass(frozen=True)
class Labels:
    """A code per row into `names`, which are sorted and all in use."""

    column: str
    codes: Codes
    names: list[str]
    respelt: int = 0


def labels_of(column: Column, rows: Rows) -> Labels:
    """Spellings that differ only in case, spacing or a final stop are one label, in its commonest form."""
    codes = column.codes[rows]
    uses = np.roll(np.bincount(codes.astype(np.intp) + 1, minlength=len(column.texts)), -1)
    spellings: dict[str, str] = {}
    keys = {}
    for code in np.argsort(-uses, kind="stable")[: np.count_nonzero(uses)].tolist():
        name = unicodedata.normalize("NFC", " ".join(column.texts[code].split()))
        keys[code] = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
    names = sorted(spellings.values())
    places = {name: place for place, name in enumerate(names)}
    recode = np.zeros(len(column.texts), dtype=np.int32)
    recode[list(keys)] = [places[name] for name in keys.values()]
    respelt = sum(
        column.texts[code].casefold() == name.casefold() and column.texts[code] != name
        for code, name in keys.items()
    )
    return Labels(column.name, recode[codes], names, respelt)


def combined(first: Codes, second: Labels) -> Codes:
    """A code for each pair that occurs."""
    return pd.factorize(first.astype(np.int64) * len(second.names) + second.codes)[0]


def repeats(first: Codes, second: Labels | None = None) -> int:
    """How many rows have the same codes as an earlier row."""
    keys = first if second is None else first.astype(np.int64) * len(second.names) + second.codes
    if not len(keys):
        return 0
    if keys.max() < 8 * len(keys):
        seen = np.zeros(int(keys.max()) + 1, dtype=bool)
        seen[keys] = True
        return len(keys) - int(seen.sum())
    return len(keys) - len(pd.unique(keys))
