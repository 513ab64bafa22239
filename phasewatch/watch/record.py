"""One run of `watch`: what it adds to the history, and what is new in it."""

import json
import re
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

import pandas as pd

from phasewatch import __version__
from phasewatch.analysis.batch import Batch, indicators_of
from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.series import SeriesSet
from phasewatch.core.translation import _, language
from phasewatch.output.tables import export
from phasewatch.output.wording import notices
from phasewatch.output.wording.names import heading_of
from phasewatch.output.wording.periods import long_date
from phasewatch.project.job import Job, Outcome, attempt
from phasewatch.sources import Source
from phasewatch.sources.history.file import HistoryFile
from phasewatch.sources.history.releases import keep_release
from phasewatch.sources.losses import UPDATE_REFUSED
from phasewatch.watch.alerts import with_alerts
from phasewatch.watch.calls import Alert, Call, Listener, Recorded, Stream, compared


@dataclass(frozen=True)
class News:
    """`calls` are those that have any alert.

    `notices` are those that the run before lacked, and any of a refused update. `first` names the indicators
    with no earlier run.
    """

    batch: Batch
    calls: list[Call]
    notices: list[str]
    first: list[str]


def with_release_kept(job: Job, source: Source, today: date) -> Job:
    """Adds today's data to the job's history. Returns the job without the areas that have left the data."""
    selection, read, ever = job.selection, [], set[str]()
    # The batch reports any failure.
    for one in indicators_of(source, selection, job.indicators, job.defaults(source)):
        with suppress(InputError):
            read.append((source.series(one), one))
            # The companion is not kept as a release, but the batch will need its files.
            source.accompanied(source.series, one)
    with HistoryFile(str(selection.history)).writing() as database:
        for series, one in read:
            with suppress(InputError):
                ever.update(keep_release(database, series, one, today).areas)
    gone = set(map(folded, ever)) - {folded(area) for series, one in read for area in series.areas}
    # An area that has left the data is news, and no reason to leave the other areas unchecked.
    return job.but({"area": tuple(area for area in selection.area if folded(area) not in gone)})


@contextmanager
def record(
    history: str, jobs: Sequence[tuple[Job, Source]], alerts: Sequence[Alert], today: date
) -> Iterator[Outcome[News]]:
    """Adds the jobs' calls to the history, which must already hold their releases.

    The calls are saved only once the block has told them, so that after a crash a change is repeated rather
    than lost.
    """
    sources = dict(jobs)
    with HistoryFile(history).writing() as database:
        # All are run before any is written, because a run reads the history by a connection of its own.
        batches = attempt(sources, lambda job: job.batch(sources[job]))
        news = [(job, _add_run(database, batch, alerts, today)) for job, batch in batches.done]
        yield Outcome(news, batches.failed)


def _add_run(database: sqlite3.Connection, batch: Batch, alerts: Sequence[Alert], today: date) -> News:
    as_of = batch.selections[0].as_of
    day = min(as_of or today, today)
    command = _command(batch)
    streams = [Stream.of(database, *pair) for pair in zip(batch.runs, batch.selections, strict=True)]
    known = _last_subjects(database, command, streams[0], day)
    vanished = _vanished(database, command, streams, day)
    listener, now = Listener(_job(batch, alerts), command), datetime.now(UTC).isoformat(timespec="seconds")
    run_id = database.execute(
        "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?)",
        (now, str(day), day < today, command, __version__, listener.job),
    ).lastrowid
    assert run_id
    news, first, found = [], [], _notices(batch, day)
    # An indicator that could not be read has its own notice.
    found |= {f"vanished: {name}": _no_longer_found(name) for name in vanished if not batch.failures}
    for run, stream in zip(batch.runs, streams, strict=True):
        until = as_of if day < today else None
        earlier = {alert: stream.last_calls(until, alert=alert, listener=listener) for alert in alerts}
        last = stream.last_calls(until)
        found |= _going_back(run.whole, last)
        if not last:
            first.append(run.whole.indicator.name)
        calls = with_alerts(run, compared(run, earlier.get(Alert.PHASE, last)), earlier)
        stream.add(run_id, run, calls, alerts)
        news += [call for call in calls if call.alerts]
    database.executemany("INSERT INTO notices VALUES (?, ?, ?)", ((run_id, *one) for one in found.items()))
    # A refused update does not mend itself, and silence would pass for calls that have not changed.
    new = [message for subject, message in found.items() if subject not in known or UPDATE_REFUSED in message]
    return News(batch, news, new, first)


