"""Which uploads are kept, and what is kept with them."""

import io

import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

from dashboard import uploads
from dashboard.address import Address
from dashboard.application import create_app
from dashboard.components.field_values import shown
from dashboard.components.fields import HEADER_SUM
from dashboard.components.questions import problem_block
from dashboard.components.table_controls import TABLE_FIELDS
from dashboard.pages import VIEWS
from dashboard.visit import Visit
from phasewatch import InputError
from phasewatch.core import cache
from phasewatch.core.selection import TABLE_OPTIONS
from tests.sources.test_files import zipped
from tests.support import dated, wave

DAYS = dated(wave(60)).round().rename("cases").rename_axis("date")
MONTHS = dated(wave(30), freq="MS").round().rename("cases").rename_axis("date")
QUARTERS = MONTHS.resample("QS").sum()
NOTES = pd.Series(
    ["Counts are provisional.", "Ask the registry."], pd.Index(["a", "b"], name="key"), name="note"
)


@pytest.fixture
def client(monkeypatch, tmp_path):
    monkeypatch.setenv("PHASEWATCH_CACHE", str(tmp_path))
    return create_app("demo").server.test_client()


def send(client, **sheets):
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        for name, rows in sheets.items():
            rows.to_excel(writer, sheet_name=name)
    return client.post("/upload?name=book.xlsx", data=book.getvalue(), headers={"X-Phasewatch": "1"})


@pytest.mark.slow
def test_a_workbook_with_no_usable_sheet_is_refused(client):
    for sheets in ({"Quarters": QUARTERS, "Notes": NOTES}, {"Notes": NOTES, "Quarters": QUARTERS}):
        reply = send(client, **sheets)
        assert reply.status_code == 400 and "quarters" in reply.text


@pytest.mark.slow
def test_a_workbook_opens_on_a_sheet_that_reads(client):
    query = send(client, Months=MONTHS, Days=DAYS).headers["Content-Location"].partition("?")[2]
    assert client.get(f"/export/daily.csv?{query}").status_code == 200


@pytest.mark.slow
def test_answers_are_private_and_go_with_their_file(client, tmp_path):
    fingerprint = send(client, Days=DAYS).text
    own = {"Cookie": f"{uploads.COOKIE}={client.get_cookie(uploads.COOKIE).value}"}
    with client.application.test_request_context(headers=own):
        uploads.remember(fingerprint, {"where.ward": "Private"})
    with client.application.test_request_context():
        uploads.remember(fingerprint, {"kind": "level"})
        assert uploads.listed() == []
    with client.application.test_request_context(headers=own):
        assert [file.reading for file in uploads.listed()] == [{"where.ward": "Private"}]
        uploads.remove(fingerprint)
    assert list((tmp_path / "uploads").iterdir()) == []


@pytest.mark.parametrize(("is_upload", "view"), [(True, "monitor"), (True, "areas"), (False, "monitor")])
def test_a_page_that_cannot_be_shown_gives_the_reason_and_ways_out(client, is_upload, view):
    fingerprint = send(client, Days=DAYS).text
    with client:
        client.get("/healthz")
        seen = Visit(Address({"upload": fingerprint} if is_upload else {}), problem=InputError("No rows."))
        block = to_json_plotly(problem_block(seen, VIEWS[view]))
    assert all(words in block for words in ("No rows.", "Start again", "Show simulated data"))
    assert ("Check how the file was read" in block) == is_upload


def post(client, content, name="mine.csv"):
    return client.post(f"/upload?name={name}", data=content, headers={"X-Phasewatch": "1"})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "why"),
    [
        (DAYS[:2].to_csv(), "Too short"),
        ("date,cases\n01/02/2024,4\n02/02/2024,5\n", "Too short"),
        (zipped({"a.csv": DAYS[:2].to_csv(), "b.csv": DAYS[:3].to_csv()}), "Too short"),
        (zipped({f"{week}.pdf": b"%PDF-1.7" for week in range(30)}), "no table"),
    ],
    ids=["two rows", "few rows and a question", "an archive of short tables", "an archive of documents"],
)
def test_a_file_that_no_answer_could_mend_is_refused(client, tmp_path, content, why):
    reply = post(client, content)
    assert reply.status_code == 400 and why in reply.text and "--" not in reply.text
    assert not list(tmp_path.glob("uploads/*"))


@pytest.mark.slow
def test_an_archive_with_one_usable_table_is_kept(client):
    assert post(client, zipped({"a.csv": DAYS[:2].to_csv(), "b.csv": DAYS.to_csv()})).status_code == 200


@pytest.mark.slow
def test_the_same_content_opens_with_its_answers_for_its_own_visitor_only(client):
    with client:
        fingerprint = post(client, DAYS.to_csv()).text
        client.get("/healthz")
        uploads.remember(fingerprint, {"kind": "level"})
    stranger = client.application.test_client()
    for who, content, name, is_answered in (
        (client, DAYS, "mine.csv", True),
        (client, DAYS, "copy.csv", True),
        (client, DAYS.shift(1, freq="D"), "mine.csv", False),
        (stranger, DAYS, "mine.csv", False),
    ):
        assert ("kind=level" in post(who, content.to_csv(), name).headers["Content-Location"]) == is_answered


WEEKS = [(2023, week) for week in range(40, 53)] + [(2024, week) for week in range(1, 15)]
SEASON = "season,week,cases\n" + "".join(f"2023/24,{week},{week % 7 + 20}\n" for _, week in WEEKS)
YEARS = "year,week,cases\n" + "".join(f"{year},{week},{week % 7 + 20}\n" for year, week in WEEKS)
DISEASES = pd.concat({"Measles": DAYS, "Mumps": DAYS + 1}, names=["illness"])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (DAYS.to_csv(), set()),
        (DAYS.mask(DAYS.index.day == 9).to_csv(), {"blank"}),
        (DAYS.to_csv(date_format="%d/%m/%Y"), {"date_order"}),
        (pd.DataFrame({"cases": DAYS, "deaths": DAYS // 9}).to_csv(), {HEADER_SUM}),
        (DISEASES.to_csv(), {"pathogen_column"}),
        (SEASON, {"weeks", "season_start"}),
        (YEARS, {"weeks"}),
    ],
    ids=["plain", "blanks", "day first", "two columns", "diseases", "a season", "years"],
)
def test_a_control_shows_only_where_it_does_something(client, content, expected):
    names = ("blank", "pathogen_column", HEADER_SUM, "season_start", "year", "weeks", "date_order")
    address = Address({"upload": post(client, content).text})
    with client:
        client.get("/healthz")
        assert {name for name in names if not shown(name, address, "data").hidden} == expected


def test_every_table_option_has_a_control():
    assert set(TABLE_OPTIONS) - set(TABLE_FIELDS) == {"where", "sum_over"}  # These are under "Rows to use".


@pytest.mark.slow
def test_deleting_an_upload_forgets_it_and_nothing_else(client):
    def kept():
        return [repr(key) for key in cache._KEPT]

    cache.forget_all()
    client.get("/export/status.csv")
    others = kept()
    fingerprint = post(client, DAYS.to_csv(), "secret.csv").text
    assert client.get(f"/export/status.csv?upload={fingerprint}").status_code == 200 and len(kept()) > len(
        others
    )
    client.delete(f"/upload?upload={fingerprint}", headers={"X-Phasewatch": "1"})
    assert others and sorted(kept()) == sorted(others)
