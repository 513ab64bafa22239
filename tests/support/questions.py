"""The real-time questions in ../shared/trends, and the independent scorer of answers to them."""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from phasewatch import detect, load
from phasewatch.core.series import SeriesSet
from phasewatch.methods.nowcast import nowcast
from phasewatch.sources.frames import from_pandas
from tests.support import SHARED
from training.data import Data
from training.sources import us_releases

WEEKLY_KINDS = {
    "flu-admissions": "new",
    "covid-admissions": "new",
    "rsv-admissions": "new",
    "covid-ed-visits": "level",
}
ADMISSIONS = ("flu-admissions", "covid-admissions", "rsv-admissions")
ITALY = {
    "italy-cases": "nuovi_positivi",
    "italy-deaths": "deceduti",
    "italy-icu-admissions": "ingressi_terapia_intensiva",
}


@dataclass(frozen=True)
class Asked:
    """Questions about one series, which holds nothing that was published after they were asked.

    Italy's data were never revised and the method is causal, so there one series serves every date.
    """

    series: SeriesSet
    questions: pd.DataFrame

    @cached_property
    def cells(self):
        rows = self.series.dates.get_indexer(self.questions["date"])
        return rows, pd.Index(self.series.areas).get_indexer(self.questions["area"])


def releases(name):
    return pd.read_csv(SHARED / f"trends/{name}.csv.gz", parse_dates=["as_of", "date"])


def asked():
    questions = pd.read_csv(SHARED / "trends/questions.csv", parse_dates=["as_of", "date"], low_memory=False)
    batches = []
    for name, kind in WEEKLY_KINDS.items():
        published = releases(name).groupby("as_of")
        for as_of, some in questions[questions["set"] == name].groupby("as_of"):
            table = published.get_group(as_of).pivot(index="date", columns="area", values="value")
            batches.append(Asked(from_pandas(table, kind), some))
    for name, indicator in ITALY.items():
        regions = load(SHARED / "pcm-dpc", level="region", indicator=indicator)
        batches.append(Asked(regions, questions[questions["set"] == name]))
    return batches


def answers(batches, **settings):
    parts = []
    for batch in batches:
        rows, columns = batch.cells
        daily = detect(batch.series, **settings).daily.iloc[columns * len(batch.series.dates) + rows]
        parts.append(
            batch.questions.assign(**{name: np.array(daily[name]) for name in ("p_growing", "phase")})
        )
    return pd.concat(parts)


def scored(answers):
    """The scorer's figures, by set."""
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        answers[["set", "as_of", "area", "p_growing", "phase"]].to_csv(file.name, index=False)
        printed = subprocess.check_output([sys.executable, SHARED / "tools/score_trends.py", file.name])
    return {line["set"]: line for line in map(json.loads, printed.splitlines())}


def with_releases(name):
    """One series that holds every release of a weekly set."""
    return us_releases(Data(), name)


def asked_with_releases(batches):
    """The same questions, each with all the releases up to its day."""
    whole = {name: with_releases(name) for name in WEEKLY_KINDS}
    return [
        replace(batch, series=whole[name].until(batch.questions["as_of"].iloc[0].date()))
        if name in whole
        else batch
        for batch in batches
        for name in batch.questions["set"][:1]
    ]


def admissions_brier(answers):
    """Over the three sets of admissions together."""
    some = answers[answers["set"].isin(ADMISSIONS)]
    return ((some["p_growing"].fillna(0.5) - some["rose"]) ** 2).mean()


def nowcasts(name):
    """The newest week of each release but the last four, where its settled count is 30 or more."""
    whole, parts = with_releases(name), []
    for day in whole.releases.days[:-4]:
        then = whole.until(day.date())
        newest = pd.DataFrame({"count": then.counts[-1]}, then.areas).assign(
            settled=whole.to_frame().loc[then.dates[-1]]
        )
        if late := nowcast(then):
            newest = newest.assign(nowcast=late.value[-1], low=late.low[-1], high=late.high[-1])
        parts.append(newest.query("settled >= 30 and count > 0"))
    table = pd.concat(parts, ignore_index=True)
    return table.fillna(dict.fromkeys(["nowcast", "low", "high"], table["count"]))


def nowcast_scores(table):
    """The nowcast's mean absolute log error over the raw count's, and the share that its interval holds."""
    raw, ours = (np.log(table[column] / table["settled"]).abs().mean() for column in ("count", "nowcast"))
    return ours / raw, table["settled"].between(table["low"], table["high"]).mean()
