"""Nothing that the page keeps beside the address may outlive it."""

import pytest
from playwright.sync_api import expect

from tests.support.chromium import box, changing, follow, pick, plotted, settle, slider, type_in

PAPER = "?method=paper&area=Simulated+Hills"


@pytest.mark.parametrize("view", ["", "curves"])
def test_a_slider_that_is_left_by_the_keyboard_keeps_its_value(visit, offline, view):
    page = visit(f"{offline}{view}{PAPER}&runs=100")
    slider(page, "sigma").focus()
    with changing(page):
        for key in ["ArrowRight"] * 10 + ["Tab"] * 2:
            page.keyboard.press(key)
            page.wait_for_timeout(150)
    expect(box(page, "sigma")).to_have_value("0.046")
    expect(page.locator(".main-chart")).to_contain_text("σ = 0.046")
    assert "sigma=0.046" in page.url


def test_back_and_forward_leave_the_chart_drawn(visit, offline):
    page = visit(offline + PAPER)
    for mu in ("0.1", "0.2", "0.3", "0.4"):
        type_in(page, "mu", mu)
    page.evaluate("window.frame = document.querySelector('main')")
    for step in (-1, -1, 1, 1):
        page.evaluate(f"history.go({step})")
        page.wait_for_timeout(500)
    settle(page)
    expect(page.locator("#monitor-chart")).to_contain_text("μ = 0.4")
    assert page.evaluate("frame.isConnected") and page.title() == "Monitor · phasewatch"


def test_a_fold_has_its_content_whenever_it_is_open_and_all_dates_leave_the_papers_last_day(visit, italy):
    page = visit(italy)
    fold, content = page.locator("#decided > summary"), page.locator("#decided-parts")
    fold.click()
    follow(page, "See the whole history")
    fold.click()
    expect(content).to_be_empty()
    fold.click()
    expect(content).to_contain_text("BLLR adds up")
    with changing(page):
        page.go_back()
    pick(page, "period", "All dates")
    expect(box(page, "as_of")).to_have_value("2025-01-08")
    expect(page.locator("#monitor-chart")).to_contain_text("■ Growing  ■ Under control")


@pytest.mark.parametrize(("start", "day"), [("2022-12-01", "2021-02-15"), ("2021-12-01", "2022-11-01")])
def test_a_day_outside_the_zoom_ends_it(visit, offline, start, day):
    page = visit(f"{offline}{PAPER}&as_of={start}")
    plotted(
        page, "#monitor-chart", "Plotly.relayout(plot, {'xaxis.range': ['2021-06-01', '2021-09-01']}) && 0"
    )
    type_in(page, "as_of", day)
    expect(page.locator("#monitor-chart")).to_contain_text(f" {day[:4]}")
    first, last = plotted(page, "#monitor-chart", "plot.layout.xaxis.range")
    assert first < "2021-02" and last[:10] >= day


def test_a_refused_simulation_offers_no_export(visit, offline):
    page = visit(offline + "curves?model=gaussian&runs=10000000")
    expect(page.locator("#simulation-status")).to_contain_text("more than the limit of 2,000,000,000 steps")
    expect(page.get_by_role("link", name="Export as CSV")).to_be_hidden()
    type_in(page, "runs", "100")
    expect(page.get_by_role("link", name="Export as CSV")).to_be_visible()


def test_a_tooltip_holds_only_the_values_of_its_own_date(visit, offline):
    page = visit(offline + "now?feed=demo")
    chart = page.locator(".card-chart").first
    chart.locator(".nsewdrag").hover()
    place, said = chart.locator(".nsewdrag").bounding_box(), set()
    for pixels in range(4, 90, 4):
        page.mouse.move(place["x"] + place["width"] - pixels, place["y"] + 60)
        page.wait_for_timeout(60)
        text = chart.locator(".hoverlayer").text_content()
        said.add(("Reported" in text, "Forecast" in text))
    assert said - {(False, False)} == {(True, False), (False, True)}


def test_on_a_phone_the_camera_is_below_the_captions(visit, offline):
    page = visit(offline + PAPER, 390)
    camera = page.locator("#monitor-chart .modebar-btn:visible").bounding_box()
    chart = page.locator("#monitor-chart").bounding_box()
    assert camera["y"] >= chart["y"] + chart["height"]
