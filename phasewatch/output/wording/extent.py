"""How many areas a series covers, in words."""

import numpy as np

from phasewatch.core.errors import counted
from phasewatch.core.series import SeriesSet


def areas_and_totals(series: SeriesSet) -> str:
    """Such as "52 areas and their total": a total is not one more area, and nor is one that has no data."""
    has_data = ~np.isnan(series.counts).all(axis=0)
    areas = int((series.is_counted & has_data).sum())
    totals = int(has_data.sum()) - areas
    if not totals:
        return counted(areas, "area")
    rest = "their total" if totals == 1 and areas > 1 else counted(totals, "total")
    return f"{counted(areas, 'area')} and {rest}"
