"""The trend on monthly data that it was not fitted to, and whether it could forecast them.

The data are seven notifiable diseases in Germany's states. Each week's cases are spread over its days, which
are then added up by month.
"""

from dataclasses import asdict

import numpy as np
import pandas as pd

from phasewatch import Settings
from phasewatch.analysis.calibration import by_trend, calibration, rose
from phasewatch.analysis.run import run_method
from phasewatch.core.windows import lagged
from phasewatch.sources.frames import from_pandas
from tests.support import SHARED

MONTHS_AHEAD, PAST_YEARS = (1, 2, 3), 5


def monthly_series():
    cases = pd.read_csv(SHARED / "signals/states.csv.gz", parse_dates=["date"])
    for disease, rows in cases.groupby("disease"):
        days = rows.pivot(index="date", columns="area", values="cases").resample("D").bfill() / 7
        yield disease, from_pandas(days.resample("ME").sum().round().iloc[1:-1], "new")


def errors(run, ahead):
    """On log(count + 1): of the trend carried on, and of the last month moved as in the past years."""
    logs = np.log1p(run.periods.whole)
    trend = np.log1p(np.exp(run.fit.level + run.fit.growth * run.series.step_days * ahead))
    change = lagged(logs, -ahead) - logs
    seasonal = logs + np.median([lagged(change, 12 * years) for years in range(1, PAST_YEARS + 1)], axis=0)
    both = np.abs(np.array([trend, seasonal]) - lagged(logs, -ahead))
    return both[:, ~np.isnan(both.sum(axis=0) + run.chance("bllr"))]


def main():
    runs = {disease: run_method(series, Settings()) for disease, series in monthly_series()}
    judged = {}
    for disease, run in runs.items():
        judged[disease] = run.tracks["bllr"].calls, run.chance("bllr"), rose(run.series)
    judged["all"] = [np.concatenate(arrays) for arrays in zip(*judged.values(), strict=True)]
    print(
        pd.DataFrame({name: asdict(calibration(*some)) for name, some in judged.items()})
        .T.round(3)
        .to_string()
    )
    print(by_trend(*judged["all"][1:]).round(2))
    for ahead in MONTHS_AHEAD:
        found = {disease: errors(run, ahead) for disease, run in runs.items()}
        found["all"] = np.hstack(list(found.values()))
        ratios = ", ".join(f"{name} {own.mean() / peer.mean():.2f}" for name, (own, peer) in found.items())
        print(f"{ahead} ahead, the trend's error over the seasonal baseline's: {ratios}")


if __name__ == "__main__":
    main()
