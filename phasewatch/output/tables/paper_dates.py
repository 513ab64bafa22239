"""The dates that Marano and Sayed (2022) report for Italy, to set beside ours."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from phasewatch.analysis.run import Run

FIRST_DAY, LAST_DAY = date(2020, 2, 25), date(2020, 11, 15)
PERIOD = f"{FIRST_DAY}..{LAST_DAY}"
CONTROLLED_PHASE = {
    "bllr": (date(2020, 4, 15), date(2020, 7, 18)),
    "lms": (date(2020, 5, 4), date(2020, 7, 24)),
}


@dataclass(frozen=True)
class Comparison:
    detector: str
    event: str
    ours: date | None
    theirs: date


def comparable(run: Run) -> bool:
    on_its_data = run.series.is_paper_series and run.series.dates[-1].date() == LAST_DAY
    return on_its_data and run.method.is_published_one


def beside_ours(phases: pd.DataFrame) -> list[Comparison]:
    """We read the paper's two dates as the first and the last controlled day."""
    comparisons = []
    for detector, (first, last) in CONTROLLED_PHASE.items():
        ours = phases[(phases["detector"] == detector) & (phases["phase"] == "controlled")]
        for event, day, theirs in (
            ("first controlled day", ours["start"].min(), first),
            ("last controlled day", ours["end"].max(skipna=False), last),
        ):
            comparisons.append(Comparison(detector, event, None if pd.isna(day) else day.date(), theirs))
    return comparisons
