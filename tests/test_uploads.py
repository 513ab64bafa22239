"""Which uploads are kept, and what is kept with them."""

import io

import pandas as pd
import pytest

from dashboard import uploads
from dashboard.application import create_app
from tests.support import dated, wave

DAYS = dated(wave(60)).round().rename("cases").rename_axis("date")
MONTHS = dated(wave(30), freq="MS").round().rename("cases").rename_axis("date")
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
    for sheets in ({"Months": MONTHS, "Notes": NOTES}, {"Notes": NOTES, "Months": MONTHS}):
        reply = send(client, **sheets)
        assert reply.status_code == 400 and "month" in reply.text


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
