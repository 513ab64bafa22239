"""What counts as news: a new phase, trend or activity level, or a record week."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from phasewatch.analysis.activity import LEVELS, activity_by_date, activity_words
from phasewatch.analysis.latest import latest
from phasewatch.analysis.run import Run
from phasewatch.core.phases import Phase

# Among fewer weeks than this, the highest is no record.
FEWEST_WEEKS_FOR_A_RECORD = 8


def with_alerts(run: Run, calls: pd.DataFrame, earlier: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`calls` with `previous_trend`, `previous_activity`, `is_record`, and in `alert` the kinds of its news.

    `earlier` has the last recorded calls, by area, for each kind of alert that was asked for.
    """
    calls = calls.assign(previous_trend=None, previous_activity=None, is_record=_are_records(run, calls))
    news = {}
    for kind, recorded in earlier.items():
        before = recorded.reindex(calls["area"]).set_axis(calls.index)
        if kind == "phase":
            is_new = calls["cause"].notna()
        elif kind == "record":
            was_told = (before["last_date"] >= str(run.whole.dates[-1].date())) & (before["is_record"] != 0)
            is_new = calls["is_record"] & ~was_told
        else:
            previous = before["trend"] if kind == "trend" else _previous_activity(run, calls["area"], before)
            calls[f"previous_{kind}"], now = previous, calls[kind].fillna("")
            # A first level is news only if it is raised.
            is_new = (now != "") & (now != previous.fillna(LEVELS[0]))
        news[kind] = is_new & (not recorded.empty)
    kinds = pd.DataFrame(news)
    return calls.assign(alert=[" ".join(kinds.columns[row]) for row in kinds.to_numpy(bool)])


def _are_records(run: Run, calls: pd.DataFrame) -> pd.Series:
    weeks = latest(run.series)
    is_newest = weeks.row == len(run.series.dates) - 1
    records = np.array(run.series.areas)[weeks.is_record(FEWEST_WEEKS_FOR_A_RECORD) & is_newest]
    return calls["area"].isin(records) & (calls["phase"] != Phase.TOO_FEW_CASES.word)


def _previous_activity(run: Run, areas: pd.Series, before: pd.DataFrame) -> pd.Series:
    """Format 1 recorded no level, so for its rows today's data give the level that their last date had."""
    unrecorded = before["is_record"].isna() & before["last_date"].notna()
    if not unrecorded.any():
        return before["activity"]
    levels = activity_by_date(run)
    rows = run.series.dates.get_indexer(pd.to_datetime(before["last_date"]))
    columns = pd.Index(run.series.areas).get_indexer(areas)
    then = pd.Series(activity_words(levels[rows, columns]).tolist(), before.index)
    return before["activity"].astype(object).mask(unrecorded & (rows >= 0) & (then != ""), then)
