"""`phasewatch forecast`, `Result.forecast` and `Result.pushes`."""

import json
import subprocess
import sys
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch import detect, load
from phasewatch.analysis.forecast import forecast_of
from phasewatch.core.measure import COUNT, SHARE_OF_VISITS, TEST_POSITIVITY
from phasewatch.methods.robust import forecasting
from phasewatch.output.wording import notices
from phasewatch.sources.frames import from_pandas
from tests.support import cli, dated, refusal, table, wave
from tests.support.outlooks import use_flat_outlook

QUANTILES = ["low_90", "low_50", "median", "high_50", "high_90"]
HEADER = (
    "area,indicator,method,date,target_date,weeks_ahead,median,low_50,high_50,low_90,high_90,label,measure"
)
FLU = ("--source", "demo", "--indicator", "flu-admissions")

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def rising(weeks=20, last=date(2024, 3, 2)):
    """Weekly counts that end at 999."""
    return dated(np.round(999 / 1.2 ** np.arange(weeks)[::-1]), last - timedelta(weeks=weeks - 1), "7D")


def as_file(saved, data):
    return saved(data.rename("cases").rename_axis("date").to_csv())


def test_a_hand_worked_forecast(monkeypatch):
    use_flat_outlook(monkeypatch)
    forecast = detect(rising()).forecast
    assert ",".join(forecast) == HEADER
    assert forecast["weeks_ahead"].tolist() == [1, 2, 3, 4]
    assert set(forecast["date"].astype(str)) == {"2024-03-02"}
    assert forecast["target_date"].dt.day.tolist() == [9, 16, 23, 30]
    # The quantile at p is 1000 (p / (1 - p)) ** 0.1 - 1.
    assert forecast[QUANTILES].to_numpy().tolist() == [[744, 895, 999, 1115, 1341]] * 4
    assert set(forecast["measure"]) == {"week"}


def test_small_shares_keep_four_digits(monkeypatch):
    use_flat_outlook(monkeypatch)
    assert set(detect(rising() / 7e6, kind="level").forecast["median"]) == {0.0001427}


@pytest.mark.parametrize("kind, measure, days", [("new", "sum of 7 days", 7), ("level", "mean of 7 days", 1)])
def test_daily_data_are_forecast_by_the_week(kind, measure, days):
    counts = dated(wave(200, rate=0.01)[:100].round())
    first = detect(counts, kind=kind).forecast.iloc[0]
    assert first["measure"] == measure and first["target_date"] == counts.index[-1] + timedelta(7)
    assert first["median"] == pytest.approx(days * counts.iloc[-1], rel=0.3)


@pytest.mark.parametrize("method", ["robust", "paper"])
def test_areas_without_a_forecast_are_explained(method):
    whole = dated(wave(240)[:120].round() + 50)
    days = np.arange(len(whole))
    areas = {
        "Fine": whole,
        "New": whole.where(days >= 90),
        "Gone": whole.where(days < 80),
        "Empty": 0 * whole,
    }
    result = detect(pd.DataFrame(areas), method=method)
    with pytest.warns(UserWarning) as warned:
        assert set(result.forecast["area"]) == set(result.pushes["area"]) == {"Fine", "Empty"}
    notes = result.status.set_index("area")["forecast_note"]
    assert notes.to_dict() == {
        "Fine": "",
        "New": "there are fewer than 6 weeks of data",
        "Gone": "there are no recent reports",
        "Empty": "",
    }
    expected = {f"There is no forecast for '{area}', because {why}." for area, why in notes.items() if why}
    assert expected <= {str(warning.message) for warning in warned}
    assert {warning.filename for warning in warned} == {__file__}
    for chance in ("p_new_peak", "p_higher"):
        assert (
            result.status[chance]
            .notna()
            .equals((method == "robust") & (result.status["forecast_note"] == ""))
        )


def test_six_weeks_of_daily_data_are_42_days():
    counts = dated(wave()[:42].round())
    assert len(detect(counts).forecast) == 4 and detect(counts[1:]).forecast.empty


def test_a_call_is_not_enough_if_the_model_has_no_answer(monkeypatch):
    use_flat_outlook(monkeypatch)
    flat = forecasting.outlook_of
    monkeypatch.setattr(
        forecasting, "outlook_of", lambda *given: replace(flat(*given), offset=np.array([[np.nan]]))
    )
    with pytest.warns(UserWarning, match="reports aside as faults"):
        assert detect(rising(), method="paper").forecast.empty


def test_many_areas_share_one_sentence():
    areas = pd.DataFrame({f"Area {number}": rising(5) for number in range(600)})
    (message,) = notices.of_forecasts([forecast_of(detect(areas)._run)], date.today())
    assert "and 597 more, because" in message and len(message) < 150


def test_with_no_forecast_the_header_stands_alone(saved, tmp_path):
    command = ("forecast", "--source", as_file(saved, rising(5)))
    result = cli(*command)
    assert result.stdout == f"{HEADER}\n" and "fewer than 6 weeks" in result.stderr
    assert cli(*command, "--format", "hub").stdout.count("\n") == 1
    assert json.loads(cli(*command, "--format", "json").stdout)["rows"] == []
    cli(*command, "-o", tmp_path / "none.xlsx")
    assert detect(rising(5)).pushes.empty


