"""What tests and benchmarks share."""

import io
import os
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from phasewatch.cli import main
from phasewatch.cli.output import UNEXPECTED
from phasewatch.sources.download.copies import cache_folder

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def need(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def cli(*arguments, status=0):
    result = CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == status and UNEXPECTED not in result.stderr, result.stderr
    return result


def table(*arguments):
    return pd.read_csv(
        io.StringIO(cli(*arguments).stdout), keep_default_na=False, na_values=[""], dtype={"area": str}
    )


def refusal(*arguments):
    result = cli(*arguments, status=2)
    assert result.stdout == ""
    return result.stderr


def age_copies(days):
    then = time.time() - days * 86400 - 60
    for path in cache_folder().glob("*.zip"):
        os.utime(path, (then, then))


def dated(values, start="2023-01-02", freq="D"):
    return pd.Series(np.asarray(values, dtype=float), pd.date_range(start, periods=len(values), freq=freq))


def wave(days=120, peak=2000, rate=0.05):
    """Rises until the middle day, then falls."""
    return peak * np.exp(-rate * np.abs(np.arange(days) - days // 2))


def national_csv(days=40):
    """A small invented file in the layout of pcm-dpc's national one."""
    rows = [f"{day:%Y-%m-%d}T17:00:00,ITA,{count:.0f},\n" for day, count in dated(wave(days)).items()]
    return "".join(["data,stato,nuovi_positivi,note\n", *rows]).encode()


def reported(expected, seed, noise=0.08):
    """Counts with a weekday pattern and more than Poisson noise."""
    rng = np.random.default_rng(seed)
    weekdays = np.resize([0.6, 1.25, 1.15, 1.1, 1.1, 1.0, 0.8], len(expected))
    return rng.poisson(expected * weekdays * rng.lognormal(0, noise, len(expected))).astype(float)
