"""Zeros that are not written, zeros that are not real, and numbers that are neither counts nor areas."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasewatch import InputError, detect
from phasewatch.core.questions import OpenQuestion
from phasewatch.core.selection import Selection
from phasewatch.methods.notes import Note, has
from phasewatch.methods.screening import screen
from phasewatch.sources.history.identity import Identity
from phasewatch.sources.tables.source import TableSource

WEEKS = pd.date_range("2024-01-06", periods=30, freq="7D")
# The first twenty of these are past, whenever the tests run.
TEMPLATE = pd.date_range(date.today() - timedelta(19 * 7 + 2), periods=30, freq="7D")
A, B, C = np.random.default_rng(0).poisson([[40], [12], [6]], (3, 30)) + 1


def source(*parts, sep=","):
    text = pd.concat(pd.DataFrame(part) for part in parts).to_csv(index=False, sep=sep)
    return TableSource(text.encode(), "table")


def read(*parts, sep=",", **options):
    return source(*parts, sep=sep).series(Selection(**options))


def said(series):
    return " ".join(series.origin.cautions)


def ending(values, rest="", after=20):
    return [*values[:after], *[rest] * (len(values) - after)]


def cases(days=40, each=6):
    rng = np.random.default_rng(1)
    dates = pd.date_range("2024-03-01", periods=days).repeat(rng.poisson(each, days) + 1)
    return {"Datum": dates, "Ort": rng.choice(["Au", "Berg", "Dorf"], len(dates))}


@pytest.mark.parametrize("mark", ["", "-", "–"])
@pytest.mark.parametrize("layout", ["long", "areas across", "dates across"])
def test_counts_with_blanks_and_no_zero_are_asked_about(mark, layout):
    wide = pd.DataFrame({"Au": A, "Berg": ending(B, mark), "Dorf": C}, WEEKS.strftime("%Y-%m-%d"))
    table = {
        "long": wide.rename_axis("Datum").reset_index().melt("Datum", var_name="Ort", value_name="Fälle"),
        "areas across": wide.rename_axis("Datum").reset_index(),
        "dates across": wide.T.rename_axis("Ort").reset_index(),
    }[layout]
    asked, declared = read(table, sep=";"), read(table, sep=";", blank="zero")
    assert "--blank zero" in said(asked) and np.isnan(asked.counts[20:, 1]).all()
    assert declared.counts[:, 1].tolist() == ending(B, 0) and "--blank" not in said(declared)
    assert "--blank" not in said(read(table, blank="missing"))


def test_blanks_beside_written_zeros_are_missing():
    assert not said(read({"date": WEEKS, "cases": [0, "", *B[2:]]}))


def test_a_cell_that_gives_another_reason_is_not_made_zero():
    table = {"date": WEEKS, "Mumps, Current week": ["", "", *B[2:]], "flag": ["U", "-", *[""] * 28]}
    series = read(table, blank="zero")
    np.testing.assert_array_equal(series.counts[:3, 0], [np.nan, 0, B[2]])
    assert series.measure.kind == "new"
    assert np.isnan(read({"date": WEEKS, "cases": ["NA", *B[1:]]}, blank="zero").counts[0, 0])


def test_an_area_with_only_blanks_has_had_no_case():
    table = pd.DataFrame([A, [""] * 30, C], ["Au", "Berg", "Dorf"], WEEKS.strftime("%Y-%m-%d"))
    assert read(table.rename_axis("Ort").reset_index(), blank="zero").to_frame()["Berg"].eq(0).all()


def test_a_declared_zero_is_no_missed_report_and_no_silence():
    written = screen(read({"date": WEEKS, "cases": ending(A, 0)}))
    assert has(written.notes, Note.MISSED).any() and written.no_data[-1, 0]
    declared = screen(read({"date": WEEKS, "cases": ending(A)}, blank="zero"))
    assert not has(declared.notes, Note.MISSED).any() and not declared.no_data.any()
    assert (declared.values[20:] == 0).all()


def test_declared_blanks_make_another_series_in_a_history():
    series = read({"date": WEEKS, "cases": A})
    plain, declared = (Identity.of(series, Selection(blank=blank)) for blank in (None, "zero"))
    assert "blank" not in plain.reading and not plain.could_be(declared)


@pytest.mark.parametrize("has_reports", [False, True])
def test_a_line_list_that_has_stopped_runs_on_with_zeros_if_its_user_says_so(has_reports):
    days, as_of = cases(each=20)["Datum"], date(2024, 5, 20)
    table = {"onset": days} | ({"report date": days + pd.Timedelta(days=1)} if has_reports else {})
    unsure, stopped = read(table).until(as_of), read(table, absent="zero").until(as_of)
    assert "--absent zero" in said(unsure) and unsure.known_on < date(2024, 4, 11)
    assert stopped.known_on == as_of and stopped.counts.sum() == len(days)
    assert detect(stopped).status["phase"].tolist() == ["too-few-cases"]
    earlier = date(2024, 4, 20)
    assert stopped.until(earlier).to_frame().equals(read(table, absent="zero").until(earlier).to_frame())
    assert read(table, absent="zero").until(date(2199, 1, 1)).known_on == date.today()


def test_a_line_list_names_the_columns_that_could_filter_it():
    table = cases()
    table["Stato"] = np.resize(["confermato", "escluso", "confermato"], len(table["Ort"]))
    kept = Selection(where=("Stato=confermato",))
    assert "--where Stato=" in read(table).origin.account
    assert source(table).spec(kept).filters == (("Stato", ("confermato", "escluso")),)


@pytest.mark.parametrize("weeks", [WEEKS, TEMPLATE])
@pytest.mark.parametrize("names", [("Flu A", "Flu B", "Total cases"), ("Nord", "Süd", "Gesamt")])
def test_a_total_of_blanks_is_no_zero(weeks, names):
    wide = pd.DataFrame(
        {"Datum": weeks} | dict(zip(names, [ending(A), ending(B), ending(A + B, 0)], strict=True))
    )
    for table in (wide, wide.melt("Datum", var_name="Ort", value_name="Anzahl")):
        assert read(table).dates[-1] == weeks[19]


@pytest.mark.parametrize("values", [ending(A, 0), ending(A), ending(A.cumsum(), A[:20].sum())])
def test_rows_for_dates_to_come_are_never_zeros(values):
    series = read({"data": TEMPLATE, "casi": values}, blank="zero")
    assert series.dates[-1] == TEMPLATE[19] and series.counts[-1, 0] == A[19]


def test_true_zeros_at_the_end_stay():
    parts = {"Flu A": ending(A, 0), "Flu B": ending(B, 0), "Total cases": ending(A + B, 0)}
    assert read({"date": WEEKS} | parts).dates[-1] == WEEKS[-1]
    assert read({"date": WEEKS, "cases": ending(A, 0), "mean stay": ending(C)}).dates[-1] == WEEKS[-1]


@pytest.mark.parametrize("heading", ["Case Number", "Fall-Nr", "numero caso", "Aktenzeichen"])
@pytest.mark.parametrize("order", [np.sort, np.random.default_rng(0).permutation])
@pytest.mark.parametrize("each", [1, 6])
def test_a_number_that_identifies_a_row_is_no_count(heading, order, each):
    table = cases(each=each)
    numbers = 410_000 + np.random.default_rng(2).integers(1, 90, len(table["Ort"])).cumsum()
    assert read({heading: order(numbers)} | table).counts.sum() == len(numbers)


def test_large_counts_that_never_repeat_are_still_counts():
    parts = [
        {"date": WEEKS, "area": "Au", "cases": A.cumsum()},
        {"date": WEEKS[9:], "area": "Berg", "cases": 5000 + B[9:].cumsum()},
    ]
    assert read(*parts).measure.kind == "cumulative"


@pytest.mark.parametrize(
    ("now", "then"), [("Current week", "Total cases 2023"), ("Diese Woche", "Fälle 2023")]
)
def test_last_years_total_is_not_the_series(now, then):
    parts = (
        {"Datum": WEEKS, "Ort": area, now: new, then: old}
        for area, new, old in [("Au", A, 900), ("Berg", B, 400 + np.arange(30) // 8)]
    )
    np.testing.assert_array_equal(read(*parts).counts.T, [A, B])


@pytest.mark.parametrize("heading", ["wait", "attesa"])
def test_small_whole_numbers_are_asked_about_and_each_answer_works(heading):
    days = pd.date_range("2024-03-01", periods=30)
    parts = [
        {"date": days[: 30 - late], heading: late, "n": new[: 30 - late]}
        for late, new in enumerate([A, B, C])
    ]
    with pytest.raises(OpenQuestion) as asked:
        read(*parts)
    assert [choice.option for choice in asked.value.choices] == ["release_column", "sum_over", "area_column"]
    delayed = read(*parts, release_column=heading)
    assert delayed.releases and delayed.counts[0, 0] == A[0] + B[0] + C[0]
    assert read(*parts, sum_over=(heading,)).counts[0, 0] == delayed.counts[0, 0]
    assert read(*parts, area_column=heading).areas == ("0", "1", "2")


@pytest.mark.slow
@settings(max_examples=24, deadline=None, derandomize=True)
@given(
    st.sampled_from(
        [("0-4", "5-64", "65+"), ("unter 5 Jahre", "5 bis 64 Jahre", "ab 65"), ("male", "female", "unknown")]
    ),
    st.sampled_from([None, "Total", "Summe", "Total cases"]),
    st.booleans(),
)
def test_groups_in_columns_add_up_and_their_total_is_not_added_again(names, total, has_areas):
    groups = pd.DataFrame(dict(zip(names, [A, B, C], strict=True)) | ({total: A + B + C} if total else {}))
    parts = [groups.assign(Ort="Au", Einwohner=900), (2 * groups).assign(Ort="Berg", Einwohner=700)]
    table = source(*(part.assign(Datum=WEEKS) for part in (parts if has_areas else [groups])))
    summed = Selection(sum_over=("(header)",))
    np.testing.assert_array_equal(table.series(summed).counts.T, np.outer([1, 2][: 1 + has_areas], A + B + C))


def test_groups_in_columns_are_offered_for_adding_and_picked_by_the_indicator():
    assert "--sum-over '(header)'" in said(read({"date": WEEKS, "0-4": A, "5-17": B, "18-64": C, "65+": A}))
    table = {"date": WEEKS, "cases 0-17": A, "cases 18+": B, "deaths 0-17": C, "deaths 18+": C}
    assert read(table, sum_over=("(header)",), indicator="cases").counts[:, 0].tolist() == list(A + B)
    assert "different measures" in said(read(table, sum_over=("(header)",)))
    with pytest.raises(InputError, match="no groups to add up"):
        read({"date": WEEKS, "cases": A}, sum_over=("(header)",))
