"""Whether empty cells are zeros, and whether the last zeros are rows that nobody has filled in yet."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from phasewatch.core.errors import InputError
from phasewatch.core.questions import Choice, Guess
from phasewatch.core.windows import increments
from phasewatch.sources.tables.gather import Strands, gather
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.read import end_of

AS_ZERO = Choice("take empty cells and dashes as zero", "blank", "zero")
SMALL_COUNT = 10  # Where no count is as small as this, a blank is hardly a zero.


def last_filled_in(draft: Draft, today: date) -> pd.Timestamp | None:
    """In a template's later rows, formulas give 0 or repeat a running total."""
    layout, strands = draft.layout, gather(draft.table, draft.layout)
    to_come = int((strands.calendar.ends(strands.dates) > pd.Timestamp(today)).sum())
    if layout.shape == "line-list" or not (to_come or np.fmax.reduce(strands.values[-1]) == 0):
        return None
    with suppress(InputError):  # The rows that a filter leaves out also show how far the table is filled in.
        whole = replace(layout.whole, where=(), keys=(*layout.keys, *dict(layout.where)))
        strands, layout = gather(draft.table, whole), whole
    values, is_open = strands.values, np.isnan(strands.values[-1])
    others = [name for name in draft.measures if name not in layout.values and layout.shape == "long"]
    blocks = [values, *(gather(draft.table, replace(layout, values=(name,))).values for name in others)]
    parts = [block[:, np.isnan(block[-1])] for block in blocks]
    # Neighbouring columns, or rows, that end in blanks add up to the values that go on.
    sums, total = np.cumsum([0, *map(np.nansum, parts)]), np.nansum(values[:, ~is_open])
    is_sum = total > 0 and np.isin(sums + total, sums).any()
    steps = increments(values)
    is_running = (steps > 0).any(axis=0) & ~(steps < 0).any(axis=0) & (values[-1] > 0)
    has_news = ((np.abs(values) > 0) & ~(is_running & (steps == 0))).any(axis=1)
    end = int(np.flatnonzero(has_news).max(initial=-1)) + 1
    if is_sum and (to_come or draft.options.blank != "zero"):
        end = max(end, end_of(np.hstack(parts)))
    elif not to_come:
        return None
    elif not has_news[:end].all():  # Where dates without a case are usual, those that are past stay.
        end = max(end, len(values) - to_come)
    if not 0 < end < (len(values) if draft.options.blank == "zero" else end_of(values)):
        return None
    reason = f"The dates after {strands.dates[end - 1].date()} have not been filled in, and were left out."
    draft.guesses.append(Guess(reason, () if to_come else (AS_ZERO,), close=not to_come))
    return strands.dates[end - 1]


def question_blanks(draft: Draft, strands: Strands, today: date) -> None:
    """Counts that are never written as 0 may have their zeros left blank."""
    least, is_blank = np.fmin.reduce(strands.values, None), np.isnan(strands.values) & (strands.rows > 0)
    is_blank[strands.calendar.ends(strands.dates) > pd.Timestamp(today)] = False
    if not draft.options.blank and is_blank.any() and not (strands.values == 0).any():
        as_zero = gather(draft.table, replace(draft.layout, blank_is_zero=True))
        if (as_zero.values == 0).any():
            reason = "No count is zero, and some cells are empty or hold a dash. Those were taken as missing."
            rivals = (AS_ZERO, Choice("confirm that they are missing", "blank", "missing"))
            draft.guesses.append(Guess(reason, rivals, close=not least > SMALL_COUNT))
