"""Problems that users of other tools and data have reported in public, each on a small invented input."""

import numpy as np
import pandas as pd
import pytest

from phasewatch import InputError, detect, load
from phasewatch.analysis.withdrawals import withdrawn_calls
from phasewatch.core.selection import Selection
from phasewatch.sources.feeds.dpc.files import FILES
from phasewatch.sources.feeds.dpc.source import DpcSource
from tests.support import cli, dated, refusal, reported, table, wave

DAYS = pd.date_range("2023-01-02", periods=120)
FALLING = reported(3000 * np.exp(-0.03 * np.arange(120)), 0)


def called(data, **options):
    return detect(data, detector="bllr", **options).phases["phase"].tolist()


@pytest.fixture
def folder(tmp_path):
    """A pcm-dpc folder with two regions, one of which changes its code half-way."""
    new = wave().round()
    nation = pd.DataFrame({"data": DAYS, "nuovi_positivi": new, "totale_casi": (new + 5).cumsum()})
    nation["totale_positivi"], nation["variazione_totale_positivi"] = 10 * new, np.gradient(10 * new)
    regions = pd.concat(
        nation.assign(denominazione_regione=name, codice_regione=np.where(np.arange(120) < 60, code, 4))
        for name, code in (("P.A. Bolzano", 21), ("P.A. Trento", 22))
    )
    provinces = pd.concat(
        nation.assign(denominazione_provincia=name, codice_provincia=code)
        for name, code in (("Bolzano", 21), ("In fase di definizione", 981), ("In fase di definizione", 996))
    )
    for level, frame in (("nation", nation), ("region", regions), ("province", provinces)):
        frame.to_csv(tmp_path / FILES[level].name, index=False)
    people = "codice_regione,totale_generale\n21,300\n21,200\n22,900\n"
    (tmp_path / "popolazione-istat-regione-range.csv").write_text(people)
    return tmp_path


def test_a_negative_recount_is_a_noted_correction():
    counts = dated(FALLING)
    counts.iloc[70] = -229
    assert called(counts) == ["controlled"]
    assert "negative correction" in detect(counts).daily["note"][70]


@pytest.mark.slow
def test_the_published_daily_column_is_preferred_to_the_total(folder, saved):
    assert table("daily", "--source", folder)["count"].tolist() == wave().round().tolist()
    both = saved(pd.DataFrame({"total_cases": (FALLING + 5).cumsum(), "new_cases": FALLING}, DAYS).to_csv())
    assert table("daily", "--source", both)["count"].tolist() == FALLING.tolist()
    assert "as a running total" in cli("daily", "--source", both, "--indicator", "total_cases").stderr


def test_the_change_in_active_cases_is_not_new_cases(folder):
    assert "not new cases" in refusal(
        "daily", "--source", folder, "--indicator", "variazione_totale_positivi"
    )
    assert load(folder, indicator="totale_positivi").indicator.measure.kind == "level"


@pytest.mark.parametrize("method", ["paper", "robust"])
def test_a_total_that_goes_17_30_17(saved, method):
    totals = [2, 5, 8, 11, 14, 17, 30, 17, 20, 23, 26, 29, 32, 35]
    with pytest.warns(UserWarning, match="taken for a running total"):
        series = load(saved(dated(totals).rename("x").to_csv()))
    daily = detect(series, method=method).daily
    assert series.measure.is_running_total
    assert daily["note"][7] != ""
    assert daily["smoothed"].max() < 5.5


def test_an_area_called_na_survives(saved):
    assert load(saved(pd.DataFrame({"area": "NA", "cases": FALLING}, DAYS).to_csv())).areas == ("NA",)


def test_an_area_that_changes_its_code_stays_one_series(folder):
    assert load(folder, level="region").to_frame().notna().all().to_dict() == {
        "P.A. Bolzano": True,
        "P.A. Trento": True,
    }
    people = DpcSource(folder).populations(Selection(level="region")).people
    assert people == {"P.A. Bolzano": 500, "P.A. Trento": 900}


def test_unassigned_cases_are_not_a_province(folder):
    assert load(folder, level="province").areas == ("Bolzano",)
    assert load(folder, level="region").to_frame()["P.A. Bolzano"].tolist() == wave().round().tolist()


def test_a_feed_that_has_ended_says_so(folder):
    assert "The data end on 1 May 2023" in cli("status", "--source", folder).stderr


