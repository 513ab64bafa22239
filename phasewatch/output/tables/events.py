"""Our repairs and the publisher's notes, by the day that they concern."""

from typing import Any

import pandas as pd

from phasewatch.analysis.run import Run
from phasewatch.output.tables.results import repairs_table


def events_table(run: Run, notes: pd.DataFrame) -> pd.DataFrame:
    """A row per area and date that has either, with `count`, `note` (ours) and `text` (theirs)."""
    series = run.series
    notes = notes[notes["area"].isin(series.areas) & notes["date"].isin(series.dates)]
    texts = notes.groupby(["area", "date"], as_index=False)["text"].agg(" ".join) if len(notes) else notes
    events = repairs_table(run)[["area", "date", "used", "note"]].merge(
        texts, how="outer", on=["area", "date"]
    )
    rows, columns = (
        series.dates.get_indexer(events["date"]),
        pd.Index(series.areas).get_indexer(events["area"]),
    )
    return (
        events.assign(count=series.counts[rows, columns])
        .fillna({"note": "", "text": ""})
        .sort_values("date", kind="stable")
    )


def foremost(events: pd.DataFrame, most: int) -> list[Any]:
    """At most `most` rows, newest first. Repairs are kept before notes."""
    repairs_first = events[::-1].sort_values("note", key=lambda notes: notes == "", kind="stable")
    return list(repairs_first.head(most).sort_values("date", ascending=False, kind="stable").itertuples())
