"""Our thresholds of activity beside those in ../shared/reference. It needs PHASEWATCH_FEEDS."""

from dataclasses import replace

import pandas as pd

from phasewatch import detect, load
from phasewatch.analysis.seasons import thresholds
from tests.support import SHARED

NAMES = ["epidemic", "medium", "high", "very_high"]


def gaps_to_reference():
    """Relative gaps: from the reference's own seasons, and from those that `status` finds for itself."""
    reference = pd.read_csv(SHARED / "reference/mem_thresholds.csv", index_col=[0, 1, 2])
    same, own = [], []
    for source, indicator, area in reference.index:
        # The reference was computed on the newest release, so a replay must not go back to an earlier one.
        series = replace(load(source, indicator=indicator), releases=None)
        weekly = series.to_frame()[area]
        same.append(thresholds([weekly[f"{year}-09-01" :][:40].to_numpy() for year in (2022, 2023, 2024)]))
        status = detect(series, area=area, as_of="2025-09-21").status
        own.append([status[f"threshold_{name}"].item() for name in NAMES])
    return [(pd.DataFrame(ours, reference.index, NAMES) / reference - 1).abs() for ours in (same, own)]
