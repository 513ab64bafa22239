import base64

import numpy as np
import pandas as pd
import pytest

import phasewatch
from phasewatch import InputError, detect, load
from tests.support import dated, table, wave


def test_every_public_name_loads():
    assert [getattr(phasewatch, name).__name__ for name in phasewatch.__all__] == phasewatch.__all__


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
        (dated(wave(24), freq="MS"), "daily and weekly"),
        (dated([*wave(), float("inf")]), "cannot be a measurement"),
    ],
)
def test_unusable_data(data, message):
    with pytest.raises(InputError, match=message):
        detect(data)
