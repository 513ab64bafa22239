"""Which reports can be used, what they cover, and where no call can be made.

Each row depends on earlier rows only, and only what is said of a count depends on its unit.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import carried_forward, lagged, last_row_where, rows_since, running, window_sum
from phasewatch.methods.corrections import without_corrections
from phasewatch.methods.notes import Note, Notes, has, noted

# Calls stop below the first of each pair, and resume at the second. The pairs are for the cases in the last
# 15 days, for the mean of a head count, and for the share of any other value's reports that are above zero.
FEW_CASES, FEW_PEOPLE, FEW_POSITIVE = (6.0, 10.0), (2.0, 4.0), (0.4, 0.6)
# Among reports of this size, a zero is a missed report.
TOO_MANY_FOR_ZERO = 5.0
# Zeros after so many cases, or a repeat so many steps high, come from a feed that is stuck.
TOO_MANY_FOR_CHANCE = 29.5


@dataclass(frozen=True)
class Reports:
    """Arrays of shape (dates, areas).

    Attributes
    ----------
    values
        The usable reports, else NaN.
    spans
        How many periods each report covers: a count holds all since the last report, other values their own.
    counted
        Whether the values so far were whole numbers of events, and so have Poisson noise.
    begins, begun
        The reports from which the model starts, at first and after each stop; and the rows from there on.
    stopped
        Whether nothing above zero has been reported lately, or yet.
    """

    values: Floats
    spans: NDArray[np.int16]
    counted: Bools
    begins: Bools
    begun: Bools
    stopped: Bools
    no_data: Bools
    too_few: Bools
    notes: Notes

    def of(self, areas: slice) -> "Reports":
        return Reports(*(np.ascontiguousarray(values[:, areas]) for values in vars(self).values()))


@remembered
def screen(series: SeriesSet) -> Reports:
    values, notes = without_corrections(series)
    silence, counted = series.calendar.longest_silence, np.zeros(values.shape, bool)
    if series.measure.is_count:
        counted = ~running(np.logical_or, values > np.floor(values))
    frozen = _frozen(values)
    values[frozen] = np.nan

    positive = values > 0
    cases = window_sum(np.fmax(values, 0, dtype=np.float32), silence)
    reports, positives = window_sum(~np.isnan(values), silence), window_sum(positive, silence)
    stopped = positives == 0
    doubted = counted & series.measure.zero_may_be_missing
    missed = doubted & (values == 0) & ~stopped & (cases >= TOO_MANY_FOR_ZERO * positives)
    fell_silent = doubted & stopped & (last_row_where(positive) >= 0)
    if fell_silent.any():
        fell_silent &= carried_forward(cases, positive) >= TOO_MANY_FOR_CHANCE
    values[missed] = np.nan
    # The rise that undoes a fall in a running total also holds the cases of the day on which it fell.
    undone = has(notes, Note.CORRECTION) & lagged(has(notes, Note.GLITCH), -1, False)
    spans = _spans(series, values, absent=missed | undone | np.isnan(series.counts))
    begins = _beginnings(series, positive, stopped)

    notes |= noted(Note.FROZEN, frozen) | noted(Note.MISSING, np.isnan(series.counts))
    return Reports(
        values=values,
        spans=spans,
        counted=counted,
        begins=begins,
        begun=carried_forward(begins, begins | stopped),
        stopped=stopped,
        no_data=(reports == 0) | fell_silent,
        too_few=stopped | _scarce(series, counted, cases, reports, positives),
        notes=notes | noted(Note.MISSED, missed) | noted(Note.CATCH_UP, spans > 1),
    )


def _frozen(values: Floats) -> Bools:
    """The third and later of equal values, in a series whose steps are too fine for that to be chance."""
    before = lagged(values, 1)
    repeated = values == before
    frozen = repeated & lagged(repeated, 1, False)
    columns = frozen.any(axis=0)
    steps = np.abs(values[:, columns] - before[:, columns])
    finest = running(np.minimum, np.where(steps > 0, steps, np.inf)) if columns.any() else steps
    frozen[:, columns] &= values[:, columns] >= TOO_MANY_FOR_CHANCE * finest
    return frozen


def _gaps_carry_over(series: SeriesSet) -> bool:
    """A week's count is that week's, even if the one before is missing."""
    return series.measure.is_running_total or (series.measure.is_count and series.calendar.is_daily)


def _spans(series: SeriesSet, values: Floats, absent: Bools) -> NDArray[np.int16]:
    spans = np.ones(values.shape, np.int16)
    if not _gaps_carry_over(series):
        return spans
    rows, columns = np.nonzero(lagged(absent, 1, False) & ~np.isnan(values))
    since = rows_since(~absent)[rows - 1, columns] + 1
    covers = (since <= rows) & (since <= series.calendar.longest_silence + 1)
    if not series.measure.is_running_total:
        # Where a daily series has no rows for some days, their cases may be lost rather than late. The count
        # after them is then nearer to one day's than to all of theirs.
        last = np.maximum(rows - since, 1)
        skipped = np.isnan(series.counts[rows - 1, columns]) & (values[last - 1, columns] > 0)
        covers &= ~skipped | (values[rows, columns] > values[last, columns] * np.sqrt(since))
    spans[rows[covers], columns[covers]] = since[covers]
    return spans


def _beginnings(series: SeriesSet, positive: Bools, stopped: Bools) -> Bools:
    first = positive & lagged(stopped, 1, True)
    if not _gaps_carry_over(series):
        return first
    # Nothing says how long a first count covers, so the second is the first to give a rate.
    return positive & ~first & lagged(carried_forward(first, positive), 1, False)


def _scarce(
    series: SeriesSet,
    counted: Bools,
    cases: Floats,
    reports: NDArray,
    positives: NDArray,
) -> Bools:
    reports, silence = np.maximum(reports, 1, dtype=np.float32), series.calendar.longest_silence
    if series.measure.is_head_count:
        return _stays_below(cases / reports, *FEW_PEOPLE)
    if series.tests is not None:
        # Where the number of tests is not known, the positives may have been many.
        detections = np.where(
            np.isnan(series.tests) & (series.counts > 0), np.inf, series.counts * series.tests
        )
        cases, counted = window_sum(np.fmax(detections / 100, 0), silence), np.ones_like(counted)
    elif not series.measure.is_count:
        return _stays_below(positives / reports, *FEW_POSITIVE)
    # A young series is judged by its rate so far.
    amount = np.where(counted, cases * (silence + 1) / reports, np.inf)
    return _stays_below(amount, *FEW_CASES)


def _stays_below(amount: Floats, few: float, enough: float) -> Bools:
    """From when the amount falls under `few`, until it reaches `enough`."""
    return last_row_where(amount < few) > last_row_where(amount >= enough)
