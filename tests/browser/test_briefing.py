import shlex
import shutil
import subprocess
from pathlib import Path
from urllib.parse import quote
from urllib.request import urlopen

from playwright.sync_api import expect

from phasewatch import load
from tests.support import cli, need
from tests.support.chromium import download, export_link

HOSTILE = '<img src=x onerror="document.title=1">'


def printed(page, folder):
    """The text of each sheet."""
    page.pdf(path=folder / "report.pdf", format="A4")
    return subprocess.check_output(["pdftotext", folder / "report.pdf", "-"], text=True).split("\f")[:-1]


def test_the_report_stands_alone_prints_and_repeats(visit, italy, dpc, tmp_path, monkeypatch):
    monkeypatch.chdir(Path(dpc).parent)  # The command names the source without its path.
    need(shutil.which("pdftotext"), "pdftotext")
    areas = visit(italy + "areas?as_of=2020-10-01")
    content = download(areas, export_link(areas, "report.html"))
    (tmp_path / "report.html").write_bytes(content)
    page = visit((tmp_path / "report.html").as_uri())
    assert page.locator(".map path").count() == page.locator(".charts figure").count() == 21
    assert cli(*shlex.split(page.inner_text("#command"))[1:]).stdout_bytes == content

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})  # A4 less its margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 688
    sheets = printed(page, tmp_path)
    assert len(sheets) <= 6 and all(len(sheet) > 200 for sheet in sheets)
    assert "What changed in the last week" in sheets[0]


def test_a_bulletin_prints_on_two_pages_and_the_national_briefing_on_four(visit, offline, tmp_path):
    need(shutil.which("pdftotext"), "pdftotext")
    for area, most in (("Simulated Coast", 2), ("Simulated Nation", 4)):
        with urlopen(f"{offline}export/now.html?feed=demo&area={quote(area)}") as reply:
            (tmp_path / "now.html").write_bytes(reply.read())
        page = visit((tmp_path / "now.html").as_uri())
        expect(page.locator("h1")).to_contain_text(area)
        expect(page.locator(".curve")).to_have_count(3)
        sheets = printed(page, tmp_path)
        assert len(sheets) <= most and all(len(sheet) > 600 for sheet in sheets)
        assert "These data are simulated" in sheets[0]
    with urlopen(f"{offline}export/now.md?feed=demo&area=Simulated+Coast") as reply:
        assert reply.headers.get_content_type() == "text/markdown"
        assert reply.read().startswith(b"# Simulated Coast: ")


def test_the_report_shows_hostile_names_and_notes_as_text(visit, saved, tmp_path):
    rows = (
        load("demo")
        .to_frame()
        .iloc[:100, :1]
        .set_axis(["cases"], axis=1)
        .assign(area=HOSTILE, notes="</td><script>x()</script>")
    )
    cli("report", "--source", saved(rows.to_csv()), "-o", tmp_path / "report.html")
    page = visit((tmp_path / "report.html").as_uri())
    assert page.locator("img, script").count() == 0
    expect(page.locator("h1")).to_contain_text(HOSTILE)
    expect(page.locator(".events")).to_contain_text("</td><script>x()</script>")
