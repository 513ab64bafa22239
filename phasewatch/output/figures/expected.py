"""What the scan expected, and its signals, on a chart of one area."""

import numpy as np

from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.verdicts import Verdict
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.theme import Trace

COLOUR, BAND = "#8a6d1f", "rgba(196,160,60,0.16)"
SIGNAL = "Part of a signal"


def expected_traces(chosen: Chosen, column: int, rows: slice, days: list[str]) -> list[Trace]:
    """A band from the expected value to the upper limit. A day's is too ragged to help without a signal."""
    expected, limit = chosen.scan.expected[rows, column], chosen.scan.upper_limit[rows, column]
    is_ragged = chosen.series.calendar.is_daily and not chosen.scan.signal[rows, column].any()
    if np.isnan(expected).all() or is_ragged:
        return []
    hover = {"hovertemplate": f"%{{y:{captions.value_format(chosen.series)}}}"}
    # A gap would make the fill run across it, so there the band closes to nothing.
    edges = [np.nan_to_num(edge).tolist() for edge in (expected, np.maximum(limit, expected))]
    return [
        theme.line(days, edges[0], "", BAND, 0, hoverinfo="skip"),
        theme.line(days, edges[1], "", BAND, 0, hoverinfo="skip", fill="tonexty", fillcolor=BAND),
        theme.line(days, theme.listed(limit), "Upper limit", BAND, 0, **hover),
        theme.line(days, theme.listed(expected), "Expected", COLOUR, 1, **hover),
    ]


def signal_traces(chosen: Chosen, column: int, rows: slice, days: list[str]) -> list[Trace]:
    counts = chosen.series.counts[rows, column]
    (found,) = np.nonzero(chosen.scan.signal[rows, column] & ~np.isnan(counts))
    size = 8 if len(days) <= 120 else 5
    marker = {"symbol": "diamond", "size": size, "color": theme.STYLES[Verdict.SIGNAL].fill}
    across = [days[row] for row in found]
    look = {"mode": "markers", "marker": marker, "hovertemplate": f"{SIGNAL}<extra></extra>"}
    return [theme.line(across, counts[found].tolist(), SIGNAL, COLOUR, 0, **look)] if found.size else []
