"""A limit on the whole of a transfer.

The time-outs of requests apply to each read, so a server that sends a byte now and then never meets them.
"""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import requests
from requests.adapters import HTTPAdapter


class Deadline(HTTPAdapter):
    """An adapter whose sockets are shut when time is up, which ends any read that waits on one.

    A reply may then look as if it had ended by itself, so ask `has_passed` before believing it.
    """

    def __init__(self) -> None:
        super().__init__()
        self.has_passed = False
        self._connections: list[Any] = []
        # A connection lets go of its socket when a reply is to be read until the server closes it.
        self._sockets: list[Any] = []

    @contextmanager
    def session(self, seconds: float) -> Iterator[requests.Session]:
        timer = threading.Timer(seconds, self._expire)
        timer.daemon = True
        timer.start()
        try:
            with requests.Session() as session:
                session.mount("http://", self)
                session.mount("https://", self)
                yield session
        finally:
            timer.cancel()

    def get_connection_with_tls_context(self, *arguments: Any, **named: Any) -> Any:
        pool: Any = super().get_connection_with_tls_context(*arguments, **named)
        usual: Any = type(pool).ConnectionCls
        deadline = self

        class Watched(usual):
            def connect(self) -> None:
                # Connecting includes the reply of any proxy, which may be slow too.
                deadline._connections.append(self)
                super().connect()
                deadline._sockets.append(self.sock)
                if deadline.has_passed:
                    deadline._expire()

        pool.ConnectionCls = Watched
        return pool

    def _expire(self) -> None:
        self.has_passed = True
        for one in filter(None, [*self._sockets, *(connection.sock for connection in self._connections)]):
            with suppress(OSError):
                # Through a proxy that itself uses TLS, the socket is inside a wrapper.
                getattr(one, "socket", one).shutdown(socket.SHUT_RDWR)
