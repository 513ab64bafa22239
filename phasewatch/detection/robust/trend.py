"""Daily evidence: how far a robust estimate of the log level moves, in units of the recent noise."""

from dataclasses import dataclass

import numpy as np

from phasewatch.detection.notes import Note, Notes, noted
from phasewatch.detection.robust.screening import Screened
from phasewatch.series import WEEK, Floats
from phasewatch.windows import lagged, rows_since, running, window_sum

# A report moves the level by at most these many noise units. Faults mostly lose cases, so falls count less.
LARGEST_FALL, LARGEST_RISE = 0.28, 0.7
LARGEST_UNIT = 0.25
SLOPE_GAIN, SLOPE_DAMPING = 0.25, 0.9
WEEKDAY_GAIN = 0.4
# Evidence looks this many days ahead along the new slope.
LEAD = 0.25
NOISE_DAYS = 8
FIRST_NOISE, LEAST_NOISE = 0.3, 0.02
# Surprises beyond this many noise units teach no more than that, and beyond it by a margin are held back.
OUTLYING = 3.0
DIP_MARGIN, SURGE_MARGIN = 0.25, 0.5
LONGEST_DIP = 4
# Where more cases than this are expected, or after this many zeros, a zero is a missed report.
PLAUSIBLE_ZERO, LONGEST_ZEROS = 8, 3
# Added to the noise, so that a smooth series does not switch on a negligible change.
NOISE_FLOOR = 0.05
# A flat series is under control, so no change counts slightly against growth.
DRIFT = 0.06
LARGEST_STEP = 2.0
# Single precision is ample for noisy counts, and twice as quick; the bound keeps its exponentials finite.
SINGLE, LARGEST_LOG = np.float32, 42


@dataclass(frozen=True)
class Trend:
    """Arrays of shape (dates, areas).

    Attributes
    ----------
    llr
        Each report's evidence; NaN without one.
    used
        The part of each report that was taken to belong to its own period.
    filled
        `used`, with the expected value in place of what was left out.
    noise
        About the standard deviation of a report's logarithm.
    """

    llr: Floats
    used: Floats
    filled: Floats
    noise: Floats
    notes: Notes


def log_values(screened: Screened) -> Floats:
    """Half a case is added to counts, so that zero has a logarithm. Other values keep their scale."""
    shifted = screened.values.astype(SINGLE)
    shifted += screened.whole * SINGLE(0.5)
    shifted[shifted == 0] = np.nan
    return np.log(shifted, out=shifted)


def evidence_of(
    weekly_change: Floats, noise: Floats, days: Floats | float, largest: Floats | float
) -> Floats:
    score = weekly_change / (noise + NOISE_FLOOR)
    score -= DRIFT * days
    return np.maximum(np.minimum(score, largest, out=score), -largest, out=score)


def daily_trend(screened: Screened, accumulates: bool) -> Trend:
    """`accumulates` says that what is missing from one report may arrive in the next."""
    values, shape = screened.values, screened.values.shape
    logs = log_values(screened)
    zero = values == 0
    absent = np.isnan(logs) | (window_sum(zero, LONGEST_ZEROS) > LONGEST_ZEROS) | screened.stopped
    logs[absent] = 0
    fresh = ~screened.stopped & lagged(screened.stopped, 1, True)
    # An area's first week only shows its weekday pattern, and its second how noisy it is.
    age = rows_since(~running(np.logical_or, fresh.copy()))
    learning, seasoned = age <= WEEK, age > 2 * WEEK
    noise_gain = 1 / np.clip(age - 5, 2, NOISE_DAYS).astype(SINGLE)
    plausible_zero = PLAUSIBLE_ZERO * screened.whole.astype(SINGLE)
    may_surge = seasoned & (values > plausible_zero)
    unsettled = (fresh | (learning & (age > 0))).any(axis=1).tolist()

    level, slope, owed, gap, held = np.zeros((5, shape[1]), SINGLE)
    weekdays, noise = np.zeros((WEEK, shape[1]), SINGLE), np.full(shape[1], FIRST_NOISE, SINGLE)
    changes, slopes, noises, spans, shares, expecteds = np.empty((6, *shape), SINGLE)
    uses, dips, surges = np.empty((3, *shape), dtype=bool)
    for row, observed in enumerate(logs):
        weekday = weekdays[row % WEEK]
        level += slope
        if unsettled[row]:
            np.copyto(level, observed - weekday, where=fresh[row])
            np.copyto(weekday, observed - level, where=learning[row] & ~absent[row])
            for state in (owed, gap, held):
                state[fresh[row]] = 0
        predicted = level + weekday
        expected = np.exp(np.minimum(np.maximum(predicted, -LARGEST_LOG), LARGEST_LOG), out=expecteds[row])
        alone = observed - predicted
        with_owed = alone - np.log(1 + owed / expected)
        # A report after a gap is taken to cover it, unless it fits its own day far better.
        covers = np.abs(alone + alone) >= np.abs(with_owed)
        surprise = np.where(covers, with_owed, alone)
        size, days = np.abs(surprise), gap * covers + 1
        reach, sizeable = OUTLYING * noise, expected > plausible_zero[row]
        present = ~(absent[row] | (zero[row] & sizeable))
        dip = present & seasoned[row] & sizeable & (held < LONGEST_DIP) & (alone + reach < -DIP_MARGIN)
        surge = present & may_surge[row] & (held == 0) & (surprise - reach > SURGE_MARGIN)
        use = present ^ (dip | surge)
        if unsettled[row]:
            use &= ~(learning[row] | fresh[row])

        root = np.sqrt(days)
        pull = np.minimum(np.maximum(surprise / noise, -LARGEST_FALL * root), LARGEST_RISE)
        move = np.minimum(noise, LARGEST_UNIT) * pull * use
        changes[row], spans[row], shares[row] = slope * days + move, days, surprise - alone
        level += move
        slopes[row] = slope = np.where(
            use, SLOPE_DAMPING * slope + SLOPE_GAIN * move / root, slope * ~screened.stopped[row]
        )
        weekday += np.minimum(np.maximum(surprise - move, -reach), reach) * (use & (owed == 0)) * WEEKDAY_GAIN
        noises[row] = noise = np.maximum(
            noise + (np.minimum(size, reach) - noise) * use * noise_gain[row], LEAST_NOISE
        )
        held = (held + (dip | surge)) * ~(use & (size - reach < DIP_MARGIN))
        gap = (gap + ~present) * ~(use | surge)
        if accumulates:
            owed = (owed + expected) * (dip | ~present)
            np.subtract(owed, values[row], out=owed, where=dip, casting="same_kind")
        uses[row], dips[row], surges[row] = use, dip, surge

    changes[~uses] = np.nan
    llr = evidence_of(WEEK * (changes + LEAD * slopes), noises, spans, LARGEST_STEP * np.sqrt(spans))
    taken = uses | (learning & ~absent) | fresh
    missed = zero & ~taken & ~dips & ~screened.stopped
    notes = noted(Note.DIP, dips) | noted(Note.SURGE, surges) | noted(Note.MISSED, missed)
    notes |= noted(Note.CATCH_UP, uses & (shares < -0.1))
    used = values * np.exp(shares * uses)
    used[~taken] = np.nan
    filled = np.where(taken | screened.stopped | learning, used, expecteds)
    noises[~uses] = np.nan
    return Trend(llr, used, filled, noises, notes)
