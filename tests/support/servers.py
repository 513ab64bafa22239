"""Servers on loopback: a scripted file server, and the dashboard in a process of its own."""

import atexit
import hashlib
import os
import shutil
import socket
import ssl
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import cycle
from urllib.parse import parse_qsl, urlencode, urlsplit

import requests

from tests.support import ROOT, need

# Bound but never listening, so connections are refused and the port is nobody else's.
_closed = socket.socket()
_closed.bind(("127.0.0.1", 0))
atexit.register(_closed.close)
NOWHERE = f"http://127.0.0.1:{_closed.getsockname()[1]}"


class _Loopback(ThreadingHTTPServer):
    def __init__(self, handler, certificate=None):
        super().__init__(("127.0.0.1", 0), handler)
        self.url = f"{'https' if certificate else 'http'}://127.0.0.1:{self.server_port}"
        self.closing = threading.Event()
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            self.socket = context.wrap_socket(self.socket, server_side=True)
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *details):
        self.closing.set()
        self.shutdown()
        super().__exit__(*details)


class _Quiet(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


class Proxy(_Loopback):
    """Stands for a proxy that has ended TLS. It takes the workers in turn, and may strip a prefix."""

    def __init__(self, workers, stripped):
        super().__init__(_Forwarder)
        self.workers, self.stripped = cycle(urlsplit(url).netloc for url in workers), stripped


class _Forwarder(_Quiet):
    def forward(self):
        reply = requests.request(
            self.command,
            f"http://{next(self.server.workers)}{self.path.removeprefix(self.server.stripped)}",
            headers={**self.headers, "X-Forwarded-Proto": "https"},
            data=self.rfile.read(int(self.headers.get("Content-Length", 0))),
        )
        self.send_response_only(reply.status_code)
        for name, value in reply.headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.content)

    do_GET = do_POST = do_DELETE = forward


# How each reply begins that then goes on for ever, a byte at a time.
DRIPS = {
    "drip headers": b"HTTP/1.0 200 OK\r\nX-Padding: ",
    "drip body": b"HTTP/1.0 200 OK\r\nContent-Length: 999999\r\n\r\n",
    "drip body of no length": b"HTTP/1.0 200 OK\r\n\r\n",
    "drip chunk size": b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n",
    "drip redirect": b"HTTP/1.0 302 Found\r\nLocation: /moved\r\n\r\n",
}


class FileServer(_Loopback):
    """Serves `files` by path and `body` at every other, after working through `faults`, one a request.

    A fault is a status, a status with headers, a body to send with no stated length, an event to wait for,
    or one of "silent", "hang up", "cut off", "stall" and the keys of `DRIPS`.

    A file may be a function of the request's parameters, which gives a status, headers and a body.

    With `certificate`, a PEM file that also holds the key, it speaks TLS. A body of None gives a 404.
    """

    def __init__(self, certificate=None):
        super().__init__(_Handler, certificate)
        self.body, self.files, self.faults, self.log = b"", {}, [], []


class _Handler(_Quiet):
    def do_GET(self):
        body = self.server.files.get(self.path[1:], self.server.body)
        fault = self.server.faults.pop(0) if self.server.faults else None
        address, own_headers = urlsplit(self.path), {}
        if callable(answer := self.server.files.get(address.path[1:])):
            status, own_headers, body = answer(dict(parse_qsl(address.query)))
            fault = status if fault is None and status != 200 else fault
        if body is None:
            body, fault = b"", fault or 404
        fault, headers = fault if isinstance(fault, tuple) else (fault, {})
        if isinstance(fault, threading.Event):
            fault.wait()
        etag = f'"{hashlib.sha256(body).hexdigest()}"'
        status = 304 if fault is None and self.headers.get("If-None-Match") == etag else 200
        status = fault if isinstance(fault, int) else status
        self.server.log.append((self.path, status))
        if fault in DRIPS:
            return self.drip(DRIPS[fault])
        if fault == "silent":
            time.sleep(0.3)
        if fault in ("silent", "hang up"):
            return
        body = fault if isinstance(fault, bytes) else body
        self.send_response(status)
        for name, value in {"ETag": etag, **own_headers, **headers}.items():
            self.send_header(name, value)
        if not isinstance(fault, bytes):
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if status == 200:
            self.wfile.write(body[: len(body) // 2] if fault in ("cut off", "stall") else body)
        if fault == "stall":
            self.server.closing.wait()

    def drip(self, beginning):
        with suppress(OSError):
            self.wfile.write(beginning)
            while not self.server.closing.wait(0.02):
                self.wfile.write(b"0")


def self_signed(path):
    """Writes a certificate for the loopback address, with its key."""
    need(shutil.which("openssl"), "the openssl program")
    command = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=loopback"
    names, key = ["-addext", "subjectAltName=IP:127.0.0.1"], path.with_suffix(".key")
    made = subprocess.run([*command.split(), *names, "-keyout", key], check=True, capture_output=True)
    path.write_bytes(made.stdout + key.read_bytes())
    return path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def dashboard(source, command=None, prefix="/", port=None, **variables):
    """Yields the address and the process. `command` may hold "{port}"."""
    port = port or free_port()
    command = [
        str(part).format(port=port) for part in command or (sys.executable, "app.py", "--port", "{port}")
    ]
    with tempfile.TemporaryDirectory() as cache:
        own = {"PHASEWATCH_SOURCE": str(source), "PHASEWATCH_DPC_URL": NOWHERE, "PHASEWATCH_CACHE": cache}
        own["PHASEWATCH_FEEDS"] = NOWHERE
        process = subprocess.Popen(command, cwd=ROOT, env={**os.environ, **own, **variables})
        try:
            url = f"http://127.0.0.1:{port}{prefix}"
            _wait_for(url, process)
            yield url, process
        finally:
            process.terminate()
            process.wait()


def _wait_for(url, process):
    for _ in range(600):
        assert process.poll() is None, "the dashboard stopped"
        try:
            return requests.get(url, timeout=30).raise_for_status()
        except requests.ConnectionError:
            time.sleep(0.1)
    raise TimeoutError(url)


def call_back(url, session, outputs, inputs, state=None):
    """Calls the server as the browser does. Each output, input and state is named as "id.property"."""

    def named(name, **value):
        return dict(zip(("id", "property"), name.split("."), strict=True), **value)

    asked = {
        "output": f"..{'...'.join(outputs)}..",
        "outputs": [named(name) for name in outputs],
        "inputs": [named(name, value=value) for name, value in inputs.items()],
        "state": [named(name, value=value) for name, value in (state or {}).items()],
        "changedPropIds": [],
    }
    reply = session.post(url + "_dash-update-component", json=asked, timeout=120)
    reply.raise_for_status()
    return reply.json()["response"]


def page_content(url, view, query, session=requests):
    """The results that the browser is sent for this address, and Monitor's chart."""
    search = f"?{urlencode(query)}"
    settled = {"settled.data": {"search": search}, "view.data": view}
    content = call_back(url, session, ["results.children", "finished.data"], settled)
    if view == "monitor":
        chart = session.get(f"{url}monitor-chart.json{search}", timeout=120)
        chart.raise_for_status()
        content["monitor-chart"] = chart.json()
    return content
