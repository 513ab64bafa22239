"""Visitors' own files.

A file is stored under a hash of its own fingerprint and a secret that only its visitor's cookie holds.
A link carries the fingerprint alone, so it shows nothing to anyone else. The files are on disk so that
every worker of a server sees them. A folder for each visitor lists their fingerprints, as empty files.
The answers about how to read a file lie beside it, and go when it goes.
"""

import hashlib
import os
import re
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from flask import Response, current_app, request

from dashboard import memory
from dashboard.vetting import usable_sheet
from phasewatch.core.atomic import write_atomically
from phasewatch.core.cache import forget, remembered
from phasewatch.core.errors import InputError
from phasewatch.core.series import Origin
from phasewatch.sources.download.copies import cache_folder
from phasewatch.sources.tables.source import TableSource

MOST_BYTES = 50 * 10**6
MOST_CELLS = 3_000_000
MOST_STORED_BYTES = 2 * 10**9
KEPT_HOURS, COOKIE_DAYS = 24, 30
LONGEST_READING = 8000
COOKIE = "phasewatch-visitor"
TOO_LARGE = (
    f"The file is over the limit of {MOST_BYTES // 10**6} MB for an upload. Drop columns or areas, or use "
    "the command line, which takes more."
)
GONE = (
    f"This link is to an uploaded file, which only the browser that uploaded it can see, for {KEPT_HOURS} "
    "hours after its last use. Upload the file again on the Data view."
)
# The files of which this worker may hold something in memory, each with the SHA-256 of its content.
_READ: dict[Path, str] = {}


@dataclass(frozen=True)
class Stored:
    """One of a visitor's files. `reading` holds the parameters with which it was last read."""

    fingerprint: str
    title: str
    size: int
    uploaded: datetime
    reading: dict[str, str]


def keep(content: bytes, name: str, reply: Response) -> str:
    """Stores the file for this visitor, and returns its fingerprint. The reply says where it opens."""
    title = (
        "".join(letter for letter in re.split(r"[\\/]", name)[-1][:120] if letter.isprintable()) or "upload"
    )
    secret = request.cookies.get(COOKIE, "")
    secret = secret if re.fullmatch(r"[0-9a-f]{64}", secret) else secrets.token_hex(32)
    stored = title.encode() + b"\n" + content
    fingerprint = hashlib.sha256(secret.encode() + stored).hexdigest()[:16]
    try:
        sheet = usable_sheet(_source(content, title))
        _folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        if sweep() + len(stored) > MOST_STORED_BYTES:
            raise InputError(
                "The server's space for uploads is full. Try again later, or use the command line."
            )
        write_atomically(_path(secret, fingerprint), stored)
        _list(secret, fingerprint)
    except OSError as error:
        raise InputError(
            f"The server could not store the file ({error.strerror}). Its cache must be writable."
        ) from None
    finally:
        # A refused file has been read too, and leaves memory just as a deleted one does.
        _READ[_path(secret, fingerprint)] = hashlib.sha256(content).hexdigest()
    _set_cookie(reply, secret)
    opening = {"upload": fingerprint, "sheet": sheet} if sheet else {"upload": fingerprint}
    reply.headers["Content-Location"] = f"data?{urlencode(opening | _earlier_reading(content, fingerprint))}"
    return fingerprint


def open_upload(fingerprint: str) -> TableSource:
    path = _own_path(fingerprint)
    try:
        if _has_expired(path):
            _delete(path)
        source = _opened(path) if path.exists() else None
    except OSError:
        source = None
    if source is None:
        raise InputError(GONE)
    with suppress(OSError):
        os.utime(_reading_path(path))
    with suppress(OSError):
        path.touch()
        # Release 0.1 kept no list.
        _list(request.cookies.get(COOKIE, ""), fingerprint)
    return source


def remember(fingerprint: str, reading: dict[str, str]) -> None:
    """Keeps the answers about one of this visitor's files, so that the list reopens it as it was left."""
    path, text = _own_path(fingerprint), urlencode(reading)
    with suppress(OSError):
        if path.exists() and reading != _reading(path) and len(text) <= LONGEST_READING:
            write_atomically(_reading_path(path), text.encode())


