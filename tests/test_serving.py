"""A running server: a stalled publisher, deleted files, and a proxy in front."""

import gc
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from http.cookies import SimpleCookie

import pytest
import requests

from dashboard import library, uploads
from dashboard.application import create_app
from phasewatch.core.selection import Selection
from tests.support import ROOT, age_copies, cli, national_csv
from tests.support.servers import Proxy, dashboard
from tests.test_dashboard import shown

FILE, OWN_PAGE = (ROOT / "data/simulated-weekly.csv").read_bytes(), {"X-Phasewatch": "1"}


def rows_served(app):
    reply = app.test_client().get("/export/daily.csv?feed=dpc")
    return reply.text.count("\n") - 1 if reply.status_code == 200 else reply.text


def eventually(holds):
    for _ in range(600):
        if holds():
            return True
        time.sleep(0.05)
    return False


@pytest.fixture
def stall(server):
    """The publisher answers nothing until this event is set."""
    yield (released := threading.Event())
    released.set()


@pytest.mark.slow
def test_an_old_copy_is_served_while_the_publisher_stalls(server, stall):
    server.body = national_csv(40)
    cli("daily")
    age_copies(3)
    server.body, server.log, server.faults = national_csv(50), [], [stall]
    app = create_app("dpc").server
    with ThreadPoolExecutor(4) as visitors:
        assert list(visitors.map(rows_served, [app] * 4)) == [40] * 4
    with app.test_request_context():
        assert "copy last confirmed 3 days ago" in shown("data", {})[1]
    stall.set()
    assert eventually(lambda: rows_served(app) == 50)
    assert sum("nazionale" in path for path, _ in server.log) == 1


@pytest.mark.slow
def test_with_no_copy_a_visitor_is_told_to_come_back(server, stall, monkeypatch):
    monkeypatch.setattr(library, "PATIENCE_SECONDS", 0.1)
    server.body, server.faults = national_csv(50), [stall]
    app = create_app("demo").server
    assert "still being downloaded" in rows_served(app)
    stall.set()
    assert eventually(lambda: rows_served(app) == 50)


@pytest.mark.slow
@pytest.mark.parametrize("by_another_worker", [False, True])
def test_a_deleted_file_leaves_memory(by_another_worker):
    client = create_app("demo").server.test_client()
    fingerprint = client.post("/upload?name=mine.csv", data=FILE, headers=OWN_PAGE).text
    with client:
        assert client.get(f"/export/status.csv?upload={fingerprint}").status_code == 200
        source = uploads.open_upload(fingerprint)
        held = [weakref.ref(part) for part in (source, source.table(None, None), source.series(Selection()))]
    del source
    if by_another_worker:
        next((uploads.cache_folder() / "uploads").iterdir()).unlink()
        client.get("/healthz")
    else:
        client.delete(f"/upload?upload={fingerprint}", headers=OWN_PAGE)
    gc.collect()
    assert [part() for part in held] == [None] * 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variable", "value", "stripped"),
    [
        ("DASH_URL_BASE_PATHNAME", "/watch/", ""),
        ("SCRIPT_NAME", "/watch", ""),
        ("DASH_REQUESTS_PATHNAME_PREFIX", "/watch/", "/watch"),
    ],
)
def test_uploads_behind_a_tls_proxy_with_two_workers(variable, value, stripped, tmp_path):
    shared_by_workers = {variable: value, "PHASEWATCH_CACHE": str(tmp_path)}
    with ExitStack() as running:
        workers = [
            running.enter_context(dashboard("demo", prefix="/watch/"[len(stripped) :], **shared_by_workers))[
                0
            ]
            for _ in range(2)
        ]
        url = running.enter_context(Proxy(workers, stripped)).url + "/watch/"
        sent = requests.post(url + "upload?name=mine.csv", FILE, headers=OWN_PAGE)
        (cookie,) = SimpleCookie(sent.headers["Set-Cookie"]).values()
        assert (cookie["secure"], cookie["httponly"], cookie["path"]) == (True, True, "/watch/")

        def from_each_worker(**more):
            return [requests.get(f"{url}export/phases.csv?upload={sent.text}", **more) for _ in workers]

        mine = {"cookies": {cookie.key: cookie.value}}
        expected = cli(
            "phases", "--source", ROOT / "data/simulated-weekly.csv", "--area", "Simulated Capital"
        )
        assert [reply.content for reply in from_each_worker(**mine)] == [expected.stdout_bytes] * 2
        assert not any(reply.ok for reply in from_each_worker())
        requests.delete(f"{url}upload?upload={sent.text}", headers=OWN_PAGE, **mine).raise_for_status()
        assert not any(reply.ok for reply in from_each_worker(**mine))


@pytest.mark.parametrize(("origin", "secure"), [("https://example.org", True), ("http://localhost", False)])
def test_the_cookie_follows_the_browser_when_the_proxy_says_nothing(origin, secure):
    client = create_app("demo").server.test_client()
    sent = client.post("/upload", data=FILE, headers={**OWN_PAGE, "Origin": origin})
    assert ("; Secure" in sent.headers["Set-Cookie"]) == secure
