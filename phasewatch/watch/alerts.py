"""What counts as news: a new signal, phase, trend or activity level, or a record week or month."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from phasewatch.analysis.activity import LEVELS, NO_LEVEL, Level, activity_by_date
from phasewatch.analysis.run import Run
from phasewatch.analysis.signals import Signal, signals_of
from phasewatch.watch.calls import Alert, Call, Recorded

# Among fewer weeks or months than this, the highest is no record.
FEWEST_FOR_A_RECORD = 8


def with_alerts(
    run: Run, calls: Sequence[Call], earlier: Mapping[Alert, Mapping[str, Recorded]]
) -> list[Call]:
    """`earlier` has the last recorded calls, by area, for each kind of alert that was asked for."""
    trends = {area: then.trend for area, then in earlier.get(Alert.TREND, {}).items()}
    levels, last_date = _previous_levels(run, earlier.get(Alert.ACTIVITY, {})), run.whole.dates[-1].date()
    signals = _new_signals(run, earlier[Alert.SIGNAL]) if Alert.SIGNAL in earlier else {}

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
        changes = [alert for alert, recorded in earlier.items() if recorded and is_new.get(alert)]
        # A signal is news even in a first run, which only takes note of all else.
        signal = signals.get(call.area)
        return replace(
            call,
            previous_trend=trend,
            previous_level=level,
            is_record=is_record,
            new_signal=signal,
            alerts=(*[Alert.SIGNAL] * bool(signal), *changes),
        )

    return list(map(alerted, calls))


def _new_signals(run: Run, earlier: Mapping[str, Recorded]) -> dict[str, Signal]:
    """By area, the last that was not told. Late reports can give a signal to a date that had none."""
    last_seen = {
        area: run.series.calendar.ends(pd.Timestamp(then.last_date)).date() for area, then in earlier.items()
    }

    def is_untold(signal: Signal) -> bool:
        if not (then := earlier.get(signal.area)):
            return signal.until is None
        seen = last_seen[signal.area]
        return signal.since > seen or (not then.has_signal and (signal.until or seen) >= seen)

    return {one.area: one for one in signals_of(run, min(last_seen.values(), default=None)) if is_untold(one)}


def _is_record(call: Call) -> bool:
    report = call.assessment and call.assessment.newest
    return bool(report and report.record_among >= FEWEST_FOR_A_RECORD)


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
