"""Rewrites the example files from the simulated outbreak: ``python data/make_examples.py``."""

from pathlib import Path

import numpy as np
import pandas as pd

import phasewatch

FOLDER = Path(__file__).parent


def main():
    cases = phasewatch.load("demo").to_frame().iloc[:, :3].astype(int)
    daily = cases[:182]
    long = daily.melt(var_name="area", value_name="new_cases", ignore_index=False)
    long.to_csv(FOLDER / "simulated-daily-long.csv")

    totals = daily.cumsum().T.rename_axis("area")
    totals.columns = totals.columns.strftime("%d/%m/%Y")
    totals.to_csv(FOLDER / "simulated-totals-wide.csv")

    weekly = cases.resample("W").sum().melt(var_name="region", value_name="cases", ignore_index=False)
    weekly["deaths"] = (
        phasewatch.load("demo", indicator="deaths")
        .to_frame()
        .iloc[:, :3]
        .resample("W")
        .sum()
        .melt()["value"]
        .astype(int)
        .to_numpy()
    )
    weekly["rate"] = (weekly["cases"] / 50).round(1)
    weekly.index = weekly.index.strftime("%G-W%V").rename("week")
    weekly.to_csv(FOLDER / "simulated-weekly.csv", sep=";", decimal=",")

    rng = np.random.default_rng(0)
    onsets = daily.index[:140].repeat(rng.binomial(daily["Simulated Hills"][:140], 0.06))
    people = pd.DataFrame(
        {"onset": onsets, "district": "Simulated Hills", "age": rng.integers(0, 95, len(onsets))}
    )
    people.to_csv(FOLDER / "simulated-line-list.csv", index=False)


if __name__ == "__main__":
    main()
