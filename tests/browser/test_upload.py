import requests
from playwright.sync_api import expect

from tests.support import ROOT, cli
from tests.support.chromium import download, pick, settle, upload

WEEKLY = ROOT / "data/simulated-weekly.csv"


def test_upload_correct_and_export_unseen_by_a_second_visitor(visit, offline):
    page = visit(offline + "?view=data")
    upload(page, WEEKLY.read_bytes().replace(b"Simulated", b"Private"))
    expect(page.locator("#understood")).to_contain_text("weekly dates from 'week'")
    pick(page, "indicator", "deaths")
    expect(page.locator("#understood")).to_contain_text("'deaths' as new counts")
    page.click("#see-phases")
    settle(page)
    page.reload()
    expect(page.locator("h1")).to_contain_text("Private Capital, deaths")
    expected = cli(
        "phases", "--source", WEEKLY, "--indicator", "deaths", "--area", "Simulated Capital"
    ).stdout_bytes
    assert download(page, "#export-phases-csv") == expected.replace(b"Simulated", b"Private")
    export = offline + page.get_attribute("#export-phases-csv", "href")

    stranger = visit(page.url)
    expect(stranger.locator("#problem")).to_contain_text("only the browser that uploaded it")
    assert stranger.request.get(export).status == 400
    assert "Private" not in stranger.content() + visit(offline).content()

    for view in page.eval_on_selector_all("#nav a", "links => links.map(link => link.id)"):
        page.click(f"#{view}")
        settle(page)
        expect(page.locator("#problem")).to_be_empty()
        expect(page.locator("#banner")).to_contain_text("Showing your file")
    page.click("#upload-remove")
    page.wait_for_url(lambda url: "upload=" not in url)
    assert page.request.get(export).status == 400


def test_strata_are_settled_by_a_picker_and_names_stay_text(visit, offline):
    lines = [f"2024-03-{day:02},<b>x</b>,{sex},{9 + day % 2}" for day in range(1, 29) for sex in ("f", "all")]
    page = visit(offline + "?view=data")
    upload(page, "\n".join(["date,area,sex,<i>cases</i>", *lines]).encode(), name="<u>.csv")
    expect(page.locator("#problem")).to_contain_text("differ in 'sex'")
    pick(page, "where.sex", "all")
    page.click("#see-phases")
    expect(page.locator("h1")).to_contain_text("<b>x</b>, <i>cases</i>")
    expect(page.locator("#monitor-chart")).to_contain_text("<i>cases</i>")
    assert page.locator("body :is(b, i, u)").count() == 0


def test_an_oversized_upload_is_refused_in_the_page_and_by_the_server(visit, offline, tmp_path):
    (tmp_path / "big.csv").write_bytes(bytes(50 * 10**6 + 1))
    page = visit(offline + "?view=data")
    page.set_input_files("#upload-file", tmp_path / "big.csv")
    expect(page.locator("#upload-status")).to_contain_text("over the limit of 50 MB")
    claimed = requests.Request("POST", offline + "upload", headers={"X-Phasewatch": "1"}).prepare()
    claimed.headers["Content-Length"] = str(60 * 10**6)
    assert requests.Session().send(claimed, timeout=10).status_code == 413


def test_no_link_or_form_opens_a_path_or_an_address(offline, server):
    for query in ({"source": WEEKLY}, {"source": server.url}):
        assert (
            requests.get(offline + "export/daily.csv", query).text
            == requests.get(offline + "export/daily.csv").text
        )
    assert requests.get(offline + "export/daily.csv", {"upload": WEEKLY}).status_code == 400
    assert requests.post(offline + "upload", WEEKLY.read_bytes()).status_code == 403
    assert server.log == []
