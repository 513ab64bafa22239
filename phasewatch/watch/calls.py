"""Each run's calls in a history, and why one differs from the call before it."""

import hashlib
import sqlite3
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from phasewatch import __version__
from phasewatch.analysis.activity import Level
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.run import Run, run_method
from phasewatch.analysis.signals import Signal
from phasewatch.analysis.verdicts import Verdict, last_phases
from phasewatch.core.errors import InputError
from phasewatch.core.phases import Phase
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.output.tables.export import option_words
from phasewatch.sources.history.file import HistoryFile
from phasewatch.sources.history.identity import on_grid, source_name
from phasewatch.sources.history.ledger import Ledger

PHASES = {phase.word: phase for phase in Phase}


class Cause(StrEnum):
    """Why a phase differs from the one that was recorded, with the codes that a history stores."""

    NEW_DATA = "new-data"
    REVISION = "revision"
    METHOD = "method"


class Alert(StrEnum):
    """What can count as news."""

    SIGNAL = "signal"
    PHASE = "phase"
    TREND = "trend"
    ACTIVITY = "activity"
    RECORD = "record"


@dataclass(frozen=True)
class Recorded:
    """One area's call in an earlier run, whose data had the `digest` and reached the source's `last_date`.

    `is_record` is None in a history of format 1, which recorded neither that nor the level.
    """

    phase: Phase
    trend: Verdict | None
    level: Level | None
    is_record: bool | None
    has_signal: bool
    cause: Cause | None
    last_date: date
    digest: str
    saw_every_area: bool
    version: str


@dataclass(frozen=True)
class Call:
    """One area's call in this run, beside what was recorded. An area that has left has no `assessment`.

    There is a `cause` only if the phase has changed. `alerts` are the kinds of its news. `new_signal` has not
    been told yet, and may have ended since the last run.
    """

    run: Run
    area: str
    assessment: Assessment | None
    previous_phase: Phase | None = None
    cause: Cause | None = None
    previous_trend: Verdict | None = None
    previous_level: Level | None = None
    is_record: bool = False
    new_signal: Signal | None = None
    alerts: tuple[Alert, ...] = ()

    @property
    def phase(self) -> Phase:
        return self.assessment.phase.call if self.assessment else Phase.NO_DATA

    @property
    def trend(self) -> Verdict | None:
        return self.assessment.trend.verdict if self.assessment and self.assessment.trend else None

    @property
    def level(self) -> Level | None:
        return self.assessment.level if self.assessment else None

    def changed_since(self, day: date) -> bool:
        if self.assessment:
            return self.assessment.changed_since(day)
        return self.run.series.ends[-1].date() >= day


class Listener(NamedTuple):
    """Whom a run tells. `job` stays the same when a file is renamed, but older runs have only a `command`."""

    job: str = ""
    command: str = ""


@dataclass(frozen=True)
class Stream:
    """The calls that can be compared with each other: those on one series, with the same settings."""

    database: sqlite3.Connection
    series: int | None
    source: str
    settings: str
    current: SeriesSet

    @classmethod
    def of(cls, database: sqlite3.Connection, run: Run, selection: Selection) -> "Stream":
        # Two of the settings play no part in a phase, and with both detectors the call is BLLR's.
        telling = replace(
            run.settings, generation_time=None, any_case=None, detector=run.settings.detectors[0]
        )
        settings = " ".join(option_words(telling))
        series = Ledger.find(database, run.whole, selection).id
        return cls(database, series, source_name(selection), settings, run.whole)

    def last_calls(
        self, as_of: date | None, only_changes: bool = False, alert: str = "", listener: Listener = Listener()
    ) -> dict[str, Recorded]:
        """By area, among the runs up to `as_of`. Without that, replays are the last resort.

        The runs that watched for `alert` come first, and the `listener`'s own before those, so that another
        job does not use up this one's news.
        """
        is_own = "ifnull(job = :job, command = :command)"
        watched = f"instr(alerts, :alert) = 0, NOT {is_own}," if alert else ""
        calls = pd.read_sql(
            f"""SELECT * FROM (
                SELECT area_calls.*, last_date, digest, every_area, version,
                    row_number() OVER (
                        PARTITION BY area ORDER BY is_replay AND :day ISNULL, {watched} day DESC, run DESC
                    ) AS age
                FROM area_calls JOIN checks ON checks.id = checked JOIN runs ON runs.id = run
                WHERE series = :series AND settings = :settings AND day <= ifnull(:day, day)
                    AND (cause NOT NULL OR NOT :only_changes)
            ) WHERE age = 1""",
            self.database,
            params={
                "series": self.series,
                "settings": self.settings,
                "day": as_of and str(as_of),
                "only_changes": only_changes,
                "alert": str(alert),
                **listener._asdict(),
            },
        )
        calls = calls.reindex(columns=calls.columns.union(["activity", "is_record", "signal"]))
        calls["last_date"] = on_grid(calls["last_date"], self.current).dt.date
        return {
            row.area: Recorded(
                phase=PHASES[row.phase],
                trend=row.trend and Verdict(row.trend),
                level=row.activity and Level(row.activity),
                is_record=None if row.is_record is None else bool(row.is_record),
                has_signal=bool(row.signal),
                cause=row.cause and Cause(row.cause),
                last_date=row.last_date,
                digest=row.digest,
                saw_every_area=bool(row.every_area),
                version=row.version,
            )
            for row in calls.astype(object).where(calls.notna(), None).itertuples()
        }

    def began_before(self, last_date: date) -> bool:
        asked = "SELECT 1 FROM checks WHERE series = ? AND settings = ? AND last_date < ?"
        return bool(self.database.execute(asked, (self.series, self.settings, str(last_date))).fetchone())

    def add(self, run_id: int, run: Run, calls: Sequence[Call], alerts: Sequence[Alert]) -> None:
        series, every_area = run.whole, run.series.areas == run.whole.areas
        last_date = str(series.dates[-1].date())
        checked = self.database.execute(
            "INSERT INTO checks VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                run_id,
                self.series,
                self.source,
                self.settings,
                last_date,
                _digest(series),
                series.origin.simulated,
                every_area,
                " ".join(alerts),
            ),
        ).lastrowid
        dates = dict(zip(series.ends.date, series.dates.date, strict=True))
        self.database.executemany(
            "INSERT INTO area_calls VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            ((checked, *_stored(call, dates)) for call in calls),
        )


