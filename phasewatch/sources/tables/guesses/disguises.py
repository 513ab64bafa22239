"""Values that are not what they seem: logarithms, rolling sums, and steps where a label changes."""

import re

import numpy as np
import pandas as pd

from phasewatch.core.calendar import Calendar
from phasewatch.core.checks import folded
from phasewatch.core.errors import quoted
from phasewatch.core.questions import Choice, Guess
from phasewatch.sources.tables.gather import Strands
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.guesses.quantities import JUDGED_AREAS
from phasewatch.sources.tables.labels import keys_of
from phasewatch.sources.tables.numbers import is_blank
from phasewatch.sources.tables.rows import meeting
from phasewatch.sources.tables.values import read_numbers
from phasewatch.sources.tables.vocabulary import DATE_PARTS, mentions

LOG_BASES = {"log10": 10, "lg": 10, "log": 10, "log2": 2, "ln": np.e, "loge": np.e}
LARGEST_LOGARITHM, WINDOWS = 40, (7, 14)
AS_DAILY = Choice("read each as one day's count", "kind", "new")
DAY_WORDS = "t|d|days?|tage?|j|jours?|giorni|dias"
# A step is a change by at least this factor, and by this many times the usual change on the log scale.
LEAST_STEP, TIMES_USUAL = 2, 3
# A label that changes between more than this share of the reports is no fact about how they were made.
MOST_CHANGES = 0.15
# A small count doubles by chance, and a flag names no method.
FEWEST_CASES, FLAGS = 20, ("true", "false", "0", "1")


def log_base(draft: Draft, heading: str, strands: Strands) -> float | None:
    words = re.findall(r"[a-z]+(?:10|2)?", folded(heading).replace("log 10", "log10"))
    named = [word for word in words if word in LOG_BASES]
    if not named or draft.options.kind not in (None, "level") or (strands.values > LARGEST_LOGARITHM).any():
        return None
    reason = f"The values were taken for logarithms to the base {LOG_BASES[named[0]]:.3g}, and converted."
    draft.guesses.append(Guess(reason, close=named[0] == "log"))
    return LOG_BASES[named[0]]


def window_days(draft: Draft, heading: str, strands: Strands) -> int:
    """How many days each daily value sums or averages.

    A day's noise enters such a sum and leaves it a window later, so the curve then bends the opposite way.
    """
    if not strands.calendar.is_daily or draft.options.kind not in (None, "level"):
        return 1
    bends = np.sign(np.nan_to_num(np.diff(strands.values[:, :JUDGED_AREAS], 2, axis=0)))
    # A pattern that repeats within the window shows at these shorter lags too.
    within = max(abs((bends[lag:] * bends[:-lag]).sum()) for lag in (3, 4, 5))
    for days in WINDOWS:
        agreement = bends[days:] * bends[:-days]
        opposed, pairs = -agreement.sum(), np.count_nonzero(agreement)
        is_named = re.search(rf"(?<![0-9]){days}[ _-]?({DAY_WORDS})(?![a-z])", folded(heading))
        if is_named or opposed > max(0.2 * pairs, 3.5 * np.sqrt(pairs), 2 * within):
            reason = f"Each value seems to be a rolling {days}-day sum or mean, and was read as one."
            draft.guesses.append(Guess(reason, (AS_DAILY,), close=True))
            return days
    return 1


def question_steps(draft: Draft, base: float | None, calendar: Calendar) -> None:
    """A new laboratory or method can shift the values, which would pass for a change in the outbreak."""
    layout, dated = draft.layout, draft.dated
    others = [one for one in draft.labels if len(one.names) > 1 and one.column not in layout.keys]
    others = [one for one in others if not mentions(one.column, DATE_PARTS)]
    if layout.shape != "long" or layout.release or not others:
        return
    series = keys_of([draft.labelled(name) for name in layout.keys], len(dated.codes))[0]
    values = read_numbers([draft.table.column(layout.values[0])], dated.rows, layout.decimal)[0]
    values[~meeting(draft.table, layout.where)[dated.rows]] = np.nan
    least = 0 if (values % 1 > 0).any() else FEWEST_CASES
    logs = values * np.log(base) if base else np.log(np.where(values > least, values, np.nan))
    order = np.lexsort((dated.codes, series))
    order, days = order[~np.isnan(logs[order])], dated.days[dated.codes]
    follows = (np.diff(series[order]) == 0) & (
        np.diff(days[order]).astype(int) < max(30, 1.5 * calendar.days)
    )
    before, after = order[:-1][follows], order[1:][follows]
    jumps = np.abs(logs[after] - logs[before])
    is_step = jumps > max(np.log(LEAST_STEP), TIMES_USUAL * pd.Series(jumps).median())
    for labels in others:
        is_named = np.array([not (is_blank(name) or name.lower() in FLAGS) for name in labels.names])
        old, new = labels.codes[before], labels.codes[after]
        changes = (old != new) & is_named[old] & is_named[new]
        (steps,) = np.nonzero(changes & is_step)
        if len(steps) and changes.sum() <= min(MOST_CHANGES * len(changes), 5 * len(steps)):
            last, now = steps[-1], labels.names[new[steps[-1]]]
            how = f"{quoted(labels.column)} goes from {quoted(labels.names[old[last]])} to {quoted(now)}"
            reason = f"On {days[after[last]]}, the values change {np.exp(jumps[last]):.1f}-fold as {how}."
            keep = Choice(f"keep {quoted(now)} alone", "where", f"{labels.column}={now}")
            draft.guesses.append(Guess(f"{reason} Calls around such a step may be false.", (keep,), True))
