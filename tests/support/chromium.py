"""Driving the system's Chromium."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


def settle(page):
    page.wait_for_selector("body:not(.busy) #nav a")


def slider(page, name):
    return page.locator(f"#slider-{name}")


def pick(page, name, label):
    page.locator(f"[data-param='{name}'] select").select_option(label=label)
    settle(page)


def download(page, selector):
    with page.expect_download() as started:
        page.click(selector)
    return started.value.path().read_bytes()


def type_in(page, name, text):
    box = page.locator(f"[data-param={name}] input")
    box.fill(text)
    box.press("Enter")
    page.wait_for_url(lambda url: f"{name}={text}" in url)
    settle(page)


def upload(page, content, name="mine.csv"):
    page.set_input_files("#upload-file", {"name": name, "mimeType": "text/csv", "buffer": content})
    page.wait_for_url(lambda url: "upload=" in url)
    settle(page)


def replay(page, day):
    page.fill("#as-of", day)
    page.wait_for_url(lambda url: f"as_of={day}" in url)
    settle(page)
