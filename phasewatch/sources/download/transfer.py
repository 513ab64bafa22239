"""One file from a server, within limits of size and time."""

import io
import time
from dataclasses import dataclass
from email.utils import mktime_tz, parsedate_tz

import requests

from phasewatch.sources.download.deadline import Deadline
from phasewatch.sources.download.failures import Absent, BadRequest, Failure, Refused, failure_from

TIMEOUT_SECONDS = (5.0, 20.0)
DEADLINE_SECONDS = 600.0
RETRY_PAUSES = (0.3, 1.0)
# For a server that says "too many requests" without saying for how long, and for one that says far too long.
USUAL_WAIT_SECONDS, LONGEST_WAIT_SECONDS = 60.0, 86_400.0


@dataclass(frozen=True)
class Reply:
    """If the server stated no length, a reply that stopped short looks just like a whole one."""

    content: bytes
    etag: str | None
    is_known_whole: bool
    last_modified: str | None = None


def get(url: str, etag: str | None, most_bytes: int, ends: float | None = None) -> Reply | None:
    """None if `etag` still holds. Whatever goes wrong raises `Failure`.

    All tries share one deadline, which `ends` may give on the monotonic clock.
    """
    ends = ends or time.monotonic() + DEADLINE_SECONDS
    # urllib3's own retries would miss a body that is cut off, and would log the address.
    for pause in RETRY_PAUSES:
        try:
            return _get_in_time(url, etag, most_bytes, ends)
        except Failure as failure:
            if not failure.may_pass or failure.wait > max(RETRY_PAUSES):
                raise
            time.sleep(max(pause, failure.wait))
    return _get_in_time(url, etag, most_bytes, ends)


def _get_in_time(url: str, etag: str | None, most_bytes: int, ends: float) -> Reply | None:
    deadline = Deadline()
    too_slow = Failure(f"the server was too slow, and had not finished after {DEADLINE_SECONDS:g} seconds")
    try:
        with deadline.session(ends - time.monotonic()) as session:
            reply = _get_once(session, url, etag, most_bytes)
    except (OSError, ValueError) as error:
        raise (too_slow if deadline.has_passed else failure_from(error)) from None
    if deadline.has_passed:
        raise too_slow
    return reply


def _get_once(session: requests.Session, url: str, etag: str | None, most_bytes: int) -> Reply | None:
    headers = {"If-None-Match": etag} if etag else {}
    with session.get(url, headers=headers, timeout=TIMEOUT_SECONDS, stream=True) as reply:
        if reply.status_code == 304 and etag:
            return None
        if reply.status_code == 404:
            raise Absent("the server answered 404")
        if reply.status_code == 400:
            raise BadRequest("the server answered 400")
        if reply.status_code != 200:
            # With 202, a portal says that it is still working on the answer.
            passing = reply.status_code >= 500 or reply.status_code in (202, 429)
            raise Failure(f"the server answered {reply.status_code}", passing, _wait_asked(reply))
        is_known_whole = "Content-Length" in reply.headers or reply.raw.chunked
        content = _body(reply, most_bytes)
        return Reply(content, reply.headers.get("ETag"), is_known_whole, reply.headers.get("Last-Modified"))


def _body(reply: requests.Response, most_bytes: int) -> bytes:
    body = io.BytesIO()
    too_large = Refused(f"it is larger than the limit of {most_bytes // 10**6:,} MB")
    if int(reply.headers.get("Content-Length", 0)) > most_bytes:
        raise too_large
    for chunk in reply.iter_content(1 << 16):
        body.write(chunk)
        if body.tell() > most_bytes:
            raise too_large
    return body.getvalue()


def _wait_asked(reply: requests.Response) -> float:
    """Retry-After holds seconds or a date. urllib3's reader has a limit that differs between its versions."""
    asked = reply.headers.get("Retry-After", "").strip()
    try:
        if asked.isdecimal():
            return min(float(asked), LONGEST_WAIT_SECONDS)
        if moment := parsedate_tz(asked):
            return min(max(mktime_tz(moment) - time.time(), 0), LONGEST_WAIT_SECONDS)
    except (OverflowError, ValueError):
        pass
    return USUAL_WAIT_SECONDS if reply.status_code == 429 else 0
