"""Controls, address and results always agree."""

import re

import pytest
from playwright.sync_api import expect

from dashboard.pages import VIEWS
from phasewatch import load
from tests.support import cli
from tests.support.chromium import (
    box,
    cells,
    changing,
    choose,
    download,
    export_link,
    field,
    open_view,
    pick,
    plotted,
    settle,
    slider,
    type_in,
)
from tests.support.servers import dashboard, free_port

PAPER = "?method=paper&area=Simulated+Hills"
OPTIONS = ["--source", "demo", "--method", "paper", "--area", "Simulated Hills"]


@pytest.mark.parametrize("held", [0, 100])
def test_an_export_has_what_was_typed_without_enter(visit, offline, held):
    page = visit(offline + PAPER)
    box(page, "sigma").fill("0.08")
    exported = download(page, export_link(page, "daily.csv"), delay=held)
    assert exported == cli("daily", *OPTIONS, "--sigma", 0.08).stdout_bytes
    assert exported != cli("daily", *OPTIONS).stdout_bytes


@pytest.mark.parametrize("held", [0, 100])
def test_another_view_has_what_was_typed_without_enter(visit, offline, held):
    page = visit(offline + "track-record")
    box(page, "false_alarms_per_year").fill("2")
    page.get_by_role("link", name="Monitor").click(delay=held)
    expect(page.locator(".monitor #answer")).to_contain_text("keep to 2 false alarms a year")
    expect(box(page, "false_alarms_per_year")).to_have_value("2")


def test_the_selection_travels(visit, italy):
    page = visit(italy + "areas")
    pick(page, "area", "Lazio")
    expect(page.locator("#agreement")).to_contain_text("Lazio: ")
    open_view(page, "Track record")
    expect(box(page, "level")).to_have_value("Regions")
    expect(box(page, "method")).to_have_value("Robust")
    open_view(page, "Monitor")
    expect(page.locator("h1")).to_contain_text("Lazio")


def expect_no_results(page):
    expect(page.locator("#offline")).to_be_visible()
    expect(page.locator("h1:visible, .js-plotly-plot:visible")).to_have_count(0)


def expect_results(page):
    expect(page.locator("#offline")).to_be_hidden()
    settle(page)
    expect(page.locator("h1")).to_be_visible()


def test_no_old_result_stays_in_any_view_while_the_server_is_away(visit, offline):
    page = visit(offline + "?runs=100&as_of=2021-03-01", may_fail=True)
    for day, (name, view) in enumerate(VIEWS.items(), 2):
        if name != "monitor":
            open_view(page, view.title)
        page.route("**/*", lambda route: route.abort("connectionrefused"))
        if name == "data":
            choose(page, box(page, "area"), "Simulated Hills")
        else:
            control, typed = ("seed", "5") if name == "curves" else ("as_of", f"2021-03-{day:02}")
            box(page, control).fill(typed)
            box(page, control).press("Enter")
        expect_no_results(page)
        page.unroute_all()
        expect_results(page)


def test_a_restarted_server_takes_up_what_was_asked_meanwhile(visit):
    port = free_port()
    with dashboard("demo", port=port) as (url, _):
        page = visit(url + PAPER, may_fail=True)
    box(page, "as_of").fill("2022-02-03")
    box(page, "as_of").press("Enter")
    expect_no_results(page)
    with dashboard("demo", port=port):
        expect_results(page)
        expect(page.locator("#monitor-chart")).to_contain_text("as of 3 Feb 2022")
        page.close()


def hold_replies(page, *words):
    """Keeps back the callbacks whose request has all of `words`, and returns the list that gathers them."""
    held = []

    def decide(route):
        asked = route.request.post_data.replace(" ", "")
        return held.append(route) if all(word in asked for word in words) else route.continue_()

    page.route("**/_dash-update-component*", decide)
    return held


def tab(page, title):
    return page.locator("nav").get_by_role("link", name=title, exact=True)


def test_leaving_a_view_before_it_loads_keeps_the_selection(visit, offline):
    page = visit(offline + PAPER)
    held = hold_replies(page, '"value":"track-record"')
    tab(page, "Track record").click()
    expect(page.locator(".track-record h1")).to_have_text("Loading…")
    expect(tab(page, "Monitor")).to_have_attribute("href", re.compile("Hills"))
    open_view(page, "Monitor")
    expect(page.locator("h1")).to_contain_text("Simulated Hills")
    assert held
    page.unroute_all(behavior="ignoreErrors")


