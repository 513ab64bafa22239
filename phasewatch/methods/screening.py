"""Which reports can be used, what they cover, and where no call can be made.

Each row depends on earlier rows only, and nothing that is said of a level depends on its unit.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import carried_forward, lagged, last_row_where, rows_since, running, window_sum
from phasewatch.methods.corrections import without_corrections
from phasewatch.methods.notes import Note, Notes, has, noted
from phasewatch.methods.robust.constants import Constants


@dataclass(frozen=True)
class Reports:
    """Arrays of shape (dates, areas).

    Attributes
    ----------
    values
        The usable reports, else NaN.
    spans
        How many periods each report covers: a count holds all since the last report, a level only its own.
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


def screen(series: SeriesSet, constants: Constants) -> Reports:
    values, notes = without_corrections(series)
    silence, is_level = series.calendar.longest_silence, not series.measure.is_count
    counted = np.zeros(values.shape, bool) if is_level else ~running(np.logical_or, values > np.floor(values))
    frozen = _frozen(values, constants)
    values[frozen] = np.nan

    positive = values > 0
    cases = window_sum(np.fmax(values, 0, dtype=np.float32), silence)
    reports, positives = window_sum(~np.isnan(values), silence), window_sum(positive, silence)
    stopped = positives == 0
    missed = counted & (values == 0) & ~stopped & (cases >= constants.too_many_for_zero * positives)
    fell_silent = counted & stopped & (last_row_where(positive) >= 0)
    if fell_silent.any():
        fell_silent &= carried_forward(cases, positive) >= constants.too_many_for_chance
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
        too_few=stopped | _scarce(series, counted, cases, reports, positives, constants),
        notes=notes | noted(Note.MISSED, missed) | noted(Note.CATCH_UP, spans > 1),
    )


def _frozen(values: Floats, constants: Constants) -> Bools:
    """The third and later of equal values, in a series whose steps are too fine for that to be chance."""
    before = lagged(values, 1)
    repeated = values == before
    frozen = repeated & lagged(repeated, 1, False)
    columns = frozen.any(axis=0)
    steps = np.abs(values[:, columns] - before[:, columns])
    finest = running(np.minimum, np.where(steps > 0, steps, np.inf)) if columns.any() else steps
    frozen[:, columns] &= values[:, columns] >= constants.too_many_for_chance * finest
    return frozen


def _gaps_carry_over(series: SeriesSet) -> bool:
    """A week's count is that week's, even if the one before is missing."""
    kind = series.measure.kind
    return kind == "cumulative" or (kind == "new" and series.step_days == 1)


def _spans(series: SeriesSet, values: Floats, absent: Bools) -> NDArray[np.int16]:
    spans = np.ones(values.shape, np.int16)
    if not _gaps_carry_over(series):
        return spans
    rows, columns = np.nonzero(lagged(absent, 1, False) & ~np.isnan(values))
    since = rows_since(~absent)[rows - 1, columns] + 1
    covers = (since <= rows) & (since <= series.calendar.longest_silence + 1)
    if series.measure.kind == "new":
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
    constants: Constants,
) -> Bools:
    reports, silence = np.maximum(reports, 1, dtype=np.float32), series.calendar.longest_silence
    if series.measure.is_head_count:
        return _stays_below(cases / reports, constants.few_people, constants.enough_people)
    if series.tests is not None:
        # Where the number of tests is not known, the positives may have been many.
        detections = np.where(
            np.isnan(series.tests) & (series.counts > 0), np.inf, series.counts * series.tests
        )
        cases, counted = window_sum(np.fmax(detections / 100, 0), silence), np.ones_like(counted)
    elif not series.measure.is_count:
        return _stays_below(positives / reports, constants.few_positive, constants.enough_positive)
    # A young series is judged by its rate so far.
    amount = np.where(counted, cases * (silence + 1) / reports, np.inf)
    return _stays_below(amount, constants.few_cases, constants.enough_cases)


def _stays_below(amount: Floats, few: float, enough: float) -> Bools:
    """From when the amount falls under `few`, until it reaches `enough`."""
    return last_row_where(amount < few) > last_row_where(amount >= enough)
