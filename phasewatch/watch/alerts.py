"""What counts as news: a new phase, trend or activity level, or a record week or month."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from phasewatch.analysis.activity import LEVELS, NO_LEVEL, Level, activity_by_date
from phasewatch.analysis.run import Run
from phasewatch.core.phases import Phase
from phasewatch.watch.calls import Alert, Call, Recorded

# Among fewer weeks or months than this, the highest is no record.
FEWEST_FOR_A_RECORD = 8


def with_alerts(
    run: Run, calls: Sequence[Call], earlier: Mapping[Alert, Mapping[str, Recorded]]
) -> list[Call]:
    """`earlier` has the last recorded calls, by area, for each kind of alert that was asked for."""
    trends = {area: then.trend for area, then in earlier.get(Alert.TREND, {}).items()}
    levels, last_date = _previous_levels(run, earlier.get(Alert.ACTIVITY, {})), run.whole.dates[-1].date()

    def alerted(call: Call) -> Call:
        trend, level, is_record = trends.get(call.area), levels.get(call.area), _is_record(call)
        told = earlier.get(Alert.RECORD, {}).get(call.area)
        was_told = told is not None and told.last_date >= last_date and told.is_record is not False
        is_new = {
            Alert.PHASE: call.cause is not None,
            Alert.TREND: call.trend not in (None, trend),
            # A first level is news only if it is raised.
            Alert.ACTIVITY: call.level not in (None, level or Level.BASELINE),
            Alert.RECORD: is_record and not was_told,
        }
        alerts = tuple(alert for alert, recorded in earlier.items() if recorded and is_new[alert])
        return replace(call, previous_trend=trend, previous_level=level, is_record=is_record, alerts=alerts)

    return list(map(alerted, calls))


def _is_record(call: Call) -> bool:
    report = call.assessment and call.assessment.newest
    return bool(report and report.record_among >= FEWEST_FOR_A_RECORD and call.phase != Phase.TOO_FEW_CASES)


def _previous_levels(run: Run, earlier: Mapping[str, Recorded]) -> dict[str, Level | None]:
    """Format 1 recorded no level, so for its rows today's data give the level that their last date had."""
    levels = {area: then.level for area, then in earlier.items()}
    if not (unrecorded := {area: then.last_date for area, then in earlier.items() if then.is_record is None}):
        return levels
    places, rows = activity_by_date(run), {day: row for row, day in enumerate(run.series.dates.date)}
    for column, area in enumerate(run.series.areas):
        row = rows.get(unrecorded.get(area))
        if row is not None and places[row, column] != NO_LEVEL:
            levels[area] = Level(LEVELS[places[row, column]])
    return levels
