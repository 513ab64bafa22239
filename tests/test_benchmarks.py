"""The scripts behind the manual's figures are too slow to run here, so they could break unseen."""

from importlib import import_module

import pytest

from tests.support import ROOT

SCRIPTS = sorted(
    {file.stem for file in (ROOT / "benchmarks").glob("*.py")} - {"__init__", "chances", "measure"}
)


@pytest.mark.slow
@pytest.mark.parametrize("name", SCRIPTS)
def test_a_benchmark_finds_all_that_it_imports(name):
    assert callable(import_module(f"benchmarks.{name}").main)
