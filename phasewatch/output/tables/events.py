"""Our repairs and the publisher's notes, by the period that they concern."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from phasewatch.analysis.run import Run
from phasewatch.core.windows import last_row_where
from phasewatch.methods.notes import REPAIRS, in_words, only


@dataclass(frozen=True)
class Event:
    """`note` is ours and `text` the publisher's; one may be empty. `count` is None if none was published."""

    area: str
    ends_on: date
    count: float | None
    note: str
    text: str


def events_of(run: Run, notes: pd.DataFrame, rows: slice = slice(None)) -> list[Event]:
    """Oldest first, within those `rows`. A gap before an area's first report is no event."""
    series, ends = run.series, run.series.ends.date
    is_wanted = np.zeros(len(ends), bool)
    is_wanted[rows] = True
    begun = last_row_where(~np.isnan(series.counts)) >= 0
    repairs = np.where(begun & is_wanted[:, None], only(run.estimate.notes, REPAIRS), 0)
    repaired = np.nonzero(repairs)
    ours = dict(zip(map(tuple, np.transpose(repaired).tolist()), in_words(repairs[repaired]), strict=True))
    theirs: dict[tuple[int, int], list[str]] = {}
    places = series.dates.get_indexer(notes["date"]), pd.Index(series.areas).get_indexer(notes["area"])
    for row, column, text in zip(*places, notes["text"], strict=True):
        if row >= 0 and column >= 0 and is_wanted[row]:
            theirs.setdefault((int(row), int(column)), []).append(text)
    return [
        Event(
            area=series.areas[column],
            ends_on=ends[row],
            count=None if np.isnan(count := series.counts[row, column]) else float(count),
            note=ours.get((row, column), ""),
            text=" ".join(theirs.get((row, column), ())),
        )
        for row, column in sorted(ours.keys() | theirs.keys(), key=lambda at: (at[0], series.areas[at[1]]))
    ]


def foremost(events: Sequence[Event], most: int) -> list[Event]:
    """At most `most`, newest first. Repairs are kept before notes."""
    repairs_first = sorted(events, key=lambda event: bool(event.note))[::-1]
    return sorted(repairs_first[:most], key=lambda event: event.ends_on, reverse=True)