@pytest.mark.parametrize("file_format", ["csv", "hub"])
def test_stale_data_keep_their_dates_and_say_so(saved, file_format):
    command = ("forecast", "--format", file_format, "--source")
    old = as_file(saved, rising())
    result = cli(*command, old)
    assert "not a forecast for today" in result.stderr and "all its 4 weeks are already past" in result.stderr
    assert "2024-03-30" in result.stdout
    assert "for today" not in cli(*command, old, "--as-of", "2024-02-24").stderr
    assert "for today" not in cli(*command, as_file(saved, rising(last=date.today()))).stderr


def test_python_warns_of_stale_and_of_simulated_data():
    # A Monday would be taken for the first day of its week.
    last = next(day for ago in (24, 25) if (day := date.today() - timedelta(ago)).weekday())
    with pytest.warns(UserWarning, match="not a forecast for today.*3 of its 4 weeks"):
        assert len(detect(rising(last=last)).forecast) == 4
    with pytest.warns(UserWarning, match="simulated"):
        assert len(detect(load("demo", indicator="flu-admissions")).forecast)
    assert "simulated" in cli("forecast", *FLU, "--format", "hub").stderr


def test_every_format_holds_the_same_rows(tmp_path):
    rows = table("forecast", *FLU)
    document = json.loads(cli("forecast", *FLU, "--format", "json").stdout)
    assert document["command"].startswith("phasewatch forecast") and document["data"]["simulated"]
    cli("forecast", *FLU, "-o", tmp_path / "forecast.xlsx")
    in_python = detect(load("demo", indicator="flu-admissions")).forecast
    for other in (
        pd.DataFrame(document["rows"]),
        pd.read_excel(tmp_path / "forecast.xlsx", engine="calamine"),
        in_python,
    ):
        assert (
            other[["area", *QUANTILES]].to_numpy().tolist() == rows[["area", *QUANTILES]].to_numpy().tolist()
        )
    assert "'hub' is not one of" in refusal("status", *FLU, "--format", "hub")


def test_choosing_areas_does_not_change_their_forecast():
    every = table("forecast", *FLU)
    area = every["area"].iloc[-5]
    assert table("forecast", *FLU, "--area", area).equals(every.query("area == @area").reset_index(drop=True))


def test_changed_since_keeps_the_areas_that_status_keeps():
    options = ("--source", "demo", "--as-of", "2022-02-01")
    status = table("status", *options)
    recent = (*options, "--changed-since", status["known_on"].dropna().max())
    kept = set(table("status", *recent).query("forecast_note.isna()")["area"])
    assert set(table("forecast", *recent)["area"]) == kept and 0 < len(kept) < len(status)


def test_the_pushes_add_up_to_the_growth_in_percent(monkeypatch):
    logs = {"own_trend": 0.75, "other_areas": 0.5, "companion": 0, "season_and_level": -0.25}
    pushes = {name: np.array([0, share * np.log(1.2)]) for name, share in logs.items()}
    monkeypatch.setattr("phasewatch.methods.robust.forecasting.pushes_of", lambda *_: pushes)
    found = detect(pd.DataFrame({"A": rising(), "B": rising()}), area=["B", "A"]).pushes
    assert found[[*logs, "total"]].to_numpy() == pytest.approx(np.array([[15, 10, 0, -5, 20], [0] * 5]))


@pytest.mark.slow
def test_the_paper_methods_status_does_not_load_the_model():
    code = "import sys, phasewatch as p; p.detect(p.load('demo'), method='paper').status; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "numba" not in loaded.split()


@pytest.mark.slow
@given(
    seed=st.integers(0, 2**32 - 1),
    weeks=st.integers(3, 60),
    step=st.sampled_from([1, 7]),
    measure=st.sampled_from([COUNT, TEST_POSITIVITY, SHARE_OF_VISITS]),
    method=st.sampled_from(["robust", "paper"]),
    missing=st.sampled_from([0, 0.1, 0.6]),
)
def test_no_forecast_is_absurd(seed, weeks, step, measure, method, missing):
    rng, rows = np.random.default_rng(seed), weeks * 7 // step
    logs = rng.uniform(-1, 8, 5) + rng.normal(0.01 * step, 0.15 * step**0.5, (rows, 5)).cumsum(axis=0)
    ceiling, unit = measure.ceiling, measure.unit
    values = rng.poisson(np.exp(np.minimum(logs, 15))).astype(float)
    values = np.minimum(values / 1000, 1) * ceiling if unit else values
    values[:, 1:][rng.random((rows, 4)) < missing] = np.nan
    frame = pd.DataFrame(values, pd.date_range("2023-01-07", periods=rows, freq=f"{step}D"), list("ABCDE"))
    series = from_pandas(frame, "level" if unit else "new")
    result = detect(replace(series, indicator=replace(series.indicator, measure=measure)), method=method)

    quantiles, status = forecast_of(result._run).quantiles, result.status
    assert (np.diff(quantiles) >= 0).all() and np.isfinite(quantiles).all()
    assert ((quantiles >= 0) & (quantiles <= ceiling)).all()
    given_one = status["area"].isin(result.forecast["area"])
    assert method == "paper" or status["p_higher"].between(0, 1).equals(given_one)
    assert weeks >= 6 or not given_one.any()
    assert set(status["forecast_note"][given_one]) <= {""}
    assert method == "paper" or "" not in set(status["forecast_note"][~given_one])
    assert status["p_new_peak"][~given_one].isna().all() and status["p_new_peak"].dropna().between(0, 1).all()