@pytest.mark.parametrize("late", ["after", "before"])
def test_a_slow_reply_does_not_land_on_another_view(visit, offline, late):
    page = visit(offline + PAPER + "&as_of=2021-03-01")
    held = hold_replies(page, '"settled"', '"view"')
    tab(page, "Now").click()
    expect(page.locator(".now h1")).to_have_text("Loading…")
    tab(page, "Areas").click()
    expect(page.locator(".areas h1")).to_have_text("Loading…")
    for _ in range(400):
        page.wait_for_timeout(50)
        if len(of_areas := [route for route in held if '"value":"areas"' in route.request.post_data]) >= 2:
            break
    others = [route for route in held if route not in of_areas]
    assert of_areas and others

    def let_through(routes):
        for route in routes:
            route.fulfill(response=route.fetch())
        page.wait_for_timeout(500)

    let_through(others if late == "before" else [])
    expect(page.locator("h1")).to_have_text("Loading…")
    let_through(of_areas)
    expect(page.locator("h1")).to_contain_text("of 6 areas")
    headline = page.inner_text("h1")
    let_through(others if late == "after" else [])
    assert page.inner_text("h1") == headline
    expect(page.locator(".card")).to_have_count(0)
    page.unroute_all(behavior="ignoreErrors")


def test_an_export_just_after_a_slider_click_has_its_value(visit, offline):
    page = visit(offline + PAPER)
    hold_replies(page, '"settled"')
    field(page, "barrier").locator(".mantine-Slider-track").click()
    expect(slider(page, "barrier")).not_to_have_attribute("aria-valuenow", "5")
    exported = download(page, export_link(page, "daily.csv"))
    barrier = slider(page, "barrier").get_attribute("aria-valuenow")
    assert exported == cli("daily", *OPTIONS, "--barrier", barrier).stdout_bytes
    page.unroute_all(behavior="ignoreErrors")


def test_stepping_the_date_keeps_the_search_and_the_views_keep_the_indicator(visit, offline):
    page = visit(offline + "areas?as_of=20210301&indicator=deaths")
    search = page.locator(".ag-floating-filter input").first
    search.fill("Hills")
    expect(cells(page, "area")).to_have_text(["Simulated Hills"])
    with changing(page):
        page.get_by_label("Forward one period").click()
    expect(box(page, "as_of")).to_have_value("2021-03-02")
    expect(search).to_have_value("Hills")
    expect(cells(page, "area")).to_have_text(["Simulated Hills"])
    open_view(page, "Now")
    open_view(page, "Areas")
    expect(box(page, "indicator")).to_have_value("Deaths")


@pytest.mark.parametrize(
    ("start", "name", "typed", "message"),
    [
        (PAPER, "sigma", "0", "“Daily noise (σ)” must"),
        ("track-record", "false_alarms_per_year", "0", "“Budget of false alarms a year” must"),
        ("", "as_of", "2099-01-01", "The data end on"),
        ("areas", "as_of", "1999-01-01", "1999"),
        ("", "as_of", "soon", "soon"),
        ("curves?runs=100", "epsilon", "-1", "epsilon"),
    ],
)
def test_a_bad_value_gets_a_message_beside_its_field(visit, offline, start, name, typed, message):
    page = visit(offline + start)
    controls, headline = page.locator(".field:visible").count(), page.inner_text("h1")
    type_in(page, name, typed)
    expect(field(page, name).get_by_role("alert")).to_contain_text(message, ignore_case=True)
    expect(field(page, name)).not_to_contain_text("--")
    expect(box(page, name)).to_have_value(typed)
    assert (page.locator(".field:visible").count(), page.inner_text("h1")) == (controls, headline)


def test_slider_box_and_result_agree(visit, offline):
    page = visit(offline + PAPER + "&lower=2&upper=9")
    type_in(page, "sigma", "0,06")
    expect(slider(page, "sigma")).to_have_attribute("aria-valuenow", "0.06")
    expect(box(page, "barrier")).to_have_value("")

    with changing(page):
        slider(page, "barrier").press("End")
    expect(box(page, "barrier")).to_have_value("20")
    expect(box(page, "lower")).to_have_value("")
    expect(page.locator("#monitor-chart")).to_contain_text("σ = 0.06, a = b = 20")

    with changing(page):
        page.go_back()
    expect(box(page, "lower")).to_have_value("2")
    expect(page.locator("#monitor-chart")).to_contain_text("barriers, −2 and 9")


