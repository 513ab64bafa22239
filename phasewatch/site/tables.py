"""An issue's tables, with the columns of `status` and of `signals`. They are for programs, so in English."""

from collections.abc import Sequence

import pandas as pd

from phasewatch.core.translation import ENGLISH, speaking
from phasewatch.output.tables.csv_text import csv_bytes
from phasewatch.output.tables.signals import NUMBERS, signals_table
from phasewatch.output.tables.status import status_table
from phasewatch.output.wording.numbers import rounded
from phasewatch.site.issue import Issue, Topic

# All that is given of an item that is not told in full. A column that is new stays empty until it is listed.
ALWAYS_SHOWN = [
    *("area", "indicator", "method", "date", "phase", "since", "growth_per", "provisional", "last_report"),
    *(
        "detector",
        "previous",
        "known_on",
        "too_early",
        "trend",
        "label",
        "period_start",
        "period_end",
        "signal",
    ),
]
REPORTED = ("count", "previous_count", "season_peak")
# With all its digits, a model's figure could be worked back to the small counts that went into it.
FIGURES = 3


def status_csv(topics: Sequence[Topic]) -> bytes:
    with speaking(ENGLISH):
        return csv_bytes(pd.concat(map(_status, topics), ignore_index=True))


def signals_csv(issue: Issue) -> bytes:
    with speaking(ENGLISH):
        tables = [_signals(topic) for topic in issue.topics]
    return csv_bytes(pd.concat(tables).loc[[id(item) for item in issue.signals]])


def _status(topic: Topic) -> pd.DataFrame:
    table = _coarse(status_table(topic.run, [item.assessment for item in topic.items]), topic)
    for row, item in enumerate(topic.items):
        if not item.is_in_full:
            last, before = table.loc[row, ["count", "previous_count"]]
            table.loc[row, table.columns.difference(ALWAYS_SHOWN)] = None
            table.loc[row, ["count", "previous_count"]] = [item.last_hidden or last, item.hidden(1) or before]
    return table


def _signals(topic: Topic) -> pd.DataFrame:
    """Indexed by the identity of each item."""
    items, table = (
        {one.assessment.area: one for one in topic.items},
        _coarse(signals_table([topic.run]), topic),
    )
    table.index = pd.Index([id(items[area]) for area in table["area"]], int)
    for item in topic.items:
        if item.is_signal_hidden:
            count = item.last_hidden or table.at[id(item), "count"]
            table.loc[id(item), list(NUMBERS)] = None
            table.at[id(item), "count"] = count
    return table


def _coarse(table: pd.DataFrame, topic: Topic) -> pd.DataFrame:
    """If the topic hides anything, its model's figures are rounded, and any cell can take words."""
    if not any(item.has_hidden for item in topic.items):
        return table
    modelled = table.select_dtypes("float").drop(columns=list(REPORTED), errors="ignore")
    modelled = modelled.map(lambda value: rounded(value, FIGURES))
    # A low limit would tell which small count makes a signal.
    modelled["upper_limit"] = modelled["upper_limit"].where(table["upper_limit"] >= topic.items[0].mask.below)
    return table.assign(**modelled).astype(object)
