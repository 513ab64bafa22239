import json
import shlex

from playwright.sync_api import expect

from tests.support import cli
from tests.support.chromium import download, pick, settle, slider

CHART = "document.getElementById('monitor-chart')"


def statistic(page, name):
    return page.evaluate(f"[...{CHART}._fullData.find(trace => trace.name === '{name}').y]")


def move(page, name):
    for _ in range(10):
        slider(page, name).press("ArrowRight")
    settle(page)


def test_sliders_export_and_link(visit, italy, dpc):
    page = visit(italy)
    expect(page.locator("#verdict")).to_contain_text("The data end on 8 January 2025")
    for name, detector in (("sigma", "BLLR"), ("barrier", "BLLR"), ("mu", "LMS")):
        drawn, listed = statistic(page, detector), page.get_by_label(f"{detector} phases").inner_text()
        move(page, name)
        assert statistic(page, detector) != drawn
        assert page.get_by_label(f"{detector} phases").inner_text() != listed

    options = ["--source", dpc, "--sigma", 0.046, "--barrier", 6, "--mu", 0.1]
    for command in ("phases", "daily"):
        assert download(page, f"#export-{command}-csv") == cli(command, *options).stdout_bytes
    document = json.loads(download(page, "#export-phases-json"))
    assert json.loads(cli(*shlex.split(document["command"])[1:], "--format", "json").stdout) == document

    again = visit(page.url)
    assert again.inner_text("main") == page.inner_text("main")
    assert statistic(again, "BLLR") == statistic(page, "BLLR")
    expect(slider(again, "barrier")).to_have_value("6")

    page.click("#reset")
    expect(slider(page, "barrier")).to_have_value("5")


def test_reproduce_the_paper(visit, italy):
    page = visit(italy + "?level=region&area=Lazio&sigma=0.1")
    page.get_by_role("link", name="Reproduce the paper").click()
    expect(page.locator(".beside-paper strong")).to_have_text(
        ["15 Apr 2020", "18 Jul 2020", "4 May 2020", "24 Jul 2020"]
    )
    settle(page)
    assert page.inner_text(".beside-paper").count("✓") == 4
    assert len(statistic(page, "BLLR")) == 265
    page.go_back()
    expect(page.locator("h1")).to_contain_text("Lazio")


def test_zoom_survives_a_slider(visit, italy):
    page = visit(italy)
    box = page.locator("#monitor-chart").bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 80)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 80, steps=4)
    page.mouse.up()
    page.wait_for_function(f"() => {CHART}.layout.xaxis.range[0] > '2020-06'")
    zoomed = page.evaluate(f"{CHART}.layout.xaxis.range")
    move(page, "sigma")
    assert page.evaluate(f"{CHART}.layout.xaxis.range") == zoomed


def test_answer_sliders_and_statistics_fit_one_screen(visit, italy):
    page = visit(italy)
    for part in (page.locator("h1"), slider(page, "mu"), page.locator("#monitor-chart")):
        expect(part).to_be_in_viewport(ratio=1)


def test_pickers(visit, italy):
    page = visit(italy)
    pick(page, "level", "Regions")
    pick(page, "area", "Campania")
    pick(page, "indicator", "Deaths")
    pick(page, "period", "2021")
    pick(page, "scale", "Log")
    expect(page.locator("h1")).to_contain_text("Campania, deaths")
    assert len(statistic(page, "BLLR")) == 365
    assert page.evaluate(f"{CHART}.layout.yaxis.type") == "log"


def test_data_view_lists_repairs(visit, italy):
    page = visit(italy + "?view=data&level=province&area=napoli")
    expect(page.locator("#source")).to_contain_text("CC BY 4.0")
    expect(page.locator("#repairs tr", has_text="11 Mar 2024")).to_contain_text("−1,322,164")


def test_without_network_the_page_says_that_it_is_simulated(visit, offline):
    page = visit(offline)
    expect(page.get_by_role("alert")).to_contain_text("These data are simulated")
    expect(page.get_by_role("alert")).to_contain_text("pass its folder as --source")
    expect(page.locator("h1")).to_contain_text("Simulated Capital")
