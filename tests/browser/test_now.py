import shlex

from playwright.sync_api import expect

from tests.support import cli, table
from tests.support.chromium import cells, download, export_link, follow, pick


def test_a_card_for_each_pathogen_agrees_with_the_command(visit, italy, shared, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    page = visit(italy + "now?feed=cdc&as_of=2024-12-21")
    expect(page.locator(".card h2")).to_have_text(["COVID-19", "Influenza", "RSV"])
    expect(page.locator(".card .js-plotly-plot")).to_have_count(3)
    expect(page.locator(".small-map .js-plotly-plot")).to_have_count(3)
    names = [word for name in ("covid", "flu", "rsv") for word in ("--indicator", f"{name}-admissions")]
    status = table("status", "--source", "cdc", *names, "--as-of", "2024-12-21").query("area == 'Texas'")
    pick(page, "area", "Texas")
    expect(page.locator(".card .figure strong")).to_have_text([f"{count:,.0f}" for count in status["count"]])
    pick(page, "feed", "Germany (RKI)")
    expect(page.locator("h1")).to_contain_text("Deutschland")


def test_the_grid_the_exports_and_the_way_to_monitor(visit, offline):
    page = visit(offline + "now?feed=demo")
    expect(page.locator(".card")).to_have_count(3)
    expect(page.locator(".card > p", has_text=" expected to ")).to_have_count(3)
    expect(page.locator("h1")).to_contain_text(", expected to ")
    expect(cells(page, "trend2").first).to_contain_text("%")
    commands = page.locator(".commands code").all_text_contents()
    for command, name in zip(commands, ("now.html", "now.csv"), strict=True):
        assert download(page, export_link(page, name)) == cli(*shlex.split(command)[1:]).stdout_bytes
    follow(page, "RSV")
    expect(page.locator(".monitor h1")).to_contain_text("RSV")
