import io
import re

import pandas as pd
import pytest
import requests
from playwright.sync_api import expect

from dashboard.pages import VIEWS
from tests.support import ROOT, cli, dated, wave
from tests.support.chromium import (
    box,
    cells,
    changing,
    download,
    export_link,
    field,
    follow,
    open_view,
    pick,
    send,
    upload,
)
from tests.support.servers import dashboard

WEEKLY = ROOT / "data/simulated-weekly.csv"
DAYS = dated(wave(60)).round().rename("cases").rename_axis("date")


def test_upload_correct_and_export_unseen_by_a_second_visitor(visit, offline):
    page = visit(offline + "data")
    upload(page, WEEKLY.read_bytes().replace(b"Simulated", b"Private"))
    expect(page.locator("#understood")).to_contain_text("weekly dates from 'week'")
    expect(page.get_by_label("The first rows of the file")).to_contain_text("Private")
    pick(page, "indicator", "deaths")
    follow(page, "See the results")
    page.reload()
    expect(page.locator("h1")).to_contain_text("Deaths in Private Capital")
    expected = cli("phases", "--source", WEEKLY, "--indicator", "deaths", "--area", "Simulated Capital")
    link = export_link(page, "phases.csv")
    assert download(page, link) == expected.stdout_bytes.replace(b"Simulated", b"Private")
    export = offline + link.get_attribute("href")

    stranger = visit(page.url)
    expect(stranger.locator("#answer")).to_contain_text("only the browser that uploaded it")
    assert stranger.request.get(export).status == 400
    assert "Private" not in stranger.content() + visit(offline + "data").content()

    for view in [*VIEWS.values()][1:]:
        open_view(page, view.title)
        expect(page.locator("#answer .problem")).to_have_count(0)
    expect(box(page, "feed")).to_have_value("Your file")


@pytest.mark.parametrize(
    ("content", "why"),
    [(dated(wave(30), freq="QS").rename("cases").to_csv(), "quarters"), ("date,cases\n", "no rows")],
)
def test_an_unusable_file_is_refused_and_the_working_one_stays(visit, offline, content, why):
    page = visit(offline + "data", may_fail=True)
    upload(page, DAYS.to_csv().encode(), "good.csv")
    address = page.url
    send(page, content.encode(), "bad.csv")
    expect(page.locator("#upload-status")).to_contain_text("bad.csv was not kept")
    expect(page.locator("#upload-status")).to_contain_text(why)
    expect(page.locator("h1")).to_contain_text("good.csv")
    expect(page.locator("#my-files a")).to_have_text(["good.csv"])
    assert page.url == address


def test_each_file_can_be_reopened_or_deleted_with_the_outcome_shown(visit, browser, tmp_path):
    with dashboard("demo", PHASEWATCH_CACHE=str(tmp_path)) as (url, _):
        page = visit(url + "data")
        for name in ("one.csv", "two.csv"):
            upload(page, DAYS.to_csv().encode(), name)
        expect(page.locator("#my-files a")).to_have_text(["two.csv", "one.csv"])
        page.get_by_label("Delete two.csv").dblclick()
        page.get_by_label("Delete two.csv").click()
        with changing(page):
            page.get_by_role("button", name="Yes, delete it").dblclick()
        expect(page.locator("#upload-status")).to_have_text("'two.csv' was deleted from the server.")
        expect(page.get_by_role("button", name="Yes, delete it")).to_have_count(0)
        follow(page, "one.csv")
        expect(page.locator("h1")).to_contain_text("one.csv")

        # A folder in the file's place cannot be unlinked, even by the superuser.
        (stored,) = (tmp_path / "uploads").iterdir()
        stored.unlink()
        stored.mkdir()
        page.get_by_label("Delete one.csv").click()
        page.get_by_role("button", name="Yes, delete it").click()
        expect(page.locator("#upload-status")).to_contain_text("could not be deleted")
        page.close()


def test_a_file_reopens_with_its_answers_beside_another_of_its_name(visit, offline):
    groups = pd.concat(dict.fromkeys(("0-17", "18-64", "65+"), DAYS), names=["age_group"])
    page = visit(offline + "data")
    expect(page.locator("#upload .dropzone")).to_contain_text("Only this browser can see it")
    upload(page, groups.to_csv().encode())
    follow(page, "Yes")
    expect(page.locator("#answer .problem")).to_have_count(0)
    follow(page, "Keep '18-64'")
    expect(page.locator("#my-files a")).to_have_attribute("href", re.compile("18-64"))
    upload(page, DAYS.to_csv().encode())
    expect(page.locator("#my-files a")).to_have_text(["mine.csv (2)", "mine.csv"])
    follow(page, "mine.csv")
    expect(page.locator("#understood")).to_contain_text("Only age_group 18-64")


def test_what_one_indicator_is_does_not_carry_to_the_next(visit, offline):
    page = visit(offline + "data")
    upload(page, pd.DataFrame({"cases": DAYS.cumsum(), "beds": DAYS}).to_csv().encode())
    pick(page, "kind", "A running total")
    pick(page, "indicator", "beds")
    expect(box(page, "kind")).to_have_value("Detect")
    expect(page.locator("#results")).not_to_contain_text("taken from a running total")


