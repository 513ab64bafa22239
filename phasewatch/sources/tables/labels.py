"""Columns whose cells name an area or a stratum."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from phasewatch.core.areas import ONE_AREA
from phasewatch.core.countries import spelling
from phasewatch.sources.tables.rows import DatedRows
from phasewatch.sources.tables.spec import Key
from phasewatch.sources.tables.table import Codes, Column, plain
from phasewatch.sources.tables.vocabulary import CODE, mentions

# Some publishers fill a column that does not apply with this.
NOT_APPLICABLE = "X"
# With up to so many possible codes a row, ticking them off is many times quicker than hashing them.
DENSE = 20


@dataclass(frozen=True, eq=False)
class Labels:
    """A code per row into `names`, which are sorted and all in use."""

    column: str
    codes: Codes
    names: list[str]


def labels_of(column: Column, dated: DatedRows) -> Labels:
    """Spellings that differ only in case, spacing, a final stop or leading zeros are one label."""
    codes = column.codes[dated.rows]
    uses = np.bincount(codes, minlength=len(column.texts))
    spellings: dict[str, str] = {}
    name_of = {}
    # A code that has kept its leading zeros comes before one that has lost them.
    padded = [text.isdigit() and text[0] == "0" for text in column.texts]
    for code in np.lexsort((-uses, np.logical_not(padded), uses == 0))[: np.count_nonzero(uses)].tolist():
        name = unicodedata.normalize("NFC", " ".join(column.texts[code].split()))
        bare = plain(name).rstrip(".")
        name_of[code] = spellings.setdefault(bare.lstrip("0") + "#" if bare.isdigit() else bare, name)
    name_of |= _respelled(name_of, codes, dated.codes)
    if set(name_of.values()) == {NOT_APPLICABLE}:
        name_of = dict.fromkeys(name_of, "")
    places, names = pd.factorize(np.array(list(name_of.values()), dtype=object), sort=True)
    recode = np.zeros(len(column.texts), dtype=np.int32)
    recode[list(name_of)] = places
    return Labels(column.name, recode[codes], names.tolist())


def _respelled(name_of: dict[int, str], codes: Codes, dates: Codes) -> dict[int, str]:
    """Names that differ in accents or punctuation and never share a date are one, in its first spelling.

    Münster and Munster are two towns, and both have rows on the same dates.
    """
    alike, renamed = defaultdict(list), dict[int, str]()
    for code, name in name_of.items():
        if not any(map(str.isdigit, name)):
            alike[spelling(name) or name].append(code)
    for group in (group for group in alike.values() if len({name_of[code] for code in group}) > 1):
        its = np.isin(codes, group)
        names = pd.Series(codes[its]).map(name_of).groupby(dates[its])
        if names.nunique().max() == 1:
            renamed |= dict.fromkeys(group, names.first().iloc[0])
    return renamed


def keys_of(labels: Sequence[Labels], rows: int) -> tuple[Codes, list[Key]]:
    """A code for each row, and the labels that each code stands for."""
    if not labels:
        return np.zeros(rows, int), [(ONE_AREA,)]
    if len(labels) == 1:
        return labels[0].codes, [(name,) for name in labels[0].names]
    codes = reduce(combined, labels[1:], labels[0].codes)
    first = np.unique(codes, return_index=True)[1]
    return codes, list(zip(*([one.names[code] for code in one.codes[first]] for one in labels), strict=True))


def combined(first: Codes, second: Labels) -> Codes:
    """A code for each pair that occurs."""
    return pd.factorize(first.astype(np.int64) * len(second.names) + second.codes)[0]


def repeats(first: Codes, second: Labels | None = None) -> int:
    """How many rows have the same codes as an earlier row."""
    keys = first if second is None else first.astype(np.int64) * len(second.names) + second.codes
    if (size := keys.max(initial=0) + 1) > DENSE * len(keys):
        return len(keys) - len(pd.unique(keys))
    seen = np.zeros(size, bool)
    seen[keys] = True
    return len(keys) - int(np.count_nonzero(seen))


def telling_apart(slots: Codes, candidates: Sequence[Labels]) -> tuple[list[Labels], int]:
    """The fewest columns, picked greedily, that tell apart rows with one `slots` code; and the rows left."""
    chosen: list[Labels] = []
    left = repeats(slots)
    while left and candidates:
        fewest, _, _, place = min(
            (repeats(slots, one), mentions(one.column, CODE), len(one.names), place)
            for place, one in enumerate(candidates)
        )
        if fewest == left:
            break
        chosen.append(candidates[place])
        if left := fewest:
            slots = combined(slots, candidates[place])
    return chosen, left
