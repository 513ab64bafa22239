import pytest
from playwright.sync_api import expect

from tests.support import need
from tests.support.chromium import CHROMIUM, LAUNCH, chromium, settle
from tests.support.servers import dashboard

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    need(CHROMIUM, "Chromium")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def italy(browser, dpc, shared):
    with dashboard(dpc, PHASEWATCH_FEEDS=str(shared / "feeds")) as (url, _):
        yield url


@pytest.fixture(scope="session")
def offline(browser):
    """The default source, with no network and no copy."""
    with dashboard("dpc") as (url, _):
        yield url


@pytest.fixture(scope="session")
def profile(browser, tmp_path_factory):
    """A context with a cache of compiled scripts, which makes a page load in little over half the time."""
    with browser.browser_type.launch_persistent_context(
        tmp_path_factory.mktemp("profile"), **LAUNCH
    ) as context:
        yield context


@pytest.fixture
def visit(browser, profile):
    """Opens an address as a new visitor. Any console error or request to another host fails the test."""
    faults, pages = [], []
    profile.clear_cookies()

    def open_page(url, width=1366, *, may_fail=False):
        """`may_fail` allows the errors that a request logs when it is refused or the server is away."""
        pages.append(page := (browser if pages else profile).new_page())
        page.set_viewport_size({"width": width, "height": 768})
        own = ("/".join(url.split("/")[:3]) + "/", "blob:", "data:") if url.startswith("http") else url
        page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        page.on("pageerror", lambda error: faults.append(error.stack or str(error)))
        if not may_fail:
            page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.goto(url)
        if url.startswith("http") and not url.endswith("healthz"):
            settle(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not faults, faults
