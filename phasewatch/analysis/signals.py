"""The scan's signals one by one, and how many chance alone would give."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import final

import numpy as np
from scipy.special import betainc

from phasewatch.analysis.chosen import Chosen
from phasewatch.core.arrays import Bools
from phasewatch.core.windows import last_row_where
from phasewatch.methods.scan.evidence import against

# Several periods can make a signal together, and a signal can outlast them. On simulated series without an
# outbreak, a signal is on so many times as often as a period passes its upper limit.
ON_PER_PASS = 1.5
# The same for days, of which one alone seldom passes. It is the share of days with a signal, by sensitivity.
DAYS_ON = {"fast": 0.022, "balanced": 0.011, "cautious": 0.002}
# Two, less a few lost reports.
YEARS_FOR_A_SEASON = 1.9


@final
@dataclass(frozen=True, slots=True)
class Signal:
    """An unbroken stretch of periods in which one area has more than expected. Dates end their periods.

    Attributes
    ----------
    until
        None while it is on.
    day, count, expected, upper_limit
        Of its last report while it is on, and else of the one that lay furthest above what was expected.
        Under the rule that any case is a signal, the history may be too short to expect anything.
    total, total_expected
        Over all its reports: the sum of counts, and the mean of other values.
    strength
        How far those two lie apart, in standard deviations.
    """

    area: str
    since: date
    until: date | None
    day: date
    count: float
    expected: float | None
    upper_limit: float
    total: float
    total_expected: float | None
    strength: float

    @property
    def has_subsided(self) -> bool:
        """A signal that has lasted takes some periods without an excess to end."""
        return self.expected is not None and self.count <= self.expected

    @property
    def excess(self) -> float:
        return self.total - (self.total_expected or 0)


def signals_of(chosen: Chosen, start: date | None = None) -> list[Signal]:
    """Those that are on at the last date, or that were at any time from `start`."""
    signal, ends = chosen.scan.signal, chosen.series.ends.date
    first_row = len(ends) - 1 if start is None else min(int(np.sum(ends < start)), len(ends) - 1)
    is_last = signal[first_row:].copy()
    is_last[:-1] &= ~is_last[1:]
    rows, columns = np.nonzero(is_last)
    held, places = np.unique(columns, return_inverse=True)
    firsts = last_row_where(~signal[:, held])[first_row + rows, places] + 1
    stretches = zip(columns.tolist(), firsts.tolist(), (first_row + rows).tolist(), strict=True)
    return [_signal(chosen, column, first, last, ends) for column, first, last in stretches]


def strongest_first(chosen: Iterable[Chosen], start: date | None = None) -> list[tuple[Chosen, Signal]]:
    """Those that are on come before those that have ended."""
    pairs = [(one, signal) for one in chosen for signal in signals_of(one, start)]
    return sorted(pairs, key=lambda pair: (pair[1].until is not None, -pair[1].strength))


def _signal(chosen: Chosen, column: int, first: int, last: int, ends: np.ndarray) -> Signal:
    scan, is_on = chosen.scan, last == len(ends) - 1
    rows = first + np.flatnonzero(~np.isnan(scan.observed[first : last + 1, column]))
    observed, expected, variance, unit = (
        values[rows, column] for values in (scan.observed, scan.expected, scan.variance, scan.unit)
    )
    row = rows[-1] if is_on else rows[np.argmax(observed - np.nan_to_num(expected))]
    combined = np.sum if chosen.series.measure.is_count else np.mean
    return Signal(
        area=chosen.series.areas[column],
        since=ends[first],
        until=None if is_on else ends[last],
        day=ends[row],
        count=float(scan.observed[row, column]),
        expected=_known(scan.expected[row, column]),
        upper_limit=float(scan.upper_limit[row, column]),
        total=float(combined(observed)),
        total_expected=_known(combined(expected)),
        strength=_strength(*map(np.nansum, (observed / unit, expected / unit, variance / unit**2))),
    )


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _strength(cases: float, expected: float, variance: float) -> float:
    """The root of the deviance. A plain score would put two cases of a rare disease above a heatwave."""
    expected = max(expected, 0.01)
    rise = np.array([max(cases - expected, 0)])
    line = against(np.array(expected), np.array(max(variance - expected, 1e-6 * expected)), rise)
    return float(np.sqrt(2 * np.maximum(line.at(np.array(cases)), 0)))


def is_scanned(chosen: Chosen) -> Bools:
    """By area: whether it could have a signal at the last date."""
    scan, recent = chosen.scan, slice(-chosen.series.calendar.longest_silence - 1, None)
    return np.count_nonzero(~np.isnan(scan.observed[recent] + scan.upper_limit[recent]), axis=0) > 0


def knows_the_season(chosen: Chosen) -> Bools:
    """By area: whether there are enough years of reports to tell a usual season from an outbreak."""
    reports = np.count_nonzero(~np.isnan(chosen.scan.observed), axis=0)
    return reports >= YEARS_FOR_A_SEASON * chosen.series.calendar.per_year


def expected_by_chance(chosen: Chosen) -> float:
    """How many of its areas would have a signal at the last date, if none had an outbreak."""
    scan, areas = chosen.scan, is_scanned(chosen) & (not chosen.is_any_case_a_signal)
    unit = scan.unit[-1, areas]
    mean, limit = (values[-1, areas] / unit for values in (scan.expected, scan.upper_limit))
    if chosen.series.calendar.is_daily:
        return DAYS_ON[chosen.settings.sensitivity] * float(np.sum(-np.expm1(-7 * mean)))
    size = mean**2 / (scan.variance[-1, areas] / unit**2 - mean)
    # The upper tail of a negative binomial distribution.
    return ON_PER_PASS * float(np.nansum(betainc(np.floor(limit) + 1, size, mean / (size + mean))))
