"""Values that are not what they seem: logarithms, rolling sums, and steps where a label changes."""

import re

import numpy as np

from phasewatch.core.checks import folded
from phasewatch.core.errors import quoted
from phasewatch.core.questions import Choice, Guess
from phasewatch.sources.tables.gather import Strands
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.guesses.quantities import JUDGED_AREAS
from phasewatch.sources.tables.labels import keys_of, repeats
from phasewatch.sources.tables.values import read_numbers
from phasewatch.sources.tables.vocabulary import DATE_PARTS, mentions

LOG_BASES = {"log10": 10, "lg": 10, "log": 10, "log2": 2, "ln": np.e, "loge": np.e}
LARGEST_LOGARITHM = 40
WINDOWS = (7, 14)
DAY_WORDS = "t|d|days?|tage?|j|jours?|giorni|dias"
# A step is a change by at least this factor, and by this many times the usual change on the log scale.
LEAST_STEP, TIMES_USUAL = 2, 3
# A label that changes between more than this share of the reports is no fact about how they were made.
MOST_CHANGES = 0.15


def log_base(draft: Draft, heading: str, strands: Strands) -> float | None:
    named = [
        word
        for word in re.findall(r"[a-z]+(?:10|2)?", folded(heading).replace("g 1", "g1"))
        if word in LOG_BASES
    ]
    if not named or draft.options.kind not in (None, "level") or (strands.values > LARGEST_LOGARITHM).any():
        return None
    reason = f"The values were taken for logarithms to the base {LOG_BASES[named[0]]:.3g}, and converted."
    draft.guesses.append(Guess(reason, close=named[0] == "log"))
    return LOG_BASES[named[0]]


def window_days(draft: Draft, heading: str, strands: Strands) -> int:
    """How many days each daily value sums or averages.

    A day's noise enters such a sum and leaves it a window later, so the curve then bends the opposite way.
    """
    if strands.step_days > 1 or draft.options.kind not in (None, "level"):
        return 1
    bends = np.sign(np.nan_to_num(np.diff(strands.values[:, :JUDGED_AREAS], 2, axis=0)))
    for days in WINDOWS:
        agreement = bends[days:] * bends[:-days]
        opposed, pairs = -agreement.sum(), np.count_nonzero(agreement)
        is_named = re.search(rf"(?<![0-9]){days} ?({DAY_WORDS})\b", folded(heading))
        if opposed >= (0.1 * pairs if is_named else max(0.2 * pairs, 3.5 * np.sqrt(pairs), 1)):
            reason = f"Each value seems to be a rolling {days}-day sum or mean, and was read as one."
            draft.guesses.append(
                Guess(reason, (Choice("read each as one day's count", "kind", "new"),), True)
            )
            return days
    return 1


def question_steps(draft: Draft, base: float | None) -> None:
    """A new laboratory or method can shift the values, which would pass for a change in the outbreak."""
    layout, dated = draft.layout, draft.dated
    others = [
        one for one in draft.labels if one.column not in layout.keys and not mentions(one.column, DATE_PARTS)
    ]
    if layout.shape != "long" or layout.release or not others:
        return
    series = keys_of([draft.labelled(name) for name in layout.keys], len(dated.codes))[0]
    if not (others := [one for one in others if repeats(series, one) < repeats(series)]):
        return
    values = read_numbers([draft.table.column(layout.values[0])], dated.rows, layout.decimal)[0]
    logs = values * np.log(base) if base else np.log(np.where(values > 0, values, np.nan))
    order = np.lexsort((dated.codes, series))
    order = order[~np.isnan(logs[order])]
    follows = (np.diff(series[order]) == 0) & (np.diff(dated.days[dated.codes[order]]).astype(int) < 30)
    before, after = order[:-1][follows], order[1:][follows]
    jumps = logs[after] - logs[before]
    least = max(np.log(LEAST_STEP), TIMES_USUAL * np.median(np.abs(jumps))) if len(jumps) else 0
    for labels in others:
        is_named = np.array(labels.names)[labels.codes] != ""
        changes = (labels.codes[before] != labels.codes[after]) & is_named[before] & is_named[after]
        (steps,) = np.nonzero(changes & (np.abs(jumps) > least))
        if len(steps) and changes.sum() <= min(MOST_CHANGES * len(changes), 5 * len(steps)):
            old, new = (labels.names[labels.codes[rows[steps[-1]]]] for rows in (before, after))
            reason = (
                f"The values change {np.exp(abs(jumps[steps[-1]])):.1f}-fold just as {quoted(labels.column)} goes "
                f"from {quoted(old)} to {quoted(new)}, on {dated.days[dated.codes[after[steps[-1]]]]}. "
                "Calls around such a step may be false."
            )
            keep = Choice(f"keep {quoted(new)} alone", "where", f"{labels.column}={new}")
            draft.guesses.append(Guess(reason, (keep,), close=True))
