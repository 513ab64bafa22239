from playwright.sync_api import expect

from tests.support import cli
from tests.support.chromium import download, pick, settle, slider


def test_robust_controls_and_their_track_record(visit, italy, dpc):
    page = visit(italy + "?level=region&area=Umbria&as_of=2021-12-01")
    expect(slider(page, "sigma")).to_be_disabled()
    expect(page.locator("#sliders")).to_contain_text("these sliders are off")
    expect(page.locator("#verdict")).to_contain_text("Other areas lent")
    pick(page, "sensitivity", "Cautious")
    page.click("#nav-track-record")
    settle(page)
    expect(page.locator("#scores tr", has_text="yours")).to_contain_text("cautious")
    options = ["--source", dpc, "--level", "region", "--as-of", "2021-12-01", "--sensitivity", "cautious"]
    assert download(page, "#export-backtest-csv") == cli("backtest", *options).stdout_bytes
