"""One file from a server, within limits of size and time."""

import io
import time
from dataclasses import dataclass

import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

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


class Failure(Exception):
    """`wait` is the number of seconds for which the server wants to be left alone."""

    def __init__(self, reason: str, may_pass: bool = False, wait: float = 0) -> None:
        super().__init__(reason)
        self.may_pass, self.wait = may_pass, wait


class Absent(Failure):
    """The server has no such file."""


def get(url: str, etag: str | None, most_bytes: int) -> Reply | None:
    """None if `etag` still holds."""
    # urllib3's own retries would miss a body that is cut off, and would log the address.
    for pause in RETRY_PAUSES:
        try:
            return _get_once(url, etag, most_bytes)
        except Failure as failure:
            if not failure.may_pass or failure.wait > max(RETRY_PAUSES):
                raise
            time.sleep(max(pause, failure.wait))
    return _get_once(url, etag, most_bytes)


def _get_once(url: str, etag: str | None, most_bytes: int) -> Reply | None:
    headers = {"If-None-Match": etag} if etag else {}
    try:
        with requests.get(url, headers=headers, timeout=TIMEOUT_SECONDS, stream=True) as reply:
            if reply.status_code == 304 and etag:
                return None
            if reply.status_code == 404:
                raise Absent("the server answered 404")
            if reply.status_code != 200:
                passing = reply.status_code >= 500 or reply.status_code == 429
                raise Failure(f"the server answered {reply.status_code}", passing, _wait_asked(reply))
            is_known_whole = "Content-Length" in reply.headers or reply.raw.chunked
            return Reply(_body(reply, most_bytes), reply.headers.get("ETag"), is_known_whole)
    except requests.Timeout:
        raise Failure("the server did not answer in time", may_pass=True) from None
    except requests.ConnectionError:
        raise Failure("the server could not be reached", may_pass=True) from None
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        raise Failure("the reply was cut off", may_pass=True) from None
    except (requests.RequestException, ValueError):
        raise Failure("the address or the reply is not valid") from None


def _body(reply: requests.Response, most_bytes: int) -> bytes:
    body, deadline = io.BytesIO(), time.monotonic() + DEADLINE_SECONDS
    too_large = Failure(f"it is larger than the limit of {most_bytes // 10**6:,} MB")
    if int(reply.headers.get("Content-Length", 0)) > most_bytes:
        raise too_large
    for chunk in reply.iter_content(1 << 16):
        body.write(chunk)
        if body.tell() > most_bytes:
            raise too_large
        if time.monotonic() > deadline:
            raise Failure("the server was too slow")
    return body.getvalue()


def _wait_asked(reply: requests.Response) -> float:
    try:
        return min(Retry().parse_retry_after(reply.headers["Retry-After"]), LONGEST_WAIT_SECONDS)
    except (KeyError, InvalidHeader, OverflowError, ValueError):
        return USUAL_WAIT_SECONDS if reply.status_code == 429 else 0
