"""Opening a history, so that it stays whole whatever happens to the process or the disk."""

import re
import sqlite3
from collections.abc import Hashable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from importlib.resources import files

import pandas as pd

from phasewatch.core import checks
from phasewatch.core.addresses import without_secrets
from phasewatch.core.errors import InputError, quoted
from phasewatch.sources.history.identity import concealed

# Each script brings a history from the format before it. Readers take every format as it is.
SCRIPTS = ("schema.sql", "upgrade-to-2.sql", "upgrade-to-3.sql")
HISTORY_FORMAT = len(SCRIPTS)
APPLICATION_ID = int.from_bytes(b"PhWa")
# How long a run waits for another to finish.
PATIENCE_SECONDS = 900


@dataclass(frozen=True)
class HistoryFile:
    name: str

    @property
    def fingerprint(self) -> Hashable:
        """Changes with each write. None if there is no such file."""
        try:
            facts = checks.path(self.name).stat()
        except (OSError, ValueError):
            return None
        return self.name, facts.st_ino, facts.st_mtime_ns, facts.st_size

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        if self.fingerprint is None:
            raise InputError(f"There is no history {self._quoted}. Start one with phasewatch watch.")
        # Not read-only, because the first reader after a killed run must roll that run back.
        with self._opened("rw", "BEGIN") as database:
            if self._format(database):
                yield database
            else:
                with closing(sqlite3.connect(":memory:")) as empty:
                    yield _upgraded(empty, 0)

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction, which other writers wait for. All of it is kept, or none."""
        with self._opened("rwc", "BEGIN IMMEDIATE") as database:
            yield _upgraded(database, self._format(database))
            database.execute("COMMIT")

    @property
    def _quoted(self) -> str:
        return quoted(self.name, 200)

    @contextmanager
    def _opened(self, mode: str, begin: str) -> Iterator[sqlite3.Connection]:
        address = f"{checks.path(self.name).absolute().as_uri()}?mode={mode}"
        try:
            # Closing rolls back whatever was not committed.
            with closing(
                sqlite3.connect(address, PATIENCE_SECONDS, isolation_level=None, uri=True)
            ) as database:
                database.execute(begin)
                yield database
        except (sqlite3.Error, pd.errors.DatabaseError) as error:
            reason = error.__cause__ or error
            raise InputError(
                f"Could not use the history {self._quoted}: {reason}. It was left as it was."
            ) from None

    def _format(self, database: sqlite3.Connection) -> int:
        """0 for a new file. A database that is another program's, or a later phasewatch's, is refused."""
        application, version, tables = database.execute(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if version > HISTORY_FORMAT and application in (APPLICATION_ID, 0):
            raise InputError(
                f"The history {self._quoted} has format {version}, which is newer than this phasewatch "
                f"knows (format {HISTORY_FORMAT}). Upgrade phasewatch to use it."
            )
        if application != APPLICATION_ID and (application or version or tables):
            raise InputError(
                f"{self._quoted} is another program's database. Name a new file for the history."
            )
        return version if tables else 0


def _each_address_masked(text: str) -> str:
    return re.sub(r"://[^\s']+", lambda address: without_secrets(address[0]), text)


def _upgraded(database: sqlite3.Connection, version: int) -> sqlite3.Connection:
    # What an upgrade hides must not stay in the file's free pages.
    database.execute("PRAGMA secure_delete = ON")
    database.create_function("concealed", 1, concealed)
    database.create_function("without_secrets", 1, _each_address_masked)
    for reached, script in enumerate(SCRIPTS[version:], version + 1):
        statement = ""
        # executescript would first commit, and so give up the lock.
        for line in (files(__package__) / script).read_text("utf-8").splitlines(keepends=True):
            if sqlite3.complete_statement(statement := statement + line):
                database.execute(statement)
                statement = ""
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {reached}")
    return database
