"""The season as a table."""

import numpy as np
import pandas as pd

from phasewatch.analysis.assessment.season import SeasonSummary
from phasewatch.output.tables.results import identity

# In the order of an interval's fields.
ENDS = ("", "_low", "_high")


def season_table(summary: SeasonSummary) -> pd.DataFrame:
    """A row per area."""
    run, peaks, (so_far, *earlier) = summary.forecast.run, summary.peaks, summary.totals
    weeks = np.array([one.week if one else [None] * len(ENDS) for one in peaks], "datetime64[s]")
    heights = np.array([one.height if one else [None] * len(ENDS) for one in peaks], float)
    return pd.DataFrame(
        {
            **identity(run, np.arange(len(peaks))),
            "date": run.series.dates[-1],
            "p_peak_passed": np.array([one and one.chance_passed for one in peaks], float),
            **{
                f"{name}{end}": values.reshape(-1, len(ENDS))[:, place]
                for name, values in (("peak_date", weeks), ("peak", heights))
                for place, end in enumerate(ENDS)
            },
            "total_so_far": so_far,
            **{f"total_{ago}y_ago": totals for ago, totals in enumerate(earlier, 1)},
            "label": run.series.indicator.title,
            **({} if summary.above is None else {"p_above": summary.chance_above}),
        }
    )
