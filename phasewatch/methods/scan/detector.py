"""BLLR on the evidence of an excess. Its barriers give a signal a start and an end."""

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import WEEK, WEEKS_PER_YEAR, Calendar
from phasewatch.methods.recursions import bllr_step
from phasewatch.methods.scan.baseline import Ratio
from phasewatch.methods.scan.constants import BARRIERS, Constants

# No span's departure counts in the running score for more than so many standard deviations.
MOST_SCORE = 6.0
# The level learns a lasting change up to so many times as fast as usual.
MOST_WEIGHT = 3.0


class Detector:
    """A signal starts at the upper barrier, b. Where it ends depends on how long it has lasted.

    Most young signals are chance, so they end as soon as BLLR leaves b. One that has lasted ends only at the
    lower barrier, −b, so that it does not flicker.
    """

    def __init__(self, areas: int, calendar: Calendar, sensitivity: str, constants: Constants) -> None:
        self._constants, self._weeks = constants, calendar.span_days / WEEK
        self._b = constants.barrier * BARRIERS[sensitivity]
        # Seven days give seven chances of a false signal, so in daily data one starts higher up.
        self.starts_at = self._b + float(np.log(calendar.per_span))
        self._statistic, self._score, self._age = np.zeros((3, areas))
        self._is_on = self.is_lasting = np.zeros(areas, bool)
        # The time in signals, over all the time.
        self._time = Ratio.empty(areas)

    def run(self, evidence: Floats, is_silent: Bools) -> Bools:
        """Through the periods of one span. An area that has fallen silent has no signal."""
        is_lasting, signal = self.is_lasting, np.empty(evidence.shape, bool)
        lower, ends_at = -self._b * is_lasting, np.where(is_lasting, -self._b, self._b)
        for row, llr in enumerate(evidence):
            self._statistic = bllr_step(self._statistic, llr, lower * self._is_on, self.starts_at)
            goes_on = (self._statistic >= self.starts_at) | (self._is_on & (self._statistic > ends_at))
            signal[row] = self._is_on = goes_on & ~is_silent[row]
            self._statistic *= self._is_on | ((self._statistic > 0) & ~is_silent[row])
        return signal

    def note(self, excess: Floats, variance: Floats) -> None:
        """Of the span that has just been run."""
        constants, weeks = self._constants, self._weeks
        score = np.minimum(excess / np.sqrt(variance), MOST_SCORE)
        self._score -= np.expm1(-weeks / constants.score_weeks) * (score - self._score)
        self._age = np.where(self._is_on, self._age + weeks, self._age * constants.kept_in_gap**weeks)
        has_lasted = self._age * np.maximum(self._score, 1) >= constants.lasting_weeks
        self.is_lasting = self._is_on & (self.is_lasting | has_lasted)
        self._time.add(weeks * self._is_on, weeks, np.exp(-weeks / constants.dispersion_weeks))

    @property
    def wildness(self) -> Floats:
        """From 0 to 1: how far an area's earlier signals were too frequent to be outbreaks."""
        share = np.maximum(self._time.top - self._age, 0) / (self._time.bottom + WEEKS_PER_YEAR)
        return np.minimum(share / self._constants.wild_share, 1) ** 4

    @property
    def weight(self) -> Floats:
        """How much the last span should teach. An outbreak should not, but a mild excess may be drift."""
        constants = self._constants
        drift = 1 / (1 + (np.maximum(self._score, 0) / constants.drift_score) ** 4)
        return np.where(self._age > 0.5, np.maximum(drift, constants.least_weight), 1)

    @property
    def acceptance(self) -> Floats:
        """The weight that a signal's age gives it in the level: next to none for most of a year."""
        return np.minimum((self._age / self._constants.new_normal_weeks) ** 8, MOST_WEIGHT)
