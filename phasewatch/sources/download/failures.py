"""The ways in which a download fails, each in words that name its cause."""

import os
import ssl
from collections.abc import Iterator

import requests
from urllib3.exceptions import ReadTimeoutError

from phasewatch.core.errors import quoted

# In the order in which requests looks at them.
BUNDLE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")


class Failure(Exception):
    """`wait` is the number of seconds for which the server wants to be left alone."""

    def __init__(self, reason: str, may_pass: bool = False, wait: float = 0) -> None:
        super().__init__(reason)
        self.may_pass, self.wait = may_pass, wait


class Absent(Failure):
    """The server has no such file."""


class BadRequest(Failure):
    """The server could not make sense of what was asked."""


class Refused(Failure):
    """The server gave a file, and we would not take it. `remedy` makes the command line take it."""

    def __init__(self, reason: str, remedy: str = "") -> None:
        super().__init__(reason)
        self.remedy = remedy


def failure_from(error: OSError | ValueError) -> Failure:
    """For an error from requests. Its own text is never shown, since that holds the address."""
    if isinstance(error, requests.exceptions.SSLError):
        return _of_tls(error)
    if isinstance(error, requests.Timeout):
        return Failure("the server did not answer in time", may_pass=True)
    if isinstance(error, requests.exceptions.ProxyError):
        return Failure("the proxy could not be reached, or refused the request", may_pass=True)
    if isinstance(error, requests.ConnectionError):
        if any(isinstance(cause, ReadTimeoutError) for cause in _causes(error)):
            return Failure("the reply began and then stalled", may_pass=True)
        return Failure("the server could not be reached", may_pass=True)
    if isinstance(error, requests.exceptions.ChunkedEncodingError | requests.exceptions.ContentDecodingError):
        return Failure("the reply was cut off", may_pass=True)
    if isinstance(error, requests.RequestException | ValueError):
        return Failure("the address or the reply is not valid")
    return _of_bundle() or Failure(f"the connection failed ({error.strerror or 'no reason was given'})")


def _of_tls(error: BaseException) -> Failure:
    for cause in _causes(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            return Failure(
                f"the server's certificate is not trusted ({cause.verify_message.rstrip('.')}). If your "
                "organisation signs its own, set REQUESTS_CA_BUNDLE to a PEM file that holds its authority"
            )
    return _of_bundle() or Failure("a secure connection could not be made or kept", may_pass=True)


def _of_bundle() -> Failure | None:
    """None unless the user has named certificates that cannot be loaded."""
    variable = next((name for name in BUNDLE_VARIABLES if os.environ.get(name)), None)
    if variable is None or os.path.isdir(path := os.environ[variable]):  # noqa: PTH112 (Path.is_dir can raise)
        return None
    try:
        ssl.create_default_context(cafile=path)
    except OSError as error:
        fault = "It holds no PEM certificates" if isinstance(error, ssl.SSLError) else error.strerror
        return Failure(f"{variable} names {quoted(path, 200)}, which cannot be used. {fault}")
    return None


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__