def _stored(call: Call, dates: Mapping[date, date]) -> tuple[object, ...]:
    """A history keeps the source's own `dates`, which are given by the ends of their periods."""
    said = call.assessment
    return (
        call.area,
        call.phase.word,
        said and str(dates[said.phase.since]),
        call.trend and call.trend.value,
        said and said.trend and said.trend.chance_of_growth,
        said and said.report and said.report.count,
        None if call.previous_phase is None else call.previous_phase.word,
        call.cause and call.cause.value,
        call.level and call.level.value,
        call.is_record,
        bool(said and said.signal),
    )


def recorded_changes(run: Run, selection: Selection, since: date) -> dict[str, Recorded]:
    """Each area's last change on data that reach `since`.

    There are none unless `watch` has seen these data in every area, and also data that end before then.
    """
    if not selection.history:
        return {}
    with HistoryFile(selection.history).reading() as database:
        stream, digest = Stream.of(database, run, selection), _digest(run.whole)
        seen = {area for area, call in stream.last_calls(selection.as_of).items() if call.digest == digest}
        if not (stream.began_before(since) and seen.issuperset(run.series.areas)):
            return {}
        changes = stream.last_calls(selection.as_of, only_changes=True)
    return {area: change for area, change in changes.items() if change.last_date >= since}


def compared(run: Run, earlier: Mapping[str, Recorded]) -> list[Call]:
    """Each area's call, with its previous phase and, where that differs, the cause."""
    present, last_date = set(run.whole.areas), run.whole.dates[-1].date()
    gone = [area for area, then in earlier.items() if then.phase != Phase.NO_DATA and area not in present]
    # An area with no earlier call is new only if an earlier run would have seen it.
    saw_every_area = any(then.saw_every_area for then in earlier.values())
    revised_alone = cache(lambda day, digest: _after_revisions(run, day, digest))

    def cause(call: Call, then: Recorded) -> Cause:
        has_new_dates = then.last_date < last_date
        if (phases := revised_alone(then.last_date, then.digest)) is None:
            # If neither the counts nor the program have changed, then the companion has.
            has_new_companion = run.whole.companion and then.version == __version__
            return Cause.NEW_DATA if has_new_dates or has_new_companion else Cause.METHOD
        is_new = has_new_dates and phases.get(call.area, Phase.NO_DATA) != call.phase
        return Cause.NEW_DATA if is_new else Cause.REVISION

    def beside_the_last(call: Call) -> Call:
        if not (then := earlier.get(call.area)):
            return replace(call, cause=Cause.NEW_DATA if saw_every_area else None)
        return replace(
            call, previous_phase=then.phase, cause=None if then.phase == call.phase else cause(call, then)
        )

    calls = [*(Call(run, one.area, one) for one in assess(run)), *(Call(run, area, None) for area in gone)]
    return list(map(beside_the_last, calls))


def _after_revisions(run: Run, last_date: date, digest: str) -> dict[str, Phase] | None:
    """Each area's phase from today's counts, up to the last date of an earlier run that saw `digest`.

    None if those counts were not revised. Empty if there is nothing to run again: no date is newer, or the
    source has dropped the old ones.
    """
    if last_date >= run.whole.dates[-1].date():
        return None if _digest(run.whole) == digest else {}
    try:
        # With its releases, the series would be cut as it was published, without the revisions.
        companion = run.whole.companion and replace(run.whole.companion, releases=None)
        cut = replace(run.whole, releases=None, companion=companion).until(last_date)
        if _digest(cut) == digest:
            return None
        again = run_method(cut, run.settings, run.series.areas)
    except InputError:
        return {}
    return dict(zip(again.series.areas, last_phases(again), strict=True))


def _digest(series: SeriesSet) -> str:
    """The same whatever the order of the areas, and whichever of them have no value yet."""
    values = series.to_frame().dropna(axis="columns", how="all").sort_index(axis="columns")
    return hashlib.sha256(np.nan_to_num(values.to_numpy(), nan=np.inf).astype("<f8").tobytes()).hexdigest()
