import json
import shlex

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support import cli, dated, reported, table
from tests.support.chromium import (
    box,
    changing,
    download,
    export_link,
    follow,
    pick,
    plotted,
    slider,
    type_in,
)
from tests.support.servers import dashboard


def line(page, name):
    return plotted(page, "#monitor-chart", f"[...plot._fullData.find(trace => trace.name === '{name}').y]")


def test_italy_opens_on_the_paper_with_everything_on_one_screen(visit, italy):
    page = visit(italy)
    expect(page.locator(".beside-paper strong")).to_have_text(
        ["15 Apr 2020", "18 Jul 2020", "4 May 2020", "24 Jul 2020"]
    )
    assert page.inner_text(".beside-paper").count("✓") == 4
    assert len(line(page, "BLLR")) == 265
    for words in ("COVID-19", "Italy's feed ended on 8 January 2025"):
        expect(page.locator("#answer")).to_contain_text(words)
    sliders = [slider(page, name) for name in ("sigma", "barrier", "mu")]
    for part in (
        page.locator("h1"),
        page.locator("#monitor-chart"),
        export_link(page, "phases.csv"),
        *sliders,
    ):
        expect(part).to_be_in_viewport(ratio=1)

    follow(page, "See the whole history")
    expect(page.locator("#answer")).to_contain_text("The data end on 8 January 2025")
    page.go_back()
    follow(page, "what is happening now")
    expect(page.locator(".card")).to_have_count(3)


def test_no_control_silently_overrides_another(visit, italy):
    page = visit(italy)
    with changing(page):
        page.get_by_label("Back one period").click()
    expect(box(page, "period")).to_have_value("The paper's")
    type_in(page, "as_of", "2021-03-01")
    expect(page.locator("h1")).to_contain_text("as of 1 March 2021")
    expect(box(page, "period")).to_have_value("All dates")
    type_in(page, "as_of", "")
    expect(box(page, "as_of")).to_have_value("2025-01-08")
    pick(page, "level", "Regions")
    expect(box(page, "area")).to_have_value("Lombardia")
    pick(page, "indicator", "Test positivity")
    expect(box(page, "area")).to_have_value("Lombardia")


def test_sliders_export_and_link(visit, italy, dpc):
    page = visit(italy + "?period=all")
    for name, detector, value in (("sigma", "BLLR", 0.046), ("barrier", "BLLR", 6), ("mu", "LMS", 0.1)):
        drawn = line(page, detector)
        for _ in range(10):
            slider(page, name).press("ArrowRight")
        expect(box(page, name)).to_have_value(str(value))
        expect(page.locator("#monitor-chart")).to_contain_text(f"= {value}")
        assert line(page, detector) != drawn

    options = ["--source", dpc, "--sigma", 0.046, "--barrier", 6, "--mu", 0.1]
    for command in ("phases", "daily"):
        assert download(page, export_link(page, f"{command}.csv")) == cli(command, *options).stdout_bytes
    document = json.loads(download(page, export_link(page, "phases.json")))
    assert json.loads(cli(*shlex.split(document["command"])[1:], "--format", "json").stdout) == document
    expect(page.locator(".commands")).to_contain_text(document["command"])

    again = visit(page.url)
    assert again.inner_text("h1") == page.inner_text("h1")
    assert line(again, "BLLR") == line(page, "BLLR")


def test_the_robust_method_leads_with_the_chance_and_shows_no_dead_slider(visit, offline):
    page = visit(offline + "?area=Simulated+Coast")
    type_in(page, "as_of", "2021-10-25")
    status = table("status", "--source", "demo", "--as-of", "2021-10-25").set_index("area")
    row = status.loc["Simulated Coast"]
    assert line(page, "Chance of growth")[-1] == pytest.approx(row["p_growing"], abs=1e-4)
    since = pd.Timestamp(row["since"])
    expect(page.locator("#answer")).to_contain_text(f"{since.day} {since:%B}")
    expect(page.locator("#answer")).to_contain_text("This is a replay of 25 October 2021")
    expect(page.get_by_role("slider")).to_have_count(0)
    expect(page.get_by_text("BLLR").locator("visible=true")).to_have_count(0)
    page.get_by_text("How this was decided").click()
    expect(page.get_by_label("Phases by LMS")).to_be_visible()


def test_pickers(visit, italy):
    page = visit(italy + "?period=all")
    pick(page, "level", "Provinces")
    pick(page, "area", "Napoli")
    expect(page.locator("h1")).to_contain_text("Napoli")
    pick(page, "level", "Regions")
    pick(page, "area", "Campania")
    pick(page, "indicator", "Deaths")
    pick(page, "period", "2021")
    page.get_by_text("More settings").click()
    pick(page, "scale", "Logarithmic")
    expect(page.locator("h1")).to_contain_text("Deaths in Campania")
    expect(page.locator("#answer")).to_contain_text("31 December")
    assert len(line(page, "Reported")) == 365
    assert plotted(page, "#monitor-chart", "plot.layout.yaxis.type") == "log"


def test_an_exported_chart_explains_itself(visit, offline):
    page = visit(offline + "?method=paper&area=Simulated+Hills&as_of=2021-06-01")
    chart = page.locator("#monitor-chart")
    for words in ("SIMULATED: New cases, Simulated Hills", "Paper method: σ = 0.036", "Source: "):
        expect(chart).to_contain_text(words)
    chart.hover()
    with page.expect_download() as started:
        chart.locator(".modebar-btn[data-title*=ownload]").click()
    assert started.value.suggested_filename == "phasewatch-new-cases-simulated-hills.png"


def test_the_page_warns_of_an_incomplete_day_as_the_briefing_does(visit, browser, saved):
    counts = dated([*reported(np.full(90, 900), seed=1), 60]).rename("cases").rename_axis("date")
    path = saved(counts.to_csv())
    with dashboard(path) as (url, _):
        for text in (cli("report", "--source", path).stdout, visit(url).inner_text("#answer")):
            assert "The last day may be incomplete: it is under half" in text


def test_without_network_the_page_says_that_it_is_simulated(visit, offline):
    page = visit(offline)
    expect(page.locator("#answer")).to_contain_text("Simulated data are shown instead")
    expect(page.locator("#answer")).not_to_contain_text("--")
    expect(box(page, "feed")).to_have_value("Simulated")
    with changing(page):
        page.get_by_role("link", name="Now", exact=True).click()
    expect(page.locator(".now #answer")).to_contain_text("These data are simulated")
