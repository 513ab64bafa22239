"""How the numbers are written, and what kind of quantity they are."""

import re
from collections.abc import Sequence
from datetime import date
from math import log
from typing import cast

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.special import ndtr, ndtri

from phasewatch.core.arrays import Floats
from phasewatch.core.errors import quoted
from phasewatch.core.measure import Kind, Measure
from phasewatch.core.questions import Choice, Guess, OpenQuestion
from phasewatch.core.windows import increments, lagged
from phasewatch.sources.tables import vocabulary as words
from phasewatch.sources.tables.gather import Strands
from phasewatch.sources.tables.numbers import MARKS, decimal_mark_of, number
from phasewatch.sources.tables.table import Column, Table
from phasewatch.sources.tables.vocabulary import mentions

KINDS = {"new": "new counts", "cumulative": "a running total", "level": "a level"}
MARK_CHOICES = {mark: Choice(f"read a decimal {name}", "decimal", name) for name, mark in MARKS.items()}
JUDGED_AREAS, JUDGED_TEXTS = 300, 5000
# The share of a running total's changes that are downward corrections: usually, and at most.
FALLS_IN_A_TOTAL, MOST_FALLS = 0.02, 0.3
# A heading's "total" may mean all ages, so a short rise does not make it a running one.
FEW_STEPS = 20
# One reading must be this many times likelier than the other for the guess not to be close.
CLEAR_ODDS = 50
TOO_SMOOTH = 0.5
# The areas of one outbreak rise together, so only this many dates rule out a wave, however many areas agree.
LONG_RISE = 40


def decimal_mark(table: Table, columns: Sequence[Column], guesses: list[Guess]) -> str:
    distinct = Column("", pa.chunked_array([column.distinct for column in columns]))
    is_whole = distinct.holding("^[0-9]*$")
    whole, marked = (distinct.distinct.filter(some) for some in (is_whole, ~is_whole))
    mark, open_cell = decimal_mark_of(sorted(whole[:3].to_pylist() + marked[:JUDGED_TEXTS].to_pylist()))
    if not open_cell or (mark == "." and "." in open_cell):
        return mark or "."
    mark = mark or decimal_mark_of(text for other in table.edges for text in other.sample)[0]
    counts = mentions(columns[0].name, words.CASES | words.NEW | {"count", "death"})
    if not mark and counts and not mentions(columns[0].name, words.LEVEL | words.DERIVED):
        mark = "," if "." in open_cell else "."
    if not mark and table.separator == ";":
        question = f"The mark in numbers such as {quoted(open_cell)} could separate thousands or decimals."
        raise OpenQuestion(question, tuple(MARK_CHOICES.values()))
    rival = MARK_CHOICES["." if mark == "," else ","]
    guesses.append(Guess(f"{quoted(open_cell)} is {number(open_cell, mark or '.'):.15g}.", (rival,)))
    return mark or "."


def suppression_codes(values: Floats, guesses: list[Guess]) -> tuple[float, ...]:
    """A row of nines that is negative, or far above all else, stands for a value that was withheld."""
    codes = []
    for code in (float(np.fmin.reduce(values, None)), float(np.fmax.reduce(values, None))):
        # A single −99 may be a real correction.
        if not re.fullmatch(r"-9{2,}|9{4,}", f"{code:.0f}") or (code == -99 and (values == code).sum() == 1):
            continue
        if abs(code) > 5 * np.fmax.reduce(np.where(values == code, 0, values) * np.sign(code), None):
            guesses.append(Guess(f"Took {code:.0f} for a withheld value, which sums leave out.", close=True))
            codes.append(code)
    return tuple(codes)


def restarts_of(strands: Strands) -> tuple[date, ...]:
    """The dates, about a year apart, on which most series fell to a fraction of themselves and stayed low."""
    values = pd.DataFrame(strands.values[:, :JUDGED_AREAS]).ffill().to_numpy()
    before = lagged(values, 1)
    dropped = (values < before / 3) & ~(lagged(values, -1) > 0.9 * before) & ~(lagged(values, 2) < before / 3)
    # A total that starts again holds one period's cases. One that was revised downwards holds many.
    dropped &= values <= 3 * np.fmax.reduce(values - before, axis=0)
    days = strands.dates[dropped.sum(axis=1) > (before > 0).sum(axis=1) / 2]
    return tuple(days.date) if (np.diff(days) > np.timedelta64(330, "D")).all() else ()


