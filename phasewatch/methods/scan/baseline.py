"""What each area is expected to report next, and how it learns from each span."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import WEEK, Calendar
from phasewatch.methods.scan.constants import Constants

# A weekday or a holiday begins with so many cases as expected, and forgets over so many spans that hold one.
HABIT_CASES, HABIT_MEMORY = 20.0, 12.0
# A fall to under this share of the long-run level is expected to be made up no further than one to it.
DEEPEST_FALL = 0.5


class Span(NamedTuple):
    """The periods of one week or month. Arrays have shape (periods, areas), and are 0 without a report.

    Attributes
    ----------
    unit
        The value of one case. It may change, so what is learnt is kept in the series' own unit.
    exposure
        All that is known beforehand: the season, the coverage and the late reports.
    kinds
        By period: 0 for an ordinary one, and a number for each other weekday and each length of holiday.
    is_judged
        Whether a period has a report, and enough came before it.
    """

    cases: Floats
    unit: Floats
    exposure: Floats
    has_season: Bools
    kinds: NDArray[np.intp]
    is_reported: Bools
    is_judged: Bools
    lends: Bools

    def rows(self, rows: slice) -> "Span":
        return Span(**{name: values[rows] for name, values in self._asdict().items()})


@dataclass
class Ratio:
    """Of two running sums that forget their past."""

    top: Floats
    bottom: Floats

    @classmethod
    def empty(cls, *shape: int) -> "Ratio":
        return cls(np.zeros(shape), np.zeros(shape))

    def add(self, top: Floats | float, bottom: Floats | float, kept: Floats | float) -> None:
        self.top, self.bottom = kept * self.top + top, kept * self.bottom + bottom


class Level:
    """An area's value for each unit of exposure, with the habits of weekdays and holidays."""

    def __init__(self, areas: int, kinds: int, calendar: Calendar, constants: Constants) -> None:
        self._constants, self._weeks = constants, calendar.span_days / WEEK
        self._sums, self._habits = Ratio.empty(2, areas), Ratio.empty(kinds, areas)
        self._pace = self._weeks / np.array([[constants.level_weeks], [constants.long_weeks]])
        self._waiting: deque[tuple[Floats, Floats, Floats]] = deque()
        self._habit, self._first_year = np.ones((kinds, areas)), Ratio.empty(areas)
        # A holiday can explain a week's shortfall, but not its excess, or one epidemic at Christmas would
        # hide all later ones. A weekday can explain either.
        self._most_habit = np.inf if calendar.is_daily else 1.0

    @property
    def seen(self) -> Floats:
        """The sum of the values that it rests on."""
        return self._sums.top[0]

    def begin(self, span: Span) -> None:
        """Once there is a season, the level starts again from the year that this was measured against."""
        year, has_season = self._first_year, span.has_season[0]
        if has_season.all() and not year.bottom.any():
            return
        if (starts := has_season & (year.bottom > 0)).any():
            self._sums.top[:, starts] = self._sums.bottom[:, starts] * year.top[starts] / year.bottom[starts]
            for waiting in self._waiting:
                for part in waiting:
                    part[starts] = 0
        is_first = span.is_reported & ~has_season
        exposure = span.exposure * self._habit[span.kinds]
        values, exposure = (one.sum(axis=0, where=is_first) for one in (span.cases * span.unit, exposure))
        year.add(values, exposure, 1.0 - has_season)

    def expected(self, span: Span) -> Floats:
        """Half a case is added to the past, so that the level is never zero.

        Counts that have fallen, as they did in the pandemic, tend to come back.
        """
        level, long = (self._sums.top + 0.5 * span.unit[0]) / np.maximum(self._sums.bottom, 0.5)
        recovery = np.clip(long / level, 1, 1 / DEEPEST_FALL) ** self._constants.towards_long
        return span.exposure * self._habit[span.kinds] * (level * recovery) / span.unit

    def learn(self, span: Span, believed: Floats, own: Floats, weight: Floats) -> None:
        """`own` is what `expected` gave, and `weight` is by area."""
        habit, is_young = self._habit[span.kinds], not span.is_judged.any()
        believed, own = believed * span.unit, own * span.unit
        exposed = (span.exposure * habit).sum(axis=0, where=span.is_reported)
        self._waiting.append((weight * believed.sum(axis=0), weight * exposed, weight))
        while len(self._waiting) > (0 if is_young else round(self._constants.unseen_weeks / self._weeks)):
            cases, exposed, then = self._waiting.popleft()
            self._sums.add(cases, exposed, np.exp(-then * self._pace))
        if span.kinds.any():
            # Periods of the kind 0 are the ordinary ones, which the others are measured against.
            of_kind = (span.kinds == np.arange(len(self._habit))[:, None]) * (span.kinds > 0).astype(float)
            taught = np.minimum(weight, 1) * span.is_reported * (self._sums.bottom[0] > exposed)
            kept = np.exp(-(of_kind @ taught) / HABIT_MEMORY)
            self._habits.add(of_kind @ (taught * believed), of_kind @ (taught * own / habit), kept)
            prior = HABIT_CASES * span.unit[-1]
            habits = (self._habits.top + prior) / (self._habits.bottom + prior)
            self._habit = np.minimum(habits, self._most_habit)


