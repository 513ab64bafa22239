"""Each run's calls in a history, and why one differs from the call before it."""

import hashlib
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from phasewatch import __version__
from phasewatch.analysis.run import Run, run_method
from phasewatch.core.errors import InputError
from phasewatch.core.phases import Phase, phase_words
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.output.tables.export import option_words
from phasewatch.output.tables.results import status_table
from phasewatch.sources.history.file import HistoryFile
from phasewatch.sources.history.identity import on_grid, source_name
from phasewatch.sources.history.ledger import Ledger

NEW_DATA, REVISION, METHOD = "new-data", "revision", "method"
STORED = ["area", "phase", "since", "trend", "p_growing", "count", "previous_phase", "cause"]
STORED += ["activity", "is_record"]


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
        # The generation time plays no part in a call, and with both detectors the call is BLLR's.
        telling = replace(run.settings, generation_time=None, detector=run.settings.detectors[0])
        settings = " ".join(option_words(telling))
        series = Ledger.find(database, run.whole, selection).id
        return cls(database, series, source_name(selection), settings, run.whole)

    def last_calls(self, as_of: date | None, only_changes: bool = False, alert: str = "") -> pd.DataFrame:
        """By area, among the runs up to `as_of`. Without that, replays are the last resort.

        The runs that watched for `alert` come first, so that another job does not use up this one's news.
        """
        watched = "instr(alerts, :alert) = 0," if alert else ""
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
            index_col="area",
            params={
                "series": self.series,
                "settings": self.settings,
                "day": as_of and str(as_of),
                "only_changes": only_changes,
                "alert": alert,
            },
        )
        return calls.assign(last_date=on_grid(calls["last_date"], self.current).dt.strftime("%Y-%m-%d"))

    def began_before(self, last_date: date) -> bool:
        asked = "SELECT 1 FROM checks WHERE series = ? AND settings = ? AND last_date < ?"
        return bool(self.database.execute(asked, (self.series, self.settings, str(last_date))).fetchone())

    def add(self, run_id: int, run: Run, calls: pd.DataFrame, alerts: Sequence[str]) -> None:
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
        rows = calls.assign(since=calls["since"].dt.strftime("%Y-%m-%d"))[STORED].astype(object)
        self.database.executemany(
            "INSERT INTO area_calls VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            ((checked, *row) for row in rows.where(rows.notna() & (rows != ""), None).to_numpy()),
        )


def recorded_changes(run: Run, selection: Selection, since: date) -> pd.DataFrame | None:
    """Each area's last change on data that reach `since`.

    None unless `watch` has seen these data in every area, and also data that end before then.
    """
    if not selection.history:
        return None
    with HistoryFile(selection.history).reading() as database:
        stream = Stream.of(database, run, selection)
        digests = stream.last_calls(selection.as_of)["digest"].reindex(run.series.areas)
        if not stream.began_before(since) or (digests != _digest(run.whole)).any():
            return None
        changes = stream.last_calls(selection.as_of, only_changes=True)
    return changes[changes["last_date"] >= str(since)].reset_index()


def compared(run: Run, earlier: pd.DataFrame) -> pd.DataFrame:
    """The status table, with each area's `previous_phase` and, where that differs, the `cause`."""
    calls = status_table(run)
    reporting = earlier.index[earlier["phase"] != Phase.NO_DATA.word]
    if gone := [area for area in reporting if area not in run.whole.areas]:
        same = {name: calls[name].iloc[0] for name in ("indicator", "method", "date", "detector", "label")}
        calls = pd.concat([calls, pd.DataFrame({"area": gone, "phase": Phase.NO_DATA.word, **same})])
    calls = calls.reset_index(drop=True)
    before = earlier.reindex(calls["area"]).set_axis(calls.index)
    revised_alone = cache(
        lambda last_date, digest: _after_revisions(run, date.fromisoformat(last_date), digest)
    )

    def cause(row: int) -> str:
        area, phase, then = calls["area"][row], calls["phase"][row], before.loc[row]
        if pd.isna(then["phase"]):
            return NEW_DATA
        has_new_dates = then["last_date"] < str(run.whole.dates[-1].date())
        phases = revised_alone(then["last_date"], then["digest"])
        if phases is None:
            # If neither the counts nor the program have changed, then the companion has.
            has_new_companion = run.whole.companion and then["version"] == __version__
            return NEW_DATA if has_new_dates or has_new_companion else METHOD
        return NEW_DATA if has_new_dates and phases.get(area, Phase.NO_DATA.word) != phase else REVISION

    # An area with no earlier call is new only if an earlier run would have seen it.
    is_comparable = before["phase"].notna() | bool(earlier["every_area"].any())
    changed = calls.index[(calls["phase"] != before["phase"]) & is_comparable]
    causes = pd.Series([cause(row) for row in changed], changed, dtype=object)
    # These two keep their places when the status table gains columns.
    place = calls.columns.get_loc("activity_note") + 1
    calls.insert(place, "previous_phase", before["phase"])
    calls.insert(place + 1, "cause", causes)
    return calls


def _after_revisions(run: Run, last_date: date, digest: str) -> dict[str, str] | None:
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
    calls = again.tracks[run.settings.detectors[0]].calls[-1]
    return dict(zip(again.series.areas, phase_words(calls), strict=True))


def _digest(series: SeriesSet) -> str:
    """The same whatever the order of the areas, and whichever of them have no value yet."""
    values = series.to_frame().dropna(axis="columns", how="all").sort_index(axis="columns")
    return hashlib.sha256(np.nan_to_num(values.to_numpy(), nan=np.inf).astype("<f8").tobytes()).hexdigest()
