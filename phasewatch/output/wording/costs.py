"""What the paper method's settings cost in the growth model."""

import numpy as np
import pandas as pd

from phasewatch.core.errors import InputError
from phasewatch.core.settings import Settings
from phasewatch.curves.models import growth_model
from phasewatch.curves.passages import Design
from phasewatch.curves.request import CurveRequest
from phasewatch.curves.table import solved_row
from phasewatch.methods.paper.rule import paper_rule
from phasewatch.output.wording.periods import duration


def costs(settings: Settings, sigma: float, epsilon: float) -> tuple[pd.DataFrame, dict[str, str]]:
    """The points that the settings make on the curves, and each detector's cost in words."""
    request, model = CurveRequest(model="growth"), growth_model(epsilon, sigma)
    rule = paper_rule(settings, np.array([sigma]))
    rows, sentences = [], {}
    for design in (
        Design("bllr", rule.bllr_threshold, a=rule.lower, b=rule.upper),
        Design("lms", rule.lms_threshold, mu=rule.mu),
    ):
        try:
            rows.append(solved_row(request, model, design))
            sentences[design.detector] = _in_words(
                *(rows[-1][name] for name in ("delay", "error_rate", "error_rate_at_most"))
            )
        except InputError:
            sentences[design.detector] = (
                "no error time, because the threshold is at or past its resting level"
            )
    return pd.DataFrame(rows), sentences


def _in_words(delay: float, error_rate: float, error_rate_at_most: float) -> str:
    if pd.isna(delay):
        return "too slow to swing for any practical use"
    wait = duration(1 / (error_rate_at_most if pd.isna(error_rate) else error_rate))
    return f"about {duration(delay)} to swing fully after a change; a wrong call about every {wait}"
