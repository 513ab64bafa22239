"""Which uploads are kept, and what is kept with them."""

import io

import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

from dashboard import uploads
from dashboard.address import Address
from dashboard.application import create_app
from dashboard.components.questions import problem_block
from dashboard.pages import VIEWS
from dashboard.visit import Visit
from phasewatch import InputError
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


def test_a_workbook_with_no_usable_sheet_is_refused(client):
    for sheets in ({"Quarters": QUARTERS, "Notes": NOTES}, {"Notes": NOTES, "Quarters": QUARTERS}):
        reply = send(client, **sheets)
        assert reply.status_code == 400 and "quarters" in reply.text


def test_a_workbook_opens_on_a_sheet_that_reads(client):
    query = send(client, Months=MONTHS, Days=DAYS).headers["Content-Location"].partition("?")[2]
    assert client.get(f"/export/daily.csv?{query}").status_code == 200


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
        shown = to_json_plotly(problem_block(seen, VIEWS[view]))
    assert all(words in shown for words in ("No rows.", "Start again", "Show simulated data"))
    assert ("Check how the file was read" in shown) == is_upload
