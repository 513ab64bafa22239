"""Driving the system's Chromium."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

# The headless shell comes first, because it loads a page in less time.
PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, PROGRAMS)), None)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
ONLY_LOOPBACK = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
LAUNCH = {"executable_path": CHROMIUM, "args": [*QUIET, ONLY_LOOPBACK]}
SETTLED = """() => {
  const stored = (id) => window.dash_component_api?.getLayout(id)?.props.data;
  return document.querySelector("main") && !document.querySelector("._dash-loading-callback, .loading")
    && stored("finished") === location.search && stored("shown") === location.search
    && !isDrawing && !movedHandle;
}"""


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(**LAUNCH)


def settle(page):
    page.wait_for_function(SETTLED)


@contextmanager
def changing(page):
    """Waits for what is done inside to reach the address, and for the page to follow."""
    before = page.url
    yield
    page.wait_for_url(lambda url: url != before)
    settle(page)


def field(page, name):
    return page.locator(f"[data-param='{name}']")


def slider(page, name):
    return field(page, name).get_by_role("slider")


def box(page, name):
    return field(page, name).locator("input:not([type=hidden])")


def choose(page, select, label):
    select.click()
    if select.is_editable():
        select.fill(label)
    page.get_by_role("option", name=label, exact=True).click()


def pick(page, name, label):
    with changing(page):
        choose(page, box(page, name), label)


def type_in(page, name, text):
    with changing(page):
        box(page, name).fill(text)
        box(page, name).press("Enter")


def follow(page, text):
    with changing(page):
        page.get_by_role("link", name=text, exact=True).first.click()


def open_view(page, title):
    follow(page, title)
    page.wait_for_selector(f"nav [aria-current] a:text-is('{title}')")
    settle(page)


def export_link(page, name):
    return page.locator(f"a[href^='export/{name}?']")


def download(page, link, **click):
    with page.expect_download() as started:
        link.click(**click)
    return started.value.path().read_bytes()


def send(page, content, name="mine.csv"):
    page.set_input_files("#upload input", {"name": name, "mimeType": "text/csv", "buffer": content})


def upload(page, content, name="mine.csv"):
    with changing(page):
        send(page, content, name)


def plotted(page, chart, expression):
    """`expression` is JavaScript about `plot`, the element that holds the figure."""
    page.wait_for_selector(f"{chart} .js-plotly-plot .main-svg")
    return page.eval_on_selector(f"{chart} .js-plotly-plot", f"plot => {expression}")


def cells(page, column):
    """The texts of a grid's rows that are in view, from the top."""
    return page.locator(f".ag-cell[col-id='{column}']")
