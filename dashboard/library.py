"""The server's own source and the feeds, kept open between requests."""

import time
from dataclasses import dataclass
from threading import Event

from dashboard import uploads
from phasewatch.core.addresses import is_address
from phasewatch.core.errors import SourceUnavailable
from phasewatch.core.selection import Selection
from phasewatch.project.file import Project
from phasewatch.project.job import Job
from phasewatch.sources import FEED_NAMES, Refresh, Source, open_source
from phasewatch.sources.feeds.dpc.source import DpcSource
from phasewatch.sources.history.file import HistoryFile

# Before the name of a project's series, where an address names its data.
SERIES = "series:"
REOPEN_AFTER_SECONDS = 300
PATIENCE_SECONDS, START_PATIENCE_SECONDS = 10, 3600


@dataclass(frozen=True)
class Opened:
    """`name` is what the command line would call the source, so it may hold a secret and is never shown.

    `instead` says why it is the simulated one. `job` has a project's options for it.
    """

    name: str
    source: Source
    instead: str = ""
    job: Job = Job()


@dataclass(frozen=True)
class _Kept:
    source: Source
    since: float
    has_newer: Event

    @property
    def is_old(self) -> bool:
        return self.has_newer.is_set() or time.monotonic() - self.since > REOPEN_AFTER_SECONDS


class Library:
    """Opens each source again now and then, so that a long-running server sees new data."""

    def __init__(self, name: str, history: str | None = None, project: Project | None = None) -> None:
        """With a project, `name` plays no part. One of its series that fails does not stop the server."""
        if history:
            with HistoryFile(history).reading():
                pass  # A history that cannot be used stops the server now, not each visitor later.
        self._history, self.project, self.own_feed = history, project, ""
        self._name, self._kept = name, dict[Job, _Kept]()
        self.jobs = {SERIES + job.name: job for job in project.jobs} if project else {}
        if not project:
            source = self._opened(name).source
            # A folder of Italy's files stands for that feed.
            self.own_feed = name if name in FEED_NAMES else "dpc" if isinstance(source, DpcSource) else ""

    @property
    def history(self) -> str | None:
        return self._history or (self.project.history_so_far if self.project else None)

    def own(self) -> Opened:
        if self.project:
            return self._of_job(self.project.jobs[0])
        return self.or_simulated(self._name) if self._name in FEED_NAMES else self._opened(self._name)

    def feed(self, name: str) -> Opened:
        if name in self.jobs:
            return self._of_job(self.jobs[name])
        return self._opened(self._name if name == self.own_feed else name)

    def or_simulated(self, name: str) -> Opened:
        """For a feed that the visitor did not choose, so that a first run offline shows something."""
        opened, failures = self._opened(name), []
        for indicator in opened.source.pathogens(Selection()) or [""]:
            try:
                opened.source.series(Selection(indicator=indicator or None))
                return opened
            except SourceUnavailable as error:
                failures.append(error.problem)
        return Opened("demo", open_source("demo"), failures[0])

    def _opened(self, name: str) -> Opened:
        return self._of_job(Job(Selection(source=name)))

    def _of_job(self, job: Job) -> Opened:
        kept, name = self._kept.get(job), job.selection.source
        # Standard input can be read only once.
        if kept is None or (kept.is_old and name != "-"):
            uploads.sweep()
            has_newer = Event()
            # A table's address is first read as the server starts, when no visitor is kept waiting.
            patience = (
                START_PATIENCE_SECONDS
                if kept is None and is_address(name) and not job.name
                else PATIENCE_SECONDS
            )
            source = job.open(Refresh(when_done=has_newer.set, patience=patience))
            kept = self._kept[job] = _Kept(source, time.monotonic(), has_newer)
        return Opened(name, kept.source, job=job)
