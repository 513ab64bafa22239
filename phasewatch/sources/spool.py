"""A file's bytes, kept for reading again. Those of a large file would crowd out its analysis."""

import threading
import weakref
from tempfile import SpooledTemporaryFile

MOST_IN_MEMORY = 64 * 2**20


class Spool:
    def __init__(self, content: bytes) -> None:
        self._file, self._turn = SpooledTemporaryFile(MOST_IN_MEMORY), threading.Lock()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self.bytes_in_memory = len(content) if len(content) <= MOST_IN_MEMORY else 0
        if len(content) > MOST_IN_MEMORY:
            self._file.rollover()  # Writing first would make one more copy in memory.
        self._file.write(content)

    def read(self) -> bytes:
        with self._turn:
            self._file.seek(0)
            return self._file.read()