@pytest.mark.parametrize("method", ["paper", "robust"])
def test_weekly_counts_grow_by_the_week(saved, method):
    source = saved(dated((100 * 1.3 ** np.arange(12)).round(), freq="7D").rename("new_cases").to_csv())
    (status,) = table("status", "--source", source, "--method", method).itertuples()
    assert (status.phase, status.growth_per) == ("growing", "week")
    assert (status.growth_pct, status.doubling_days) == pytest.approx(
        (30, 7 * np.log(2) / np.log(1.3)), rel=0.04
    )


def test_an_area_of_zeros_does_not_stop_the_others():
    status = detect(pd.DataFrame({"none": 0, "some": FALLING}, DAYS)).status
    assert status["phase"].tolist() == ["too-few-cases", "controlled"]


@pytest.mark.parametrize("method", ["paper", "robust"])
def test_missing_days_are_not_zeros_and_are_reported(saved, method):
    steady = dated(np.full(60, 100)).rename("cases").drop(DAYS[[30, 31]])
    daily = table("daily", "--source", saved(steady.to_csv()), "--method", method)
    assert daily["count"][30:32].isna().all()
    assert daily["smoothed"][20:40].tolist() == pytest.approx([100] * 20, rel=0.01)
    assert daily["note"][30:32].str.contains("no usable report").all()


def test_a_rise_at_the_end_is_provisional_and_its_withdrawal_is_counted():
    counts = dated(np.r_[np.full(40, 100), 160, np.full(20, 90)])
    then = detect(counts[:41], method="paper", detector="bllr")
    assert then.phases.iloc[-1]["phase"] == "growing"
    assert then.daily["note"][-3:].str.contains("provisional").all()
    withdrawn, _ = withdrawn_calls(detect(counts, method="paper")._run, "bllr")
    assert [(call.phase.word, call.made_on) for call in withdrawn] == [("growing", DAYS[40].date())]


def test_zeros_at_weekends_cause_no_switch():
    weeks = FALLING[5:117].reshape(-1, 7).copy()
    weeks[:, 2] += weeks[:, :2].sum(axis=1)
    weeks[:, :2] = 0
    assert called(dated(weeks.ravel()[2:])) == ["controlled"]


def test_an_odd_date_heading_is_inferred_or_named(saved):
    headings = [f"4/{day}/2020" for day in range(10, 25)]
    text = "country," + ",".join(headings) + "\nA," + ",".join(["5"] * 15) + "\n"
    assert load(saved(text.replace("4/19/2020", "19-Apr"))).to_frame()["A"].tolist() == [5] * 15
    assert (
        "no date as heading: 'oops'"
        in cli("daily", "--source", saved(text.replace("4/19/2020", "oops"))).stderr
    )


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ({"": 10, "North": 6, "South": 4}, "Used the total"),
        (
            {"North": 7, "South": 3, '"Elm County, North"': 2},
            "Added up the parts by 'province', less those inside",
        ),
    ],
)
def test_a_total_is_not_added_to_its_parts(saved, parts, said):
    lines = [f"{part},A," + ",".join([str(count)] * 20) for part, count in parts.items()]
    lines += [f",{country}," + ",".join(["1"] * 20) for country in "BCD"]
    source = saved("\n".join(["province,country," + ",".join(DAYS[:20].astype(str)), *lines]))
    assert set(table("daily", "--source", source, "--area", "A")["count"]) == {10}
    assert said in cli("daily", "--source", source).stderr


def test_a_late_report_is_not_growth():
    counts = FALLING.copy()
    counts[70:72] = 0, counts[70:72].sum()
    assert called(dated(counts)) == ["controlled"]
    assert "late report" in detect(dated(counts)).daily["note"][71]


def test_a_change_of_slope_is_dated_at_the_turn():
    turn = detect(dated(reported(1e6 / wave(), 0)), detector="bllr").phases.iloc[-1]
    assert turn["phase"] == "growing"
    assert abs((turn["onset"] - DAYS[60]).days) <= 5


def test_a_steady_series_has_no_change():
    assert called(dated(reported(np.full(300, 200), 0))) == ["controlled"]


def test_too_few_points_says_how_many_are_needed():
    with pytest.raises(InputError, match="at least 8 days are needed, and 5 were found"):
        detect(dated([1, 2, 3, 4, 5]))