class Common:
    """How far the other areas lie from their own expectations, the present period included."""

    def __init__(self, areas: int, calendar: Calendar, constants: Constants) -> None:
        self._constants, self._sums, self._size = constants, np.zeros((2, 1, areas)), Ratio.empty()
        self._kept = np.exp(-calendar.span_days / WEEK / constants.common_weeks)
        self._size_kept = np.exp(-calendar.span_days / WEEK / constants.dispersion_weeks)

    def factor(self, span: Span, own: Floats) -> Floats:
        """It explains only as much of a rise as the areas usually share, so a larger one is a signal."""
        constants = self._constants
        seen = np.minimum(span.cases, constants.most_lent * own + 2)
        lent = np.where(span.lends & span.is_judged, [seen, own], 0)
        self._sums = self._kept * self._sums[:, -1:] + lent.cumsum(axis=1)
        of_all = self._sums.sum(axis=2, keepdims=True) + constants.common_cases
        top, bottom = of_all - self._sums
        usual = constants.usual_departures * self._size.top / np.maximum(self._size.bottom, 1)
        most = min(np.log(constants.most_common), usual)
        size = min(abs(np.log(of_all[0, -1, 0] / of_all[1, -1, 0])), np.log(constants.most_common))
        self._size.add(size, float(lent.any()), self._size_kept)
        return np.where(span.lends, np.minimum(top / bottom, np.exp(most)), 1)


class Noise:
    """The variance beyond Poisson's. A week of days has the larger of its days' noise and its sum's."""

    def __init__(self, areas: int, calendar: Calendar, constants: Constants) -> None:
        self._constants, self._sums = constants, Ratio.empty(2, areas)
        self._pace = calendar.span_days / WEEK / constants.dispersion_weeks

    def extra_variance(self, span: Span, expected: Floats, seen: Floats) -> Floats:
        """With the doubt of the dispersion and of the level, which is large while the history is short."""
        constants, spans = self._constants, self._sums.bottom[0] + 1e-9
        learnt = self._sums.top.max(axis=0) / spans * (1 + constants.doubt / np.maximum(spans, 1))
        dispersion = np.maximum(learnt * self._in_cases(span), constants.least_dispersion)
        return dispersion * expected**constants.power + expected**2 / (2 * seen / span.unit + 1)

    def learn(self, span: Span, expected: Floats, variance: Floats, weight: Floats, wildness: Floats) -> None:
        expected, variance = expected * span.is_reported, variance * span.is_reported
        departure, total = span.cases - expected, expected.sum(axis=0)
        # Once there is a variance to go by, an outbreak must not be taken for noise.
        most = self._constants.most_squared_score ** (1 + wildness + 9 * ~span.is_judged.any(axis=0))
        of_periods = np.minimum(departure**2, most * variance + 1).sum(axis=0)
        of_span = np.minimum(departure.sum(axis=0) ** 2, most * variance.sum(axis=0) + 1)
        size = (expected**self._constants.power * self._in_cases(span)).sum(axis=0)
        # A span that was expected to hold next to nothing says little of the noise.
        tells = weight * total / (total + 1)
        extra = (np.array([of_periods, of_span]) - total) / np.where(size > 0, size, 1)
        self._sums.add(tells * extra, tells, np.exp(-weight * self._pace))

    def _in_cases(self, span: Span) -> Floats:
        return span.unit ** (self._constants.power - 2)
