"""The paper's method, behind the interface that all methods share."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from phasewatch.core.phases import Calls
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import Settings
from phasewatch.core.translation import N_, _, in_digits, paragraph
from phasewatch.methods.decision import Rule, Track, decide
from phasewatch.methods.estimate import Estimate, Growth
from phasewatch.methods.incomplete import last_period_looks_incomplete
from phasewatch.methods.interface import Method
from phasewatch.methods.notes import Note, noted
from phasewatch.methods.paper.evidence import paper_estimate
from phasewatch.methods.paper.growth import recent_growth
from phasewatch.methods.paper.rule import paper_rule

BARRIERS = (2.5, 5.0, 10.0, 20.0, 40.0)
# The paper pairs μ = 0.05 with a barrier of 5.
MU_TIMES_BARRIER = 0.25
# Later data change the last OPEN_ROWS at most, and those depend on under SEEN_ROWS.
OPEN_ROWS, SEEN_ROWS = 20, 60

# By the smoothing of days, or by a longer period.
EVIDENCE = {
    "centred": N_(
        "The paper's method takes its evidence from the growth rate of the centred 7-day mean. That mean "
        "looks three days ahead, so the last three days can still move."
    ),
    "trailing": N_("The paper's method takes its evidence from the growth rate of the trailing 7-day mean."),
    "week": N_("The paper's method takes its evidence from the growth rate of the weekly values."),
    "month": N_("The paper's method takes its evidence from the growth rate of the monthly values."),
}


class PaperMethod(Method):
    title = "The paper's"
    is_published_one = True

    def estimate(self, series: SeriesSet, columns: list[int], settings: Settings) -> Estimate:
        chosen = series.take(columns)
        estimate = paper_estimate(chosen, settings, chosen.covered)
        estimate.notes[-1] |= noted(Note.INCOMPLETE, last_period_looks_incomplete(chosen))
        return estimate

    def rule(self, series: SeriesSet, estimate: Estimate, settings: Settings) -> Rule:
        return paper_rule(settings, estimate.tuned.get("sigma", np.array([settings.sigma])), series.calendar)

    def latest_growth(self, series: SeriesSet, estimate: Estimate) -> Growth:
        assert estimate.repaired is not None
        return recent_growth(series, estimate.repaired)

    def standard_rules(self, detector: str) -> dict[str, Rule]:
        rules = [Rule(barrier, barrier, MU_TIMES_BARRIER / barrier, 0, 0) for barrier in BARRIERS]
        return {
            f"barrier {rule.upper:g}" if detector == "bllr" else f"mu {rule.mu:g}": rule for rule in rules
        }

    def explanation(self, series: SeriesSet, settings: Settings, rule: Rule) -> str:
        return paragraph(
            _(EVIDENCE[settings.smoothing if series.calendar.is_daily else series.calendar.period]),
            _(
                "BLLR adds up that evidence between barriers at −{lower} and {upper}, and an area is growing "
                "while the sum is above {threshold}.",
                lower=in_digits(rule.lower, "g"),
                upper=in_digits(rule.upper, "g"),
                threshold=in_digits(rule.bllr_threshold, ".3g"),
            ),
        )

    def causal(self, settings: Settings) -> Settings:
        return replace(settings, smoothing="trailing")

    def first_calls(
        self,
        series: SeriesSet,
        settings: Settings,
        estimate: Estimate,
        rule: Rule,
        detector: str,
        track: Track,
    ) -> Calls:
        """An estimated σ is held at its value in `estimate`."""
        # Each date's recent past becomes an area of its own, so that one pass replays them all.
        counts, covered = (
            sliding_window_view(np.r_[np.full(SEEN_ROWS - 1, np.nan), values[:, 0]], SEEN_ROWS).T
            for values in (series.counts, series.covered)
        )
        pasts = replace(series, counts=counts, dates=pd.RangeIndex(SEEN_ROWS))
        sigma = float(estimate.tuned["sigma"][0]) if estimate.tuned else settings.sigma
        replayed = paper_estimate(pasts, replace(settings, sigma=sigma), covered)
        open_rows = replayed.part(rows=slice(-OPEN_ROWS, None))
        settled = np.r_[np.zeros(OPEN_ROWS), track.statistic[:, 0]][: len(series.dates)]
        return decide(detector, open_rows, rule, settled).calls[-1]
