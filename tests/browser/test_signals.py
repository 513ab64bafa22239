"""The Signals view."""

from playwright.sync_api import expect

from tests.support.chromium import plotted, settle


def test_a_click_opens_the_signal_in_monitor_with_its_band(visit, offline):
    page = visit(f"{offline}signals?feed=demo")
    expect(page.locator("h1")).to_contain_text("signals in")
    link = page.locator(".signal-list h3 a").first
    name = link.inner_text()
    link.click()
    page.wait_for_selector(".monitor")
    settle(page)
    expect(page.locator("h1")).to_contain_text(name)
    expect(page.locator("h1")).to_contain_text("unusually high")
    assert "Expected" in plotted(page, "#monitor-chart", "plot.data.map(trace => trace.name)")
