"""The rule that kept to a budget of false alarms on a source's own history."""

from bisect import bisect_left

import numpy as np

from phasewatch.analysis.hindsight import hindsight_phases, score
from phasewatch.analysis.past_releases import past_releases
from phasewatch.core.cache import remembered
from phasewatch.core.errors import InputError, counted
from phasewatch.core.phases import Calls, Phase
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import Settings
from phasewatch.methods.decision import Rule, calls_under
from phasewatch.methods.interface import Method

FEWEST_PHASES = 5


def rule_within_budget(
    series: SeriesSet, method: Method, settings: Settings, fewest_dates: int
) -> Rule | None:
    """None without a budget, or for a method that takes none.

    `series` holds all areas of the source, and a past release needs `fewest_dates` to be run.
    """
    if settings.false_alarms_per_year is None or not method.budget_rules:
        return None
    return _calibrated(series, method, settings, settings.false_alarms_per_year, fewest_dates)


@remembered
def _calibrated(
    series: SeriesSet, method: Method, settings: Settings, budget: float, fewest_dates: int
) -> Rule:
    """A rule that kept the chosen detector within the budget, when the next quicker one did not."""
    phases, rules = hindsight_phases(series), method.budget_rules
    if len(phases) < FEWEST_PHASES:
        raise InputError(
            f"A budget is calibrated on past phases: {FEWEST_PHASES} complete ones are needed, and these "
            f"data have {counted(len(phases), 'phase')}. Choose a sensitivity instead."
        )
    calls = _calls_as_published(series, method, settings, fewest_dates)

    def rate(rule: Rule) -> float:
        return score(calls[:, rules.index(rule)], phases, series.step_days).false_per_area_year

    if (least := rate(rules[-1])) > budget:
        raise InputError(
            f"No barrier kept to {budget:g} false alarms a year on these data: the widest gave {least:.2g}. "
            "Raise the budget."
        )
    return rules[bisect_left(rules, True, hi=len(rules) - 1, key=lambda rule: rate(rule) <= budget)]


def _calls_as_published(series: SeriesSet, method: Method, settings: Settings, fewest_dates: int) -> Calls:
    """With shape (dates, budget rules, areas).

    These are the calls that a backtest scores. Settled counts are smoother than the first reports, so a rule
    that was fitted to them would overspend its budget.
    """
    rules = method.budget_rules
    calls = np.full((len(series.dates), len(rules), len(series.areas)), Phase.NO_DATA.code)
    for then in past_releases(series, series.areas, fewest_dates):
        estimate = method.estimate(then.series, then.columns, settings)
        said = calls_under(settings.detectors[0], estimate, rules)
        calls[then.offset + then.first : then.offset + len(said), :, then.present] = said[then.first :]
    return calls
