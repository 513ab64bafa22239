"""Archives, Parquet, standard input and workbooks."""

import gzip
import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter
from click.testing import CliRunner

from phasewatch import InputError, load
from phasewatch.cli import main
from phasewatch.sources.tables.files import read_table
from tests.sources.remedies import assert_remedies_work
from tests.support import refusal, table

CASES = [5 + day * 7 % 11 for day in range(20)]
FRAME = pd.DataFrame({"date": pd.date_range("2024-03-01", periods=20), "area": "Ely", "cases": CASES})
TEXT = FRAME.to_csv(index=False).encode()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in files.items():
            archive.writestr(name, member)
    return content.getvalue()


def workbook(change, names=("data",)):
    """Each sheet holds the cases, plus its position."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for place, name in enumerate(names):
            sheet = book.add_worksheet(name)
            sheet.write_column(0, 0, ["date", *FRAME["date"].dt.strftime("%F")])
            sheet.write_column(0, 1, ["cases", *(count + place for count in CASES)])
        change(*book.worksheets())
    return content.getvalue()


FORMS = {
    "text": TEXT,
    "gzip": gzip.compress(TEXT),
    "zip": zipped({"README.txt": "About", "__MACOSX/._a.csv": "x", "data/a.csv": TEXT}),
    "parquet": FRAME.to_parquet(),
    "parquet with an index": FRAME.set_index("date").to_parquet(),
    "parquet with other types": FRAME.astype({"area": "category", "cases": float})
    .assign(date=FRAME["date"].dt.date, checked=True, empty=None, tags=[["a"]] * 20)
    .to_parquet(),
    "parquet with a time zone": FRAME.assign(date=FRAME["date"].dt.tz_localize("Asia/Tokyo")).to_parquet(),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_read_from_a_file_and_from_standard_input(saved, form):
    piped = CliRunner().invoke(main, ["daily", "--source", "-"], input=FORMS[form]).stdout
    for daily in (table("daily", "--source", saved(FORMS[form])), pd.read_csv(io.StringIO(piped))):
        assert daily[["area", "count"]].to_numpy().tolist() == [["Ely", count] for count in CASES]
        assert daily["date"][0] == "2024-03-01"


@pytest.mark.parametrize("form", ["gzip", "zip", "parquet"])
def test_half_a_file_is_called_damaged(saved, form):
    assert "damaged" in refusal("daily", "--source", saved(FORMS[form][: len(FORMS[form]) // 2]))


def test_an_archive_of_several_tables_asks_which(saved):
    content = zipped({"old one.csv": TEXT.replace(b"Ely", b"Old"), "new.csv": TEXT})
    assert "--sheet 'old one.csv'" in refusal("daily", "--source", saved(content))
    assert load(saved(content), sheet="new.csv").areas == ("Ely",)
    assert assert_remedies_work(content) == 2


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TEXT * 500),
        zipped({"a.csv": TEXT * 500}),
        pd.concat([FRAME] * 500).to_parquet(index=False),
    ],
    ids=["gzip", "zip", "parquet"],
)
def test_the_size_limit_holds_once_unpacked(content):
    assert len(content) < 50_000
    with pytest.raises(InputError, match="once unpacked"):
        read_table(content, most_bytes=50_000)


def test_a_hidden_sheet_is_read_only_when_named(saved):
    path = saved(workbook(lambda old, new: (new.activate(), old.hide()), ("old", "new")))
    assert load(path).counts[0, 0] == CASES[0] + 1
    assert load(path, sheet="old").counts[0, 0] == CASES[0]


@pytest.mark.slow
def test_a_stray_cell_matters_only_on_the_sheet_that_is_read(saved):
    path = saved(workbook(lambda first, _: first.write(1_048_575, 30, "x"), ("notes", "data")))
    assert load(path).counts[0, 0] == CASES[0] + 1
    assert "stray cells" in refusal("daily", "--source", path, "--sheet", "notes")


@pytest.mark.parametrize(("result", "named"), [("#REF!", "#REF!"), ("", "never saved")])
def test_a_formula_without_a_number_is_missing_and_named(saved, result, named):
    path = saved(workbook(lambda sheet: sheet.write_formula(3, 1, "=Z9", None, result)))
    with pytest.warns(UserWarning, match=named):
        counts = load(path).to_frame()["all"]
    assert counts.dropna().tolist() == CASES[:2] + CASES[3:]


def test_the_sheets_of_a_zipped_workbook_can_be_chosen(saved):
    book = workbook(lambda *_: None, ("first", "second"))
    alone, among = zipped({"in/book.xlsx": book}), zipped({"in/book.xlsx": book, "a.csv": TEXT})
    for content, sheet in ((alone, "second"), (alone, "in/book.xlsx/second"), (among, "in/book.xlsx/second")):
        assert load(saved(content), sheet=sheet).counts[0, 0] == CASES[0] + 1
    assert read_table(among, "in/book.xlsx").sheets == ("in/book.xlsx/first", "in/book.xlsx/second", "a.csv")
    assert "'second'" in refusal("daily", "--source", saved(alone), "--sheet", "third")


def test_an_archive_of_documents_is_refused_without_a_question(saved):
    content = zipped({"week 1.pdf": b"%PDF-1.7", "week 2.PDF": b"%PDF-1.7"})
    assert "holds no table, only 'week 1.pdf'" in refusal("daily", "--source", saved(content))
