import numpy as np
import pandas as pd
import pytest

from phasewatch import detect, load
from phasewatch.methods.registry import METHODS
from phasewatch.sources.feeds.dpc.source import INDICATORS
from tests.support import refusal, table

EVERY_SERIES = [
    (level, name, areas) for level, areas in (("nation", 1), ("region", 21)) for name in INDICATORS
]


@pytest.mark.parametrize(("level", "indicator", "areas"), [*EVERY_SERIES, ("province", None, 107)])
def test_every_series_runs_and_stays_finite(dpc, level, indicator, areas):
    series = load(dpc, level=level, indicator=indicator)
    for method in METHODS:
        result = detect(series, method=method)
        assert len(result.daily) == areas * 1781
        assert np.isfinite(result.daily[["llr", "bllr", "lms"]]).all(axis=None)
        assert not np.isinf(result.status.select_dtypes("number")).any(axis=None)
        assert result.phases["area"].nunique() == areas


@pytest.mark.parametrize(
    ("level", "area", "indicator", "day", "most"),
    [
        ("province", "Napoli", None, "2024-03-11", 30),
        ("province", "Chieti", None, "2022-07-07", 2000),
        ("province", "Bolzano", None, "2021-03-22", 300),
        ("region", "Veneto", "tamponi", "2024-11-05", 10_000),
        ("region", "Veneto", "positivity", "2024-11-05", 20),
        ("region", "Marche", "deceduti", "2024-01-05", 3),
    ],
)
def test_known_glitches_leave_no_spike(dpc, level, area, indicator, day, most):
    daily = detect(load(dpc, level=level, indicator=indicator), area=area, method="paper").daily.set_index(
        "date"
    )
    around = daily[pd.Timestamp(day) - pd.Timedelta(days=7) : pd.Timestamp(day) + pd.Timedelta(days=7)]
    assert around["smoothed"].between(0, most).all()
    assert daily.loc[day, "note"]


def test_flows_totals_and_levels(dpc):
    published = pd.read_csv(f"{dpc}/dati-andamento-nazionale/dpc-covid19-ita-andamento-nazionale.csv")
    expected = {
        "nuovi_positivi": published["nuovi_positivi"],
        "deceduti": published["deceduti"].diff(),
        "terapia_intensiva": published["terapia_intensiva"],
        "ingressi_terapia_intensiva": published["ingressi_terapia_intensiva"],
    }
    for name, values in expected.items():
        np.testing.assert_array_equal(table("daily", "--source", dpc, "--indicator", name)["count"], values)
    share = 100 * published["nuovi_positivi"] / published["tamponi"].diff()
    assert table("daily", "--source", dpc, "--indicator", "positivity")["count"][300] == pytest.approx(
        share[300]
    )


def test_wrong_requests_name_the_cure(dpc, tmp_path):
    assert "Did you mean 'Lombardia'" in refusal(
        "phases", "--source", dpc, "--level", "region", "--area", "lombarda"
    )
    assert "only cases" in refusal(
        "phases", "--source", dpc, "--level", "province", "--indicator", "deceduti"
    )
    assert "run from 2020-02-24" in refusal("phases", "--source", dpc, "--as-of", "2019-01-01")
    assert "has no dati-andamento" in refusal("phases", "--source", tmp_path)
