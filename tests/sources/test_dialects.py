"""A series written in random dialects reads back the same, and damage gives a result or a clear error."""

import csv
import io
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import InputError, detect
from phasewatch.core.selection import Selection
from phasewatch.sources.tables.source import TableSource
from tests.support import reported

AREAS = ["Côte, Nord", "NA", "Süd"]
ITALIAN = "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre"
DATE_STYLES = [
    *(
        lambda day, pattern=pattern: day.strftime(pattern)
        for pattern in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y", "%B %d, %Y")
    ),
    lambda day: day.strftime("%a %d %b %Y"),
    lambda day: day.strftime("%Y-%m-%dT23:30:00-05:00"),
    lambda day: f"{day.day} {ITALIAN.split()[day.month - 1]} {day.year}",
    lambda day: str((day.date() - date(1899, 12, 30)).days),
]
WEEK_STYLES = [
    lambda day, pattern=pattern: day.strftime(pattern) for pattern in ("%G-W%V", "%G-%V", "%G%V", "KW %V/%G")
]
HEADERS = [("date", "area", "cases"), ("DATUM", "BUNDESLAND", "FÄLLE"), ("päivä", "alue", "tapaukset")]


def truth(weekly=False, fractions=False):
    days = pd.date_range("2020-11-01", periods=60, freq="7D" if weekly else "D", unit="s")
    expected = 900 * np.exp(np.sin(np.arange(60) / 6))
    frame = pd.DataFrame({area: reported(expected, seed) for seed, area in enumerate(AREAS)}, days)
    return frame / 4 if fractions else frame


def cells(frame, layout, header, write_date, write_number):
    if layout == "long":
        body = [[write_date(day), area, write_number(value)] for (day, area), value in frame.stack().items()]
        return [list(header), *body]
    rows = [
        [header[0], *frame],
        *([write_date(day), *map(write_number, row)] for day, row in frame.iterrows()),
    ]
    if layout == "dates across":
        rows[0][0] = header[1]
        return [list(row) for row in zip(*rows, strict=True)]
    return rows


def as_csv(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yy"}) as book:
        book.add_worksheet("Read me").write(0, 0, "Notes")
        sheet = book.add_worksheet("Data")
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)
    return content.getvalue()


def read(content, **options):
    return TableSource(content, "test").series(Selection(**options))


@pytest.mark.slow
@settings(max_examples=250)
@given(st.data())
def test_any_dialect_reads_back(data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    weekly, cumulative = pick(False, True), pick(False, True)
    frame = truth(weekly, fractions=not cumulative and pick(False, True))
    thousands, decimal = pick(("", "."), (",", "."), (".", ","), ("", ","), ("\xa0", ","), ("'", "."))
    write_date = pick(*DATE_STYLES, *(WEEK_STYLES if weekly else ()))

    def write_number(value):
        return f"{value:,.10g}".translate({ord(","): thousands, ord("."): decimal})

    stored = frame.cumsum() - frame.iloc[0] + 7 if cumulative else frame
    stored = stored[:: pick(1, -1)]
    rows = cells(
        stored, pick("long", "areas across", "dates across"), pick(*HEADERS), write_date, write_number
    )
    rows.insert(pick(1, 2, len(rows)), pick([], [""] * len(rows[0])))
    title = pick([], [["Weekly report"], []], [["Exported", "2021-03-05"], ["Source", "Agency"]])
    rows = [*title, *rows, *pick([], [[], ["Source: an agency, 2021"]])]
    content = as_csv(
        rows,
        encoding := pick("utf-8", "utf-8-sig", "utf-16", "cp1252"),
        delimiter=pick(",", ";", "\t", "|"),
        lineterminator=pick("\n", "\r\n", "\r"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    )
    # Words of three languages give a detector no fair chance, so an old encoding is named.
    named = {"encoding": encoding} if encoding == "cp1252" else {}
    got = read(as_xlsx(rows) if pick(False, False, True) else content, **named).to_frame()
    pd.testing.assert_frame_equal(
        got[int(cumulative) :], frame[int(cumulative) :], check_names=False, check_freq=False
    )


@pytest.mark.slow
def test_a_workbook_with_real_dates_and_numbers_gives_the_same_phases():
    frame = truth() + 0.125
    rows = cells(frame, "long", HEADERS[0], lambda day: day.date(), float)
    ours, clean = detect(read(as_xlsx(rows))).phases, detect(frame, kind="level").phases
    pd.testing.assert_frame_equal(
        ours.drop(columns=["indicator", "label"]), clean.drop(columns=["indicator", "label"])
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("late_cell", "value"),
    [("7", 7), ("1.234", 1234), ("n/a", np.nan), ("inf", np.nan), (" 7", 7), ("0x10", np.nan), ("1e3", 1000)],
)
def test_an_odd_last_cell_changes_no_other_value(late_cell, value):
    frame = pd.concat([truth().add_suffix(f" {copy}") for copy in range(8)], axis=1) % 1000
    rows = cells(frame, "areas across", HEADERS[0], DATE_STYLES[0], int)
    rows[-1][-1], expected = late_cell, frame.astype(float)
    expected.iloc[-1, -1] = value
    np.testing.assert_array_equal(read(as_csv(rows)).to_frame()[frame.columns], expected)


def damaged(content, edits):
    content = bytearray(content)
    for share, removed, inserted in edits:
        place = int(share * len(content))
        content[place : place + removed] = inserted
    return bytes(content)


junk = st.one_of(
    st.binary(max_size=4),
    st.sampled_from([b'"', b"\n", b",", b";", b"\0", b"-", b"9" * 30, b"e999", b"\xff\xfe"]),
)
edits = st.lists(
    st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 5, 40, 10**6]), junk), min_size=1, max_size=6
)


@pytest.mark.slow
@settings(max_examples=300)
@given(
    st.sampled_from(["long", "areas across", "dates across"]),
    st.sampled_from(["csv", "xlsx", "sheet"]),
    edits,
)
def test_damage_gives_a_result_or_a_clear_error(layout, target, edits):
    rows = cells(truth()[:20], layout, HEADERS[0], DATE_STYLES[0], int)
    content = damaged(as_csv(rows) if target == "csv" else as_xlsx(rows), edits)
    if target == "sheet":
        packed, whole = io.BytesIO(), zipfile.ZipFile(io.BytesIO(as_xlsx(rows)))
        with zipfile.ZipFile(packed, "w") as archive:
            for name in whole.namelist():
                archive.writestr(name, damaged(whole.read(name), edits if "sheet2" in name else []))
        content = packed.getvalue()
    try:
        daily = detect(read(content)).daily
    except InputError as error:
        assert str(error)[0] in "ABCDEFGHIJKLMNOPQRSTUVWXYZ'0123456789" and len(str(error)) < 1500
    else:
        assert np.isfinite(daily[["llr", "bllr", "lms"]].to_numpy()).all()
