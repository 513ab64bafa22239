import pandas as pd
import pytest
from playwright.sync_api import expect

from phasewatch import load
from tests.support import table
from tests.support.chromium import cells, changing, open_view, plotted, type_in, upload

MAP = ".large-map"


def search(page, text):
    page.get_by_placeholder("Search").fill(text)


def test_which_regions_were_growing_on_a_day(visit, italy, dpc):
    page = visit(italy + "areas")
    type_in(page, "as_of", "2020-09-20")
    status = table("status", "--source", dpc, "--level", "region", "--as-of", "2020-09-20")
    rising = set(status.loc[status["p_growing"] > 0.75, "area"])
    assert 0 < len(rising) < 21
    expect(page.locator("h1")).to_contain_text(f"in {len(rising)} of 21 areas")
    expect(page.locator("h1")).to_contain_text(", as of 20 September 2020")
    marks = plotted(page, MAP, "plot.data.at(-1).hovertext")
    assert {mark[3:].split("</b>")[0] for mark in marks if "rowing<" in mark} == rising

    search(page, "campan")
    expect(cells(page, "area")).to_have_text(["Campania"])
    # Campania's 5,712,143 people are in the source's population file.
    week = load(dpc, level="region").to_frame().loc["2020-09-14":"2020-09-20", "Campania"].sum()
    assert float(cells(page, "rate").inner_text()) == pytest.approx(week / 57.12143, abs=0.06)

    mark = page.locator(f"{MAP} .textpoint").nth(["Sardegna" in mark for mark in marks].index(True))
    place = mark.bounding_box()
    with changing(page):
        page.mouse.click(place["x"] + 3, place["y"] + 3)
    expect(page.locator(".monitor h1")).to_contain_text("Sardegna")
    expect(page.locator("#answer")).to_contain_text("replay of 20 September 2020")


def test_a_point_inside_a_state_is_that_state_whichever_symbol_is_nearest(visit, italy):
    page = visit(italy + "areas?feed=cdc")
    # A little inside the western tip of Texas, which is nearer to New Mexico's symbol.
    x, y = plotted(
        page,
        MAP,
        """{
          const texas = plot.data.find((trace) => trace.meta?.includes("area=Texas"));
          const tip = texas.x.indexOf(Math.min(...texas.x.filter((x) => x !== null)));
          const { xaxis, yaxis } = plot._fullLayout, { left, top } = plot.getBoundingClientRect();
          const x = xaxis.l2p(texas.x[tip] + 14), y = yaxis.l2p(texas.y[tip] + 7);
          return [left + xaxis._offset + x, top + yaxis._offset + y];
        }""",
    )
    page.mouse.move(x, y)
    expect(page.locator(f"{MAP} .hovertext")).to_contain_text("Texas")
    with changing(page):
        page.mouse.click(x, y)
    expect(page.locator(".monitor h1")).to_contain_text("Texas")


def test_the_latest_wave_starts_with_its_own_areas(visit, italy):
    page = visit(italy + "areas?as_of=2021-10-25")
    notes = plotted(page, ".strips", "plot.layout.annotations.slice(0, -1).map(note => note.text)")
    began = pd.to_datetime(notes, format="%d %b %Y")
    assert len(began) > 5
    assert began.is_monotonic_increasing and began[0] > pd.Timestamp("2021-09-15")


def test_provinces_can_be_searched(visit, italy):
    page = visit(italy + "areas?level=province")
    expect(page.locator("h1")).to_contain_text("of 107 areas")
    search(page, "reggio")
    expect(cells(page, "area")).to_have_count(2)
    with changing(page):
        page.get_by_role("link", name="Reggio di Calabria").click()
    expect(page.locator(".monitor h1")).to_contain_text("Reggio di Calabria")


def test_a_file_of_hundreds_of_areas_sorts_by_value(visit, offline):
    days = load("demo").to_frame()[:200]
    many = pd.concat([(days * (copy + 1)).add_suffix(f" {copy}") for copy in range(50)], axis=1)
    page = visit(offline + "data")
    upload(page, many.to_csv().encode())
    open_view(page, "Areas")
    expect(page.locator("h1")).to_contain_text("of 300 areas")
    for _ in range(2):
        page.get_by_role("columnheader", name="Latest").click()
        page.wait_for_timeout(400)
    expect(page.locator(".ag-row[row-index='0']")).to_contain_text(f"{many.iloc[-1].max():,.0f}")


@pytest.mark.parametrize(("feed", "country"), [("cdc", "Texas"), ("ecdc", "Spain"), ("rki", "Bayern")])
def test_each_feed_has_its_map(visit, italy, feed, country):
    marks = plotted(visit(f"{italy}areas?feed={feed}"), MAP, "plot.data.at(-1).hovertext")
    assert any(country in mark for mark in marks)