def _command(batch: Batch) -> str:
    """Without the as-of date, so that it is the same from one run to the next."""
    selection = replace(
        batch.selections[0], indicator=None, as_of=None, history=None, companion=batch.companion
    )
    return export.command_line("watch", selection, batch.runs[0].settings, indicators=batch.asked)


def _job(batch: Batch, alerts: Sequence[Alert]) -> str:
    """Jobs on one series differ in what they ask about, or in their readers' language."""
    asked = {"area": batch.selections[0].area, "indicator": batch.asked, "alert": alerts}
    return json.dumps({name: sorted(map(folded, asked[name])) for name in asked} | {"language": language()})


def _vanished(database: sqlite3.Connection, command: str, streams: list[Stream], day: date) -> list[str]:
    """The indicators of the series that the last run of this command checked, and this run did not find."""
    rows = database.execute(
        """SELECT series.id, indicator FROM checks JOIN series ON series.id = checks.series
        WHERE checks.source = ? AND run = (
            SELECT id FROM runs WHERE command = ? AND day <= ? ORDER BY day DESC, id DESC LIMIT 1
        )""",
        (streams[0].source, command, str(day)),
    )
    return [indicator for series, indicator in rows if series not in {one.series for one in streams}]


def _no_longer_found(indicator: str) -> str:
    return _(
        "The series {name}, which the last run checked, is no longer found in the source, so no change in it "
        "can be told. Check the source's headings and values.",
        name=quoted(indicator),
    )


def _last_subjects(database: sqlite3.Connection, command: str, stream: Stream, day: date) -> set[str]:
    """Of the last run of this command or, if a file has a new name, of the last run on this series."""
    rows = database.execute(
        """SELECT subject FROM notices WHERE run = (
            SELECT run FROM checks JOIN runs ON runs.id = run
            WHERE day <= :day AND (command = :command OR series = :series)
            ORDER BY command = :command DESC, day DESC, run DESC LIMIT 1
        )""",
        {"day": str(day), "command": command, "series": stream.series},
    )
    return {subject for (subject,) in rows}


def _notices(batch: Batch, day: date) -> dict[str, str]:
    """By a subject that stays the same for as long as the trouble lasts."""
    cautions = notices.gathered(batch.runs, lambda run: run.whole.origin.cautions)
    messages = [*batch.failures, *(about + message for message, about in cautions)]
    # A copy's age, and how many values were left out, change from day to day. A server's answer does not.
    found = {re.sub(r"(?<!answered )\b\d+([,.:]\d+)*( \w+)?", "#", message): message for message in messages}
    for series in (run.whole for run in batch.runs):
        if not series.origin.simulated and not notices.is_current(series, day):
            found[f"quiet: {series.indicator.name}"] = _(
                "{title}: the source has gone quiet. Its data end on {date}, so its calls are not today's "
                "situation.",
                title=heading_of(series),
                date=long_date(series.ends[-1]),
            )
    return found


def _going_back(series: SeriesSet, earlier: Mapping[str, Recorded]) -> dict[str, str]:
    """A notice if the data end sooner than they did, as when an old file is put back by mistake."""
    last_date = series.dates[-1].date()
    if (reached := max((call.last_date for call in earlier.values()), default=last_date)) <= last_date:
        return {}
    return {
        f"back: {series.indicator.name} from {reached} to {last_date}": _(
            "{title}: the data now end on {date}, but an earlier run saw them reach {reached}.",
            title=heading_of(series),
            date=long_date(series.ends[-1]),
            reached=long_date(series.calendar.ends(pd.Timestamp(reached))),
        )
    }
