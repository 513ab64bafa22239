"""The trend in a sentence, and why it differs from the reported change where it does."""

from typing import Any

import numpy as np
import pandas as pd

from phasewatch.analysis.late_reports import drops_everywhere
from phasewatch.analysis.latest import Holiday, holiday_in, latest
from phasewatch.analysis.run import Run
from phasewatch.core.calendar import WEEK
from phasewatch.core.phases import Phase
from phasewatch.methods.notes import Note, has
from phasewatch.output.wording.sentences.counts import direction, expects_more
from phasewatch.output.wording.words import signed_percent

WAYS = {"growing": 1, "likely-growing": 1, "unclear": 0, "likely-declining": -1, "declining": -1}
MOVES = {1: "rose", 0: "held level", -1: "fell"}
HOLIDAYS = {Holiday.CHRISTMAS: "the Christmas holidays", Holiday.PUBLIC: "a public holiday"}
# A reported change of this many percent needs a word if the trend does not show it.
NOTABLE_PCT = 10


def trend(run: Run, column: int, status: Any, verb: str) -> str:
    way, move, weeks = WAYS[status.trend], direction(run.series, column), latest(run.series)
    words, change = status.trend.replace("-", " "), weeks.change_pct[column]
    low, rate, high = (
        100 * ((1 + value / 100) ** run.series.calendar.per_span - 1)
        for value in (status.growth_pct_low, status.growth_pct, status.growth_pct_high)
    )
    cause = _cause(run, column, status, move)
    if way == 0:
        has_turned = status.phase == Phase.GROWING.word and move < 0
        doubt = "that the wave has turned" if has_turned else "which way the trend runs"
        because = f", because {cause}" if cause and not abs(change) < NOTABLE_PCT else ""
        return f"It {verb} too soon to say {doubt}{because}."
    if way != move and not np.isnan(weeks.value[column] + weeks.previous[column]):
        # A rate beside a count that moved the other way would only confuse.
        because = cause or _wider_view(run, way)
        return f"Although the week {MOVES[move]}, the trend {verb} {words}, because {because}."
    interval = f"95% interval {signed_percent(low)} to {signed_percent(high)}"
    pace = f"The trend {verb} {words}, at about {signed_percent(rate)} a week ({interval})."
    if cause and abs(change) >= max(NOTABLE_PCT, abs(rate)) and not low <= change <= high:
        return f"{pace} The week {MOVES[move]} by more, perhaps because {cause}."
    # The weekly rate is measured from the two weeks before the latest.
    if (
        way > 0
        and run.series.step_days == WEEK
        and Holiday.CHRISTMAS in (_holiday_dip(run, column, ago) for ago in (1, 2))
    ):
        return f"{pace} A dip in the reports at Christmas can inflate that rate."
    return pace


def against_the_phase(run: Run, column: int, status: Any) -> str:
    """For a method that has phases alone."""
    move = direction(run.series, column)
    if move != (-1 if status.phase == Phase.GROWING.word else 1):
        return ""
    return f"Although the week {MOVES[move]}, the evidence has not been enough to change the phase."


def _cause(run: Run, column: int, status: Any, move: int) -> str:
    """What may have made the reported change, other than the outbreak; empty if nothing is known."""
    series, per_week = run.series, run.series.calendar.per_span
    weeks = latest(series)
    # Late reports explain a fall only if they are expected to make up much of it.
    fall = weeks.previous[column] - weeks.value[column]
    if move <= 0 and expects_more(series, status) and status.nowcast - status.count >= fall / 2:
        return "late reports are still to come"
    if move <= 0 and drops_everywhere(run):
        return "nearly all areas fell at once, as when reports are still to come"
    # A fall can come from a low latest week or a high one before it, and a rise from the reverse.
    low_ago, high_ago = (1, 0) if move > 0 else (0, 1)
    names = ("the latest week", "the week before")
    if holiday := _holiday_dip(run, column, low_ago):
        return f"{names[low_ago]} held {HOLIDAYS[holiday]}, which can distort the reports"
    for ago, note, how in ((low_ago, Note.DIP, "low"), (high_ago, Note.SURGE, "high")):
        end = max(weeks.row[column] + 1 - ago * per_week, 0)
        if has(run.estimate.notes[max(end - per_week, 0) : end, column], note).any():
            return f"a report for {names[ago]} was unusually {how} and was given little weight"
    return ""


def _holiday_dip(run: Run, column: int, weeks_ago: int) -> Holiday | None:
    """The holiday in that week, unless the week is an earlier one that showed no dip."""
    weeks = latest(run.series)
    day = run.series.dates[weeks.row[column]] - pd.Timedelta(weeks=weeks_ago)
    return holiday_in(run.series, column, day) if weeks_ago == 0 or weeks.dipped[weeks_ago, column] else None


def _wider_view(run: Run, way: int) -> str:
    if run.series.step_days != WEEK:
        return "it weighs the newest days most, and may draw on other areas"
    side = "higher" if way > 0 else "lower"
    return f"over a longer span, the next two weeks should still be {side} than the two before this one"
