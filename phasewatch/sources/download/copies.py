"""What the cache keeps for an address: the last good copy, and the last failure.

A copy is one ZIP file holding ``data`` and ``about.json``, so that one rename replaces the bytes
and their ETag together and the checksum reveals damage. Its modification time is when the
server last vouched for it.
"""

import io
import json
import os
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import platformdirs

from phasewatch.core import checks
from phasewatch.core.addresses import digest, without_secrets
from phasewatch.core.atomic import write_atomically

CACHE_FORMAT = 1


@dataclass(frozen=True)
class Copy:
    """`loss` says what it lacks that the copy before it held."""

    content: bytes
    etag: str | None
    checked: datetime
    loss: str = ""


@dataclass(frozen=True)
class Setback:
    """A failure, which stands for the server's answer `until` then. The server may have asked for that.

    `is_absent` marks the answer that there is no such file. `is_refusing` says that the last file that the
    server gave was refused, which stays true after `until`. `remedy` is for the command line.
    """

    reason: str
    until: datetime
    was_asked: bool
    is_absent: bool = False
    is_refusing: bool = False
    remedy: str = ""

    @property
    def stands(self) -> bool:
        return self.until > datetime.now(UTC)


def cache_folder() -> Path:
    return checks.path(os.environ.get("PHASEWATCH_CACHE") or platformdirs.user_cache_dir("phasewatch"))


@dataclass(frozen=True)
class Slot:
    """What another address left at `path` is ignored."""

    url: str
    path: Path

    def read(self) -> tuple[Copy | None, tuple[str, ...]]:
        """The copy of this address, if there is one, and any warnings. A secret left in it is removed."""
        try:
            checked = datetime.fromtimestamp(self.path.stat().st_mtime, UTC)
            with zipfile.ZipFile(self.path) as archive:
                about = json.loads(archive.read("about.json"))
                address = about.get("address") or digest(about["url"])
                if about["format"] > CACHE_FORMAT or address != digest(self.url):
                    return None, ()
                copy = Copy(archive.read("data"), about["etag"], checked, about.get("loss", ""))
        except (FileNotFoundError, NotADirectoryError):
            return None, ()
        except Exception:  # A damaged archive fails in many ways, and all mean the same here.
            return None, (f"The cached copy {self.path} was damaged or unreadable, and was not used.",)
        if about["url"] != without_secrets(self.url):
            self.write(copy)  # Release 0.1 stored the whole address.
        return copy, ()

    def write(self, copy: Copy) -> tuple[str, ...]:
        """Returns a warning if the copy could not be kept."""
        about = {"format": CACHE_FORMAT, "url": without_secrets(self.url), "etag": copy.etag}
        about |= {"address": digest(self.url), "loss": copy.loss}
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            archive.writestr("about.json", json.dumps(about))
            archive.writestr("data", copy.content)
        try:
            self._store(self.path, packed.getvalue())
        except OSError as error:
            return (
                f"Could not write to the cache {self.path.parent} ({error.strerror}), so the download was "
                "not kept. Set PHASEWATCH_CACHE to a writable folder.",
            )
        self.confirm(copy.checked)
        return ()

    def confirm(self, checked: datetime) -> None:
        with suppress(OSError):
            os.utime(self.path, (checked.timestamp(), checked.timestamp()))
        self.forget()

    def forget(self) -> None:
        """Drops the last failure."""
        with suppress(OSError):
            self._setback_path.unlink()

    def setback(self) -> Setback | None:
        """The last failure, unless a download has succeeded since."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            kept = json.loads(self._setback_path.read_bytes())
            until = datetime.fromisoformat(kept["until"]).astimezone(UTC)
            if kept["address"] == digest(self.url):
                marks = {name: kept.get(name, False) for name in ("was_asked", "is_absent", "is_refusing")}
                return Setback(kept["reason"], until, remedy=kept.get("remedy", ""), **marks)
        return None

    def remember(self, setback: Setback) -> None:
        with suppress(OSError):
            kept = {**vars(setback), "address": digest(self.url)}
            self._store(self._setback_path, json.dumps(kept, default=str).encode())

    @property
    def _setback_path(self) -> Path:
        return self.path.with_suffix(".failed")

    def _store(self, path: Path, content: bytes) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