def test_a_drag_redraws_at_once_and_back_undoes_all_of_it(visit, offline):
    page = visit(offline + PAPER)
    handle, start = slider(page, "barrier").bounding_box(), page.url
    page.mouse.move(handle["x"] + 5, handle["y"] + 5)
    page.mouse.down()
    for distance in (40, 90):
        before = box(page, "barrier").input_value()
        page.mouse.move(handle["x"] + distance, handle["y"] + 5)
        expect(box(page, "barrier")).not_to_have_value(before)
        value = box(page, "barrier").input_value()
        expect(page.locator("#monitor-chart")).to_contain_text(f"a = b = {value},")
    assert page.url == start
    with changing(page):
        page.mouse.up()
    assert f"barrier={value}" in page.url
    with changing(page):
        page.go_back()
    expect(slider(page, "barrier")).to_have_attribute("aria-valuenow", "5")
    expect(box(page, "barrier")).to_have_value("5")
    expect(page.locator("#monitor-chart")).to_contain_text("a = b = 5,")


def test_no_quick_press_is_lost_and_the_replay_arrows_stay_put(visit, offline):
    page = visit(offline + PAPER + "&as_of=2021-06-10")
    for _ in range(10):
        slider(page, "mu").press("ArrowRight")
    expect(box(page, "mu")).to_have_value("0.1")

    back = page.get_by_label("Back one period")
    place = back.bounding_box()
    for _ in range(4):
        page.mouse.click(place["x"] + 9, place["y"] + 9)
    expect(box(page, "as_of")).to_have_value("2021-06-06")
    type_in(page, "as_of", "2021-11-30")
    assert back.bounding_box() == place

    areas = load("demo").areas
    pick(page, "area", areas[0])
    with changing(page):
        for key in ("ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "Enter"):
            box(page, "area").press(key)
    expect(page.locator("h1")).to_contain_text(areas[3])


def test_zoom_survives_a_slider_and_a_replay_step(visit, offline):
    page = visit(offline + PAPER)
    whole, chart = plotted(page, "#monitor-chart", "plot.layout.xaxis.range"), page.locator("#monitor-chart")
    corner = chart.bounding_box()
    page.mouse.move(corner["x"] + 200, corner["y"] + 100)
    page.mouse.down()
    page.mouse.move(corner["x"] + 400, corner["y"] + 100, steps=4)
    page.mouse.up()
    expect(chart).to_contain_text("Jun 2021")
    zoomed = plotted(page, "#monitor-chart", "plot.layout.xaxis.range")
    assert zoomed != whole
    with changing(page):
        slider(page, "sigma").press("ArrowRight")
    with changing(page):
        page.get_by_label("Back one period").click()
    expect(chart).to_contain_text("σ = 0.037")
    assert plotted(page, "#monitor-chart", "plot.layout.xaxis.range") == zoomed


def test_two_visitors_at_once_keep_their_own_settings(visit, offline):
    pages = {sigma: visit(offline + PAPER) for sigma in ("0.02", "0.09")}
    for sigma, page in pages.items():
        box(page, "sigma").fill(sigma)
    for page in pages.values():
        box(page, "sigma").press("Enter")
    for sigma, page in pages.items():
        expect(page.locator("#monitor-chart")).to_contain_text(f"σ = {sigma},")
        expected = cli("daily", *OPTIONS, "--sigma", sigma).stdout_bytes
        assert download(page, export_link(page, "daily.csv")) == expected


@pytest.mark.parametrize("view", VIEWS.values(), ids=list(VIEWS))
def test_no_view_is_blank_while_it_loads(visit, offline, view):
    page, held = visit(offline + "healthz"), []
    page.route(
        "**/_dash-update-component*",
        lambda route: held.append(route) if '"settled"' in route.request.post_data else route.continue_(),
    )
    page.goto(offline + view.path)
    expect(page.locator("h1")).to_have_text("Loading…")
    expect(page.locator(".field:visible").first).to_be_visible()
    page.unroute_all(behavior="ignoreErrors")
