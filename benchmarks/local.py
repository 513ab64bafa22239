"""Our trend and CDC's own label for its local areas, each against what followed."""

import os

import pandas as pd

from phasewatch import detect, load
from phasewatch.analysis.calibration import rose
from phasewatch.sources import LIVE_FEEDS
from tests.support import SHARED

THEIRS = {"Increasing": "up", "Decreasing": "down", "No Change": "neither"}
OURS = {"growing": "up", "likely-growing": "up", "unclear": "neither"}
OURS |= {"likely-declining": "down", "declining": "down"}


def both_calls(name, offer):
    """A row for each area and week on which both gave a call, and what followed is known."""
    series, column = load("cdc", level="local", indicator=name), offer.spec.layout.values[0]
    labels = column.replace("percent_visits", "ed_trends")
    rows = pd.read_parquet(SHARED / "feeds" / offer.path, columns=["hsa", "week_end", labels])
    rows = rows.assign(week_end=pd.to_datetime(rows["week_end"])).drop_duplicates(["hsa", "week_end"])
    daily = detect(series).daily.assign(rose=rose(series).T.ravel())
    both = daily.merge(rows, left_on=["area", "date"], right_on=["hsa", "week_end"])
    calls = {"phasewatch": both["trend"].map(OURS), "CDC": both[labels].map(THEIRS), "rose": both["rose"]}
    return pd.DataFrame(calls).dropna()


def main():
    os.environ["PHASEWATCH_FEEDS"] = str(SHARED / "feeds")
    for name, offer in LIVE_FEEDS["cdc"].offers_at("local").items():
        calls = both_calls(name, offer)
        for who in ("phasewatch", "CDC"):
            followed, called = calls.groupby(who)["rose"].mean(), (calls[who] != "neither").mean()
            print(
                f"{name}, {len(calls):,} weeks, {who}: gave a direction in {called:.0%}; it rose after "
                f"{followed['up']:.0%} of its rises and {followed['down']:.0%} of its falls"
            )


if __name__ == "__main__":
    main()
