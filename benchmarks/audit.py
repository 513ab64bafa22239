"""The calls that the reported numbers plainly contradict, by the independent audit."""

import os

import numpy as np

from phasewatch import Settings
from phasewatch.analysis.run import run_method
from phasewatch.output.tables.results import daily_table
from tests.support import SHARED
from tests.support.audit import audit, audited_series


def main():
    os.environ["PHASEWATCH_FEEDS"] = str(SHARED / "feeds")
    for name in ("italy", "jhu", "cdc", "local", "ecdc", "rki"):
        runs = [run_method(series, Settings()) for series in audited_series(name)]
        dailies = list(map(daily_table, runs))
        print(name, audit(dailies))
        # `smoothed` is a mean of reports, which cannot stray far. The level that charts draw could.
        levels = [np.exp(run.estimate.fit.level).T.ravel() for run in runs]
        by_level = audit(daily.assign(smoothed=level) for daily, level in zip(dailies, levels, strict=True))
        print(f"{name}: the fitted level is adrift on {by_level['adrift']} dates")


if __name__ == "__main__":
    main()
