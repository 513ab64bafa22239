"""Changed calls, as a table."""

from collections.abc import Sequence

import pandas as pd

from phasewatch.analysis.run import Run
from phasewatch.core.phases import Phase
from phasewatch.output.tables.status import status_table
from phasewatch.watch.calls import Call

# What an area that has left the data has in common with the others.
SHARED_COLUMNS = ["indicator", "method", "date", "detector", "label", "period_start", "period_end"]


def calls_table(runs: Sequence[Run], calls: Sequence[Call]) -> pd.DataFrame:
    """The columns of `status`, with what was recorded before and the kinds of news."""
    parts = [_of_run(run, [call for call in calls if call.run is run]) for run in runs]
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)


def _of_run(run: Run, calls: Sequence[Call]) -> pd.DataFrame:
    """The areas that have left come last among the `calls`."""
    table = status_table(run, [call.assessment for call in calls if call.assessment])
    if gone := [call.area for call in calls if not call.assessment]:
        shared = status_table(run).iloc[0][SHARED_COLUMNS]
        rows = pd.DataFrame({"area": gone, "phase": Phase.NO_DATA.word, **shared})
        table = pd.concat([table, rows], ignore_index=True)
    # These keep their places when the status table gains columns.
    added_after: dict[str, dict[str, list[object]]] = {
        "activity_note": {
            "previous_phase": [
                None if one.previous_phase is None else one.previous_phase.word for one in calls
            ],
            "cause": [one.cause and one.cause.value for one in calls],
        },
        "change_pct": {
            "previous_trend": [one.previous_trend and one.previous_trend.value for one in calls],
            "previous_activity": [one.previous_level and one.previous_level.value for one in calls],
            "is_record": [one.is_record for one in calls],
            "alert": [" ".join(one.alerts) for one in calls],
        },
    }
    for after, columns in added_after.items():
        for place, (name, values) in enumerate(columns.items(), table.columns.get_loc(after) + 1):
            table.insert(place, name, values)
    return table
