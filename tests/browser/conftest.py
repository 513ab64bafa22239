import pytest

from tests.support import need
from tests.support.chromium import CHROMIUM, chromium, settle
from tests.support.servers import dashboard


@pytest.fixture(scope="session")
def browser():
    need(CHROMIUM, "Chromium")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def italy(browser, dpc):
    with dashboard(dpc) as (url, _):
        yield url


@pytest.fixture(scope="session")
def offline(browser):
    """The default source, with no network and no copy."""
    with dashboard("dpc") as (url, _):
        yield url


@pytest.fixture
def visit(browser):
    """Opens an address as a new visitor. Any console error or request to another host fails the test."""
    faults, contexts = [], []

    def screen(route):
        faults.append(route.request.url)
        route.abort()

    def open_page(url, width=1366):
        context = browser.new_context(viewport={"width": width, "height": 768})
        contexts.append(context)
        own = ("/".join(url.split("/")[:3]) + "/", "blob:", "data:") if url.startswith("http") else url
        context.route(lambda asked: not asked.startswith(own), screen)
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(url)
        if url.startswith("http"):
            settle(page)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
