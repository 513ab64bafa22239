"""The dates that Marano and Sayed (2022) report for Italy, to set beside ours."""

from dataclasses import dataclass
from datetime import date

from phasewatch.analysis.dated_phases import dated_phases
from phasewatch.analysis.run import Run
from phasewatch.core.phases import Phase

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


def beside_ours(run: Run) -> list[Comparison]:
    """We read the paper's two dates as the first and the last controlled day."""
    comparisons = []
    for detector, (first, last) in CONTROLLED_PHASE.items():
        ours = [one for one in dated_phases(run, detector) if one.call == Phase.CONTROLLED]
        comparisons += [
            Comparison(detector, "first controlled day", ours[0].first if ours else None, first),
            Comparison(detector, "last controlled day", ours[-1].last if ours else None, last),
        ]
    return comparisons