def kind_of(
    heading: str, strands: Strands, restarts: tuple[date, ...], guesses: list[Guess], is_share: bool
) -> Kind:
    judged = np.s_[:, :: -(-len(strands.keys) // JUDGED_AREAS)]
    values = np.where(strands.clash[judged], np.nan, strands.values[judged])
    steps = increments(np.log(np.where(values > 0, values, np.nan)))
    steps = np.delete(steps, strands.dates.searchsorted(pd.DatetimeIndex(restarts)), axis=0)
    steps = steps[np.abs(steps) > 0]
    falls, fractional = (steps < 0).sum() / max(len(steps), 1), (values > np.floor(values)).any()
    if mentions(heading, words.CUMULATIVE) and falls <= MOST_FALLS:
        return "cumulative"
    if is_share:
        return "level"
    if mentions(heading, words.NEW) and words.names_a_measure(heading) and not fractional:
        return "new"
    if mentions(heading, words.TOTAL) and len(steps) > FEW_STEPS and falls <= MOST_FALLS / 3:
        return "cumulative"
    # The current patients are a level, but the current week is only a date.
    if fractional or mentions(
        heading, words.LEVEL - {"current"} if mentions(heading, words.DATE_PARTS) else words.LEVEL
    ):
        return "level"
    if len(steps) < 4 or falls > MOST_FALLS / 2:
        return "new"
    # New counts fall as often as their own pace and noise imply. A total falls only when it is corrected.
    as_new = np.clip(ndtr(-steps.mean() / (steps.std() + 1e-12)), FALLS_IN_A_TOTAL / 10, 0.5)
    of_a_fall, of_a_rise = log(FALLS_IN_A_TOTAL / as_new), log((1 - FALLS_IN_A_TOTAL) / (1 - as_new))
    log_odds = len(steps) * (falls * of_a_fall + (1 - falls) * of_a_rise)
    # Values too smooth to be counts, with changes that are not, are a total or else a moving average.
    smooth = _noise(values) < TOO_SMOOTH < _noise(increments(values))
    kind, other = ("cumulative", "new") if smooth or log_odds > 0 else ("new", "cumulative")
    clear = log_odds * (1 if kind == "cumulative" else -1) > log(CLEAR_ODDS)
    if not clear or (kind == "cumulative" and not smooth and len(values) < LONG_RISE):
        paces = {"new": _pace(values, strands), "cumulative": _pace(increments(values), strands)}
        rival = Choice(f"read them as {KINDS[other]}{paces[other]}", "kind", other)
        reason = f"The values nearly always rise, and were taken for {KINDS[kind]}{paces[kind]}."
        guesses.append(Guess(reason, (rival,), close=True))
    return cast(Kind, kind)


def is_rate(heading: str, strands: Strands, measure: Measure) -> bool:
    """Unlike a count of patients, such a level cannot be added up over groups."""
    looks_so = mentions(heading, words.RATIOS) or bool((strands.values % 1 > 0).any())
    return measure.kind == "level" and (looks_so or not measure.scales_with_coverage)


def _noise(counts: Floats) -> float:
    """The scatter about a straight line, as a multiple of Poisson's, which is the least that counts have."""
    middle = np.where(counts[1:-1] > 0, counts[1:-1], np.nan)
    scatter = np.abs(np.diff(counts, 2, axis=0)) / np.sqrt(6 * middle)
    return float(np.nanmedian(scatter) / ndtri(0.75)) if np.isfinite(scatter).any() else np.nan


def _pace(counts: Floats, strands: Strands) -> str:
    """The change from the three weeks or months before to the last three, in words."""
    calendar = strands.calendar
    rows = min(3 * calendar.per_span, (len(counts) - 1) // 2)
    before, last = np.nansum(counts[-2 * rows : -rows]), np.nansum(counts[-rows:])
    if not min(before, last) > 0:
        return ""
    return f" (lately {(last / before) ** (calendar.per_span / rows) - 1:+.0%} a {calendar.span})"


def lists_only_cases(strands: Strands) -> bool:
    """Many absent rows, among small counts that are never zero, may be the dates without cases."""
    rows = strands.rows > 0
    if rows.all() or np.fmin.reduce(strands.values, None) not in (1, 2):
        return False
    between = np.logical_or.accumulate(rows, axis=0) & np.logical_or.accumulate(rows[::-1], axis=0)[::-1]
    return bool((between & ~rows).sum() > 0.05 * between.sum())
