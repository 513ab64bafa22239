"""One step of the scan: expect a span, weigh what came, and learn from it. All is in cases."""

import numpy as np

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import Calendar
from phasewatch.methods.scan.baseline import Common, Level, Noise, Span
from phasewatch.methods.scan.constants import Constants
from phasewatch.methods.scan.detector import Detector
from phasewatch.methods.scan.evidence import against


class Scanner:
    def __init__(self, periods: Span, calendar: Calendar, sensitivity: str, constants: Constants) -> None:
        """`periods` are those of all dates, of which only the numbers of areas and of kinds are used here."""
        areas, self._constants, self._per_span = periods.cases.shape[1], constants, calendar.per_span
        self._level = Level(areas, int(periods.kinds.max()) + 1, calendar, constants)
        self._common, self._noise = Common(areas, calendar, constants), Noise(areas, calendar, constants)
        self._detector = Detector(areas, calendar, sensitivity, constants)
        # A week's rise is spread over its days, so a day's is smaller against the day's own noise.
        rises = np.array([constants.small_rise, constants.large_rise])
        self._rises = rises[:, None, None] / np.sqrt(calendar.per_span)

    def step(self, span: Span, is_silent: Bools) -> tuple[Floats, Floats, Floats, Bools]:
        """Each period's expected cases, their variance, the upper limit, and whether a signal is on."""
        self._level.begin(span)
        own = self._level.expected(span)
        expected = own * self._common.factor(span, own)
        tested = np.maximum(expected, self._constants.least_expected / self._per_span)
        extra = self._noise.extra_variance(span, tested, self._level.seen)
        limit, evidence = self._weigh(span.cases, tested, extra)
        signal = self._detector.run(evidence * span.is_judged, is_silent)
        self._learn(span, own, expected, tested + extra)
        return expected, tested + extra, limit, signal

    def _weigh(self, cases: Floats, expected: Floats, extra: Floats) -> tuple[Floats, Floats]:
        constants, detector = self._constants, self._detector
        sd = np.sqrt(expected + extra + constants.added_variance / self._per_span)
        line = against(expected, extra, self._rises * sd)
        limit, evidence = line.reaches(detector.starts_at), line.at(cases)
        if (is_lasting := detector.is_lasting).any():
            # Where counts are erratic, even a zero hardly speaks against a rise, so no signal would end.
            rise = constants.lasting_rise / np.sqrt(self._per_span)
            normal = np.maximum(rise * ((cases - expected) / sd - rise / 2), -constants.barrier)
            evidence = np.where(is_lasting & (cases <= limit), normal, evidence)
        return limit, evidence

    def _learn(self, span: Span, own: Floats, expected: Floats, variance: Floats) -> None:
        detector, has_report = self._detector, span.is_reported.any(axis=0)
        detector.note((span.cases - expected).sum(axis=0, where=span.is_reported), variance.sum(axis=0))
        wildness, accepted = detector.wildness, detector.acceptance * has_report
        weight = np.maximum(detector.weight, wildness) * has_report
        self._noise.learn(span, expected, variance, weight * (self._level.seen > 0), wildness)
        usual = np.minimum(span.cases, expected + self._constants.most_above * np.sqrt(variance) + 1)
        believed = np.where(span.is_judged & (accepted < weight), usual, span.cases)
        self._level.learn(span, believed, own, np.maximum(weight, accepted))
