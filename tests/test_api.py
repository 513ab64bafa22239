import base64
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

import phasewatch
from phasewatch import InputError, detect, load
from tests.support import ROOT, dated, table, wave


def test_every_public_name_loads():
    assert [getattr(phasewatch, name).__name__ for name in phasewatch.__all__] == phasewatch.__all__


@pytest.mark.slow
def test_series_wide_and_long_frames_agree():
    series = dated(wave()).rename("North")
    long = pd.DataFrame({"date": series.index.astype(str), "area": "North", "count": series.to_numpy()})
    for same in (
        series.to_frame(),
        long,
        series[::-1],
        series.tz_localize("Europe/Rome"),
        series.to_period(),
    ):
        pd.testing.assert_frame_equal(detect(same).phases, detect(series).phases)


def test_the_api_and_the_command_line_agree():
    ours, theirs = detect(load("demo")).phases, table("phases", "--source", "demo")
    assert list(ours) == list(theirs)
    assert ours["start"].astype(str).tolist() == theirs["start"].tolist()


def test_plot_draws_the_statistics():
    result = detect(dated(wave()))
    drawn = {trace.name: trace.y for trace in result.plot().data}
    assert np.frombuffer(base64.b64decode(drawn["BLLR"]["bdata"])).tolist() == result.daily["bllr"].tolist()
    with pytest.raises(InputError, match="Name the area"):
        detect(load("demo")).plot()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([1, 2, 3], "pandas Series or DataFrame"),
        (pd.Series(wave()), "must hold dates"),
        (pd.concat([dated(wave())] * 2), "must occur once"),
        (dated(wave()).astype(str) + " cases", "numbers"),
        (dated(wave(24), freq="QS"), "daily, weekly and monthly"),
        (dated([*wave(), float("inf")]), "cannot be a measurement"),
    ],
)
def test_unusable_data(data, message):
    with pytest.raises(InputError, match=message):
        detect(data)


def test_areas_may_be_numbers_and_none_means_all():
    frame = pd.DataFrame({1: dated(wave()), 2: 2 * dated(wave())})
    found = [detect(frame, area=area).status["area"].tolist() for area in (None, 2, [1], frame.columns)]
    assert found == [["1", "2"], ["2"], ["1"], ["1", "2"]]


@pytest.mark.parametrize(
    "written", [str, pd.Timestamp.isoformat, lambda day: datetime.fromisoformat(str(day))]
)
def test_timestamps_keep_their_own_day_across_a_clock_change(written):
    plain = dated(wave(), "2024-03-01")
    local = plain.set_axis([written(day) for day in plain.index.tz_localize("Europe/Rome")])
    pd.testing.assert_frame_equal(detect(local).phases, detect(plain).phases, check_dtype=False)


@pytest.mark.parametrize(
    "call",
    [
        lambda data: detect(data, as_of=pd.NaT),
        lambda data: detect(data, area=[None]),
        lambda data: detect(data, "paper"),
        lambda data: detect(data.to_frame().assign(reported=data.index)),
        lambda data: detect(pd.concat([data.rename_axis("date").reset_index()] * 2, axis=1)),
        lambda _: load(None),
        lambda _: load(ROOT / "data/simulated-weekly.csv", indicator=3),
        lambda _: load(ROOT / "data/simulated-weekly.csv", where="sex=all"),
    ],
)
def test_a_value_of_the_wrong_kind_is_an_input_error(call):
    with pytest.raises(InputError):
        call(dated(wave()))


def by_age_and_release():
    """Two areas and two age groups, whose last day was first published at half its size."""
    days = pd.date_range("2024-01-01", periods=30)
    rows = pd.MultiIndex.from_product(
        [days, ["Forlì", "Łódź"], ["young", "old"]], names=["day", "town", "age"]
    )
    table = pd.DataFrame({"cases": 2 * np.arange(len(rows)), "published": days[-1]}, rows).reset_index()
    revised = table[table["day"] == days[-1]].assign(published=days[-1] + pd.Timedelta(days=1))
    table.loc[revised.index, "cases"] //= 2
    return pd.concat([table, revised])


@pytest.mark.parametrize(
    "held",
    [
        lambda table: table,
        lambda table: table.sample(frac=1, random_state=1),
        lambda table: table.set_index(["day", "town"]),
        lambda table: table.convert_dtypes().astype({"town": "category"}),
        lambda table: table.assign(day=table["day"].dt.to_period("D")),
        lambda table: table.assign(day=table["day"].dt.tz_localize("Asia/Tokyo")),
    ],
)
def test_load_reads_a_frame_with_strata_and_releases(held):
    options = {"date_column": "day", "release_column": "published", "where": {"age": "old"}, "kind": "new"}
    latest = load(held(by_age_and_release()), **options)
    first = load(held(by_age_and_release()), **options, as_of="2024-01-30")
    assert isinstance(latest, phasewatch.SeriesSet)
    assert latest.to_frame()["Łódź"].tolist() == list(range(6, 240, 8))
    assert first.to_frame()["Łódź"].iloc[-1] == 238 / 2


def test_a_frame_and_its_saved_copy_ask_the_same_question(saved):
    table, options = by_age_and_release(), {"date_column": "day", "release_column": "published"}
    for source in (table, saved(table.to_csv(index=False))):
        with pytest.raises(InputError, match="--where age="):
            load(source, **options)
    with pytest.raises(InputError, match=r"load\(\)"):
        detect(table.set_index("day"))


@pytest.mark.parametrize("shaped", [lambda one: one, pd.Series.to_frame, lambda one: one.to_period()])
def test_three_decimals_in_a_frame_are_not_thousands(shaped):
    rates = dated(1.001 + np.arange(30) / 500, "2023-01-01", "W").round(3)
    loaded = load(shaped(rates.rename("rate")), kind="level").to_frame().squeeze()
    assert loaded.to_dict() == rates.to_dict()