def listed() -> list[Stored]:
    """This visitor's files, newest first."""
    files = []
    with suppress(OSError):
        for entry in sorted(
            _list_folder(request.cookies.get(COOKIE, "")).iterdir(), key=lambda one: -one.stat().st_mtime
        ):
            with suppress(OSError):
                if not _has_expired(path := _own_path(entry.name)):
                    title, uploaded = _title(path), datetime.fromtimestamp(entry.stat().st_mtime, UTC)
                    size = path.stat().st_size - len(title.encode()) - 1
                    files.append(Stored(entry.name, title, size, uploaded, _reading(path)))
    return files


def remove(fingerprint: str) -> str:
    """Returns the file's name. One that is already gone counts as removed."""
    path, title = _own_path(fingerprint), "The file"
    try:
        title = _title(path)
        _delete(path)
    except FileNotFoundError:
        pass
    except OSError as error:
        raise InputError(
            f"The file could not be deleted ({error.strerror}), and is still on the server."
        ) from None
    forget_deleted()
    return title


def forget_deleted() -> None:
    """Frees what was worked out from files that are gone, whichever worker deleted them."""
    if gone := {path: _READ.pop(path, "") for path in _READ.copy() if not path.exists()}:
        marks = {*gone, *gone.values()}
        forget(lambda part: isinstance(part, Path | Origin) and getattr(part, "sha256", part) in marks)
        memory.release()


def sweep() -> int:
    """Deletes the expired files, and returns the size of the rest."""
    size = 0
    for path in _folder().glob("*"):
        with suppress(OSError):
            if _has_expired(path):
                path.unlink()
            else:
                size += path.stat().st_size
    for entry in cache_folder().glob("upload-lists/*/*"):
        with suppress(OSError):
            if time.time() - entry.stat().st_mtime > COOKIE_DAYS * 86_400:
                entry.unlink()
                entry.parent.rmdir()
    return size


def _set_cookie(reply: Response, secret: str) -> None:
    # Behind a proxy the request itself is plain, but the browser's origin, or the proxy, tells the scheme.
    schemes = (request.scheme, request.origin, request.headers.get("X-Forwarded-Proto"))
    reply.set_cookie(
        COOKIE,
        secret,
        max_age=COOKIE_DAYS * 86_400,
        path=current_app.config["BROWSER_PREFIX"],
        secure=any(str(scheme).lower().startswith("https") for scheme in schemes),
        httponly=True,
        samesite="Lax",
    )


@remembered
def _opened(path: Path) -> TableSource:
    title, _, content = path.read_bytes().partition(b"\n")
    _READ[path] = hashlib.sha256(content).hexdigest()
    return _source(content, title.decode())


def _source(content: bytes, title: str) -> TableSource:
    return TableSource(content, title, MOST_CELLS, most_bytes=MOST_BYTES)


def _list(secret: str, fingerprint: str) -> None:
    _list_folder(secret).mkdir(mode=0o700, parents=True, exist_ok=True)
    if not (entry := _list_folder(secret) / fingerprint).exists():
        entry.touch()


def _list_folder(secret: str) -> Path:
    return cache_folder() / "upload-lists" / hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _title(path: Path) -> str:
    with path.open("rb") as file:
        return file.readline().decode().strip()


def _reading(path: Path) -> dict[str, str]:
    try:
        return dict(parse_qsl(_reading_path(path).read_text(errors="replace")))
    except OSError:
        return {}


def _earlier_reading(content: bytes, fingerprint: str) -> dict[str, str]:
    """The answers that this visitor gave about the same content, by preference under the same name."""
    for file in sorted(listed(), key=lambda one: one.fingerprint != fingerprint):
        with suppress(OSError):
            if (
                file.reading
                and file.size == len(content)
                and _own_path(file.fingerprint).read_bytes().endswith(content)
            ):
                return file.reading
    return {}


def _reading_path(path: Path) -> Path:
    return path.with_suffix(".reading")


def _delete(path: Path) -> None:
    _reading_path(path).unlink(missing_ok=True)
    path.unlink()


def _has_expired(path: Path) -> bool:
    return time.time() - path.stat().st_mtime > KEPT_HOURS * 3600


def _folder() -> Path:
    return cache_folder() / "uploads"


def _own_path(fingerprint: str) -> Path:
    return _path(request.cookies.get(COOKIE, ""), fingerprint)


def _path(secret: str, fingerprint: str) -> Path:
    return _folder() / hashlib.sha256(f"{secret}/{fingerprint}".encode(errors="replace")).hexdigest()
