"""The robust method: one statistical model, and a barrier that sets how firm its evidence must be."""

import numpy as np
from scipy.special import ndtri

from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import SENSITIVITIES, Settings
from phasewatch.core.translation import _, in_digits, paragraph
from phasewatch.methods.decision import Rule
from phasewatch.methods.estimate import Estimate, Growth
from phasewatch.methods.interface import Method
from phasewatch.methods.robust.constants import FITTED_TO, Constants

BUDGET_BARRIERS = np.geomspace(0.05, 51.2, 61)


class RobustMethod(Method):
    gives_trend = True
    caveat = f"The model was fitted to {FITTED_TO}, so scores on those flatter it."

    def __init__(self, constants: Constants) -> None:
        self.constants = constants
        self.budget_rules = tuple(self._rule_at(float(f"{barrier:.2g}")) for barrier in BUDGET_BARRIERS)

    def estimate(self, series: SeriesSet, columns: list[int], settings: Settings) -> Estimate:
        from phasewatch.methods.robust.evidence import robust_estimate  # numba is slow to import.

        estimate = robust_estimate(series, settings.pooling, self.constants)
        return estimate if columns == list(range(len(series.areas))) else estimate.part(columns=columns)

    def rule(self, series: SeriesSet, estimate: Estimate, settings: Settings) -> Rule:
        return self.standard_rules("bllr")[settings.sensitivity]

    def latest_growth(self, series: SeriesSet, estimate: Estimate) -> Growth:
        assert estimate.fit
        rate, margin = estimate.fit.growth[-1].astype(float), ndtri(0.975) * estimate.fit.growth_sd[-1]
        return Growth(rate, rate - margin, rate + margin)

    def standard_rules(self, detector: str) -> dict[str, Rule]:
        return {name: self._rule_at(getattr(self.constants, f"{name}_barrier")) for name in SENSITIVITIES}

    def explanation(self, series: SeriesSet, settings: Settings, rule: Rule) -> str:
        return paragraph(
            _(
                "The robust method follows the level of each series and its growth with a statistical model "
                "that allows for weekdays, holidays and reporting faults."
            ),
            _("It shares evidence among areas as far as they move together.") if settings.pooling else "",
            _(
                "The model gives the chance of growth on each date, from the data up to it. BLLR adds up the "
                "evidence for growth, and the phase changes when the sum reaches the opposite barrier, at "
                "±{barrier}.",
                barrier=in_digits(rule.upper, "g"),
            ),
        )

    def _rule_at(self, barrier: float) -> Rule:
        mu = min(1 / (self.constants.lms_days_per_barrier * barrier), 1)
        return Rule(barrier, barrier, mu, 0.0, 0.0, barrier, self.constants.lms_margin)
