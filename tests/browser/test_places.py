"""Finding a place: by search, on a map, and from another level."""

import pytest
from playwright.sync_api import expect

from tests.support.chromium import box, cells, changing, pick

# A point on the screen that is a little to the side of a shape's mark.
PLACE_OF = """(plot, [words, shift]) => {
  const marks = plot.data.at(-1), at = marks.hovertext.findIndex((text) => text.includes(words));
  const { xaxis, yaxis } = plot._fullLayout, corner = plot.getBoundingClientRect();
  const x = corner.x + xaxis._offset + xaxis.l2p(marks.x[at]);
  return [x + shift, corner.y + yaxis._offset + yaxis.l2p(marks.y[at])];
}"""


def point_at(page, words, shift):
    plot = page.locator(".small-map .js-plotly-plot").last
    plot.locator(".scatterlayer .trace").first.wait_for(state="attached")
    plot.scroll_into_view_if_needed()
    page.mouse.move(*plot.evaluate(PLACE_OF, [words, shift]), steps=2)
    expect(plot.locator(".hoverlayer")).to_contain_text(words)


def click(page):
    with changing(page):
        page.mouse.down()
        page.mouse.up()


def test_a_phone_shows_a_local_areas_trend_beside_its_name(visit, italy):
    page = visit(italy + "now?feed=cdc&area=Minnesota&as_of=2025-01-15", 390)
    trend = cells(page, "trend0").first
    expect(trend).to_be_visible(timeout=60_000)
    assert trend.bounding_box()["x"] + trend.bounding_box()["width"] <= 390 - 14
    expect(page.get_by_text("◆ marks a signal")).to_be_visible()


def test_nows_maps_lead_to_a_state_and_then_to_a_county(visit, italy):
    page = visit(italy + "now?feed=cdc", 1280)
    point_at(page, "Minnesota", 6)
    click(page)
    expect(page.locator("h1")).to_contain_text("Minnesota")
    expect(page.get_by_role("heading", name="Local areas of Minnesota")).to_be_visible(timeout=60_000)
    page.locator(".ag-floating-filter input").first.fill("wright county")
    expect(cells(page, "area")).to_have_count(1)
    last = cells(page, "count2").first.bounding_box()
    assert last["x"] + last["width"] <= 1280 - 28
    area = cells(page, "area").inner_text()
    point_at(page, "Wright", 3)
    click(page)
    expect(page.locator(".monitor h1")).to_contain_text(area)


@pytest.mark.parametrize(
    ("query", "typed", "found"),
    [
        ("?level=province", "forli", "Forlì-Cesena"),
        ("?feed=cdc", "MN", "Minnesota"),
        ("?feed=rki", "bavaria", "Bayern"),
        ("?feed=cdc&level=local", "Gwinnett, GA", "Gwinnett, Georgia is in the local area"),
    ],
    ids=["accent", "code", "English", "county"],
)
def test_search_finds_what_the_command_line_does(visit, italy, query, typed, found):
    page = visit(italy + query)
    with changing(page):
        box(page, "area").click()
        box(page, "area").press_sequentially(typed)
        page.get_by_role("option").first.click()
    expect(page.locator("#answer")).to_contain_text(found)


def test_a_change_of_level_stays_in_the_state(visit, italy):
    page = visit(italy + "?feed=cdc&area=Minnesota")
    pick(page, "level", "Local areas")
    expect(page.locator("h1")).to_contain_text(", MN")
    pick(page, "level", "States")
    expect(box(page, "area")).to_have_value("Minnesota")
