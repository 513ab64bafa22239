"""One run of a method over a series."""

from dataclasses import dataclass, replace

import numpy as np

from phasewatch.analysis.budget import rule_within_budget
from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.standing import Standing, standing_of
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import Period
from phasewatch.core.errors import InputError, counted
from phasewatch.core.generation import GenerationTime
from phasewatch.core.lazy import lazy
from phasewatch.core.phases import Phase, is_call
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import DETECTORS, Settings
from phasewatch.methods.decision import Rule, Track, decide
from phasewatch.methods.estimate import Estimate, Fit
from phasewatch.methods.interface import Method
from phasewatch.methods.periods import Periods, periods_of
from phasewatch.methods.registry import METHODS, method_for

FEWEST_PERIODS = {Period.DAY: 8, Period.WEEK: 3, Period.MONTH: 3}


@dataclass(frozen=True)
class Run(Chosen):
    """With the trend and the phases. `settings.method` is set."""

    method: Method
    estimate: Estimate
    rule: Rule
    tracks: dict[str, Track]

    @lazy
    def periods(self) -> Periods:
        """Those of the chosen areas."""
        return periods_of(self.whole).take(self.columns)

    @lazy
    def standing(self) -> Standing:
        """Once late reports are in."""
        return standing_of(self.series, self.periods.final)

    @property
    def fit(self) -> Fit:
        """Only for a method that `gives_trend`."""
        assert self.estimate.fit
        return self.estimate.fit

    @property
    def keeps_to_budget(self) -> bool:
        return self.settings.false_alarms_per_year is not None and bool(self.method.budget_rules)

    @property
    def generation_time(self) -> GenerationTime | None:
        given = self.settings.generation_time
        return GenerationTime(*given) if given else self.series.indicator.generation_time

    def too_early(self, detector: str) -> Bools:
        """Where reports are arriving, but have not yet led to a call."""
        return (self.tracks[detector].calls == Phase.NO_DATA.code) & ~self.estimate.no_data

    def chance(self, detector: str) -> Floats:
        """The chance of growth; NaN where no call is made, or the method gives none."""
        chance = self.fit.chance if self.method.gives_trend else np.nan
        return np.where(is_call(self.tracks[detector].calls), chance, np.nan)


def require_enough_dates(series: SeriesSet) -> None:
    needed = FEWEST_PERIODS[series.calendar.period]
    if len(series.dates) < needed:
        raise InputError(
            f"Too short to show a trend: at least {counted(needed, series.calendar.period)} are needed, and "
            f"{len(series.dates)} were found (up to {series.dates[-1].date()})."
        )


def run_method(series: SeriesSet, settings: Settings, areas: tuple[str, ...] = ()) -> Run:
    require_enough_dates(series)
    if settings.activity_thresholds and settings.activity_thresholds[-1] > series.measure.ceiling:
        raise InputError(
            f"{series.indicator.title} cannot exceed {series.measure.ceiling:g}, so it would never reach a "
            f"threshold of {settings.activity_thresholds[-1]:g}. Give the thresholds in the data's own unit."
        )
    name, columns = method_for(series, settings), series.columns(areas)
    method, settings, chosen = METHODS[name], replace(settings, method=name), series.take(columns)
    estimate = method.estimate(series, columns, settings)
    budgeted = rule_within_budget(series, method, settings, FEWEST_PERIODS[series.calendar.period])
    rule = budgeted or method.rule(chosen, estimate, settings)
    tracks = {detector: decide(detector, estimate, rule) for detector in DETECTORS}
    return Run(series, chosen, settings, method, estimate, rule, tracks)
