"""How high the latest week is: against past seasons' thresholds, or else against all earlier weeks."""

from typing import Any

import numpy as np
import pandas as pd

from phasewatch.analysis.run import Run
from phasewatch.analysis.standing import ranks, standing_of
from phasewatch.output.wording.sentences.counts import expects_more
from phasewatch.output.wording.words import amount, long_date

FEWEST_WEEKS_TO_RANK, FEWEST_WEEKS_FOR_A_SHARE = 7, 20


def activity(run: Run, status: Any, verb: str) -> str:
    """The level, or else why there is none and the rank; then the season so far."""
    allowing = ", allowing for late reports" if expects_more(run.series, status) else ""
    if status.activity:
        level = "at baseline" if status.activity == "baseline" else status.activity.replace("-", " ")
        sentences = [f"Activity {verb} {level}{allowing}."]
    else:
        sentences = [f"No activity level can be given, because {status.activity_note}."]
        if rank := _rank(run, run.series.areas.index(status.area)):
            sentences.append(f"The latest week {verb} {rank}{allowing}.")
    if pd.notna(status.threshold_crossed):
        sentences.append(
            f"The season passed its epidemic threshold on {long_date(status.threshold_crossed)}, and its "
            f"highest week reported so far {verb} {amount(status.season_peak, run.series.indicator)}."
        )
    return " ".join(sentences)


def _rank(run: Run, column: int) -> str:
    """The latest week among the area's own earlier weeks with data; empty if those are too few."""
    series = run.series.take([column])
    weeks = standing_of(series, run.periods.final[:, [column]])
    rank = ranks(weeks)
    earlier, lower, higher = rank.earlier.item(), rank.lower.item(), rank.higher.item()
    # Daily data have a week that ends on every day, but only one in seven of those is a separate week.
    if (count := earlier // series.calendar.per_span) < FEWEST_WEEKS_TO_RANK:
        return ""
    if lower == higher == 0:
        place = "the same as all"
    elif lower == 0:
        place = "lower than all" if higher == earlier else "as low as any of the"
    elif higher == 0:
        place = "higher than all" if lower == earlier else "as high as any of the"
    else:
        share = min(max(max(lower, higher) / earlier, 0.01), 0.99)
        many = round(share * count) if count < FEWEST_WEEKS_FOR_A_SHARE else f"{share:.0%}"
        place = f"{'higher' if lower >= higher else 'lower'} than {many} of the"
    first = series.dates[int(np.isnan(weeks.values).argmin())]
    basis = "data" if series.tests is None else "enough tests"
    return f"{place} {count:,} earlier weeks with {basis} since {first:%B %Y}"