def test_a_question_names_the_file_and_takes_any_of_many_values(visit, offline):
    ages = {**{f"{age} years": DAYS + age for age in range(70)}, "": DAYS * 90}
    rows = pd.concat(ages, names=["age_group"]).reset_index().assign(area="Lazio")
    page = visit(offline + "data")
    upload(page, rows.to_csv(index=False).encode(), "ages.csv")
    expect(page.locator("h1")).to_have_text("One question about 'ages.csv'")
    expect(page.get_by_label("The first rows of the file")).to_contain_text("0 years")
    for words, first in (("68 years", DAYS.iloc[0] + 68), ("blank", DAYS.iloc[0] * 90)):
        with changing(page):
            page.locator(".choice input").first.click()
            page.keyboard.type(words)
            expect(page.get_by_role("option")).to_have_count(1)
            page.get_by_role("option").click()
        daily = page.request.get(f"{offline}export/daily.csv?{page.url.partition('?')[2]}").text()
        assert pd.read_csv(io.StringIO(daily))["count"][0] == first
        follow(page, "Choose again")


def test_an_empty_sheet_gets_a_message_and_the_controls_stay(visit, offline):
    book = io.BytesIO()
    with pd.ExcelWriter(book) as sheets:
        DAYS.to_excel(sheets, sheet_name="Cases")
        pd.DataFrame().to_excel(sheets, sheet_name="Spare")
    page = visit(offline + "data")
    upload(page, book.getvalue(), "book.xlsx")
    with changing(page):
        page.goto(page.url + "&sheet=Spare")
    expect(page.locator("main")).to_contain_text("Spare")
    expect(page.locator("h1")).to_contain_text("cases, daily")
    expect(field(page, "date_column")).to_be_visible()


def test_names_stay_text(visit, offline):
    lines = [f"2024-03-{day:02},<b>{area}</b>,{90 + day % 2}" for day in range(1, 29) for area in "xy"]
    page = visit(offline + "data")
    upload(page, "\n".join(["date,area,<i>cases</i>", *lines]).encode(), name="<u>.csv")
    for title in ("Areas", "Now", "Monitor"):
        assert page.locator("body :is(b, i, u)").count() == 0
        open_view(page, title)
        expect(page.locator(".js-plotly-plot").first).to_contain_text("<i>cases</i>")
    expect(page.locator("h1")).to_contain_text("<i>cases</i> in <b>x</b>")


def test_why_a_count_is_negative(visit, italy):
    page = visit(italy + "data?level=region&area=Campania")
    expect(page.locator(".facts")).to_contain_text("CC BY 4.0")
    page.get_by_placeholder("Search").fill("dc-IT-0046")
    expect(cells(page, "date")).to_have_text(["2020-06-12"])
    expect(cells(page, "count")).to_have_text("−229")
    expect(cells(page, "note")).to_contain_text("a recount removes earlier cases")


def test_an_oversized_upload_is_refused_in_the_page_and_by_the_server(visit, offline, tmp_path):
    (tmp_path / "big.csv").write_bytes(bytes(50 * 10**6 + 1))
    page = visit(offline + "data")
    page.set_input_files("#upload input", tmp_path / "big.csv")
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


def test_coverage_and_the_day_of_a_week_are_settled_on_the_page(visit, offline):
    weeks = dated(wave(30), "2024-01-07", "7D").round().to_frame("cases").rename_axis("date")
    page = visit(offline + "data")
    upload(page, weeks.assign(percent_reporting=[100] * 24 + [35] * 6).to_csv().encode())
    expect(page.locator("#answer")).to_contain_text("not corrected for 'percent_reporting'")
    assert "--" not in page.locator("main").inner_text()
    follow(page, "Correct for it")
    expect(box(page, "coverage_column")).to_have_value("percent_reporting")
    pick(page, "dated_by", "Its first day")
    expect(page.locator("#understood")).to_contain_text("Each date is the first day of its week.")
    upload(page, DAYS.to_csv().encode())
    expect(field(page, "dated_by")).to_be_hidden()


def test_a_line_list_is_filtered_and_the_answer_outlives_back(visit, offline):
    statuses = ("Confirmed", "Confirmed", "Probable", "Not a case")
    rows = "".join(f"{day:%F},{status}\n" for day in DAYS.index for status in statuses)
    content = f"onset date,status\n{rows}".encode()
    page = visit(offline + "data")

    def first_count():
        daily = page.request.get(f"{offline}export/daily.csv?{page.url.partition('?')[2]}").text()
        return pd.read_csv(io.StringIO(daily))["count"][0]

    upload(page, content)
    assert first_count() == 4
    follow(page, "Leave out Not a case")
    expect(page.locator("#understood")).to_contain_text("Only status Confirmed or Probable")
    expect(page.locator("#my-files a")).to_have_attribute("href", re.compile("Probable"))
    assert first_count() == 3
    with changing(page):
        page.go_back()
    expect(page.get_by_role("link", name="Use my latest answers")).to_be_visible()
    upload(page, content)
    assert first_count() == 3
    follow(page, "Put back Not a case")
    expect(page.locator("#my-files a")).not_to_have_attribute("href", re.compile("Probable"))


def test_each_of_many_files_is_accounted_for_and_the_controls_stay_in_view(visit, offline):
    contents = {"short.csv": DAYS[:2], **{f"{number}.csv": DAYS for number in range(9)}}
    files = [
        {"name": name, "mimeType": "text/csv", "buffer": rows.to_csv().encode()}
        for name, rows in contents.items()
    ]
    page = visit(offline + "data", may_fail=True)
    with changing(page):
        page.set_input_files("#upload input", files)
    expect(page.locator("#upload-status")).to_contain_text("9 files were kept, and 0.csv was opened")
    expect(page.locator("#upload-status")).to_contain_text("short.csv was not kept. Too short")
    expect(page.locator("#my-files li")).to_have_count(9)
    expect(field(page, "date_column")).to_be_in_viewport(ratio=1)
