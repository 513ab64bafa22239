"""The stages in order, from a series to a chance of growth and the evidence that BLLR and LMS add up."""

import numpy as np
from scipy.special import ndtr

from phasewatch.core.cache import remembered
from phasewatch.core.series import WEEK, Floats, SeriesSet
from phasewatch.core.trends import CUT_POINTS
from phasewatch.core.windows import ratio, row_numbers, rows_since, window_sum
from phasewatch.methods.estimate import Estimate, Fit
from phasewatch.methods.incomplete import weeks_that_fell_short
from phasewatch.methods.notes import Note, noted
from phasewatch.methods.robust.adapt import adapt
from phasewatch.methods.robust.combine import combine
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.observations import observe
from phasewatch.methods.robust.screening import Reports, screen

# `borrowed` is a mean over this long.
BORROWED_DAYS = 28


@remembered
def robust_estimate(series: SeriesSet, pooling: bool, constants: Constants) -> Estimate:
    reports, step = screen(series, constants), series.step_days
    path = adapt(observe(series, reports, constants), step, constants)
    restart = ~reports.begun | reports.too_few | reports.no_data
    takes_part = reports.begun & ~series.is_total & pooling
    combined = combine(path, takes_part, takes_part & ~restart, step, constants)

    growth_sd = constants.caution * np.sqrt(combined.variance)
    score = combined.growth / growth_sd
    chance = ndtr(score)
    days = 1 if step == 1 else constants.week_as_days
    llr = days * evidence(score, path.p_steady, constants)

    dip, surge = path.p_strange < -0.5, path.p_strange > 0.5
    notes = noted(Note.DIP, dip) | noted(Note.SURGE, surge)
    notes |= noted(Note.SHORTFALL, weeks_that_fell_short(series) & ~dip & ~np.isnan(reports.values))
    used = np.where(dip | surge, np.nan, reports.values)
    borrowed = combined.borrowed[-series.periods(BORROWED_DAYS) :].mean(axis=0, keepdims=True)
    return Estimate(
        repaired=used,
        smoothed=_weekly_mean(used if step == 1 else reports.values, reports, series),
        growth_rate=np.exp(step * combined.growth),
        llr=np.where(restart, 0.0, llr),
        notes=reports.notes | notes,
        no_data=reports.no_data,
        too_few=reports.too_few,
        restart=restart,
        settled=np.broadcast_to(row_numbers(llr), llr.shape),
        may_rise=chance > CUT_POINTS[2],
        may_fall=rows_since(restart) * step >= constants.first_fall_days,
        fit=Fit(chance, combined.growth, growth_sd, path.level, np.sqrt(path.level_variance)),
        borrowed=borrowed,
    )


def evidence(score: Floats, p_steady: Floats, constants: Constants) -> Floats:
    """A day's log-likelihood ratio for growth. `score` is the growth in its own standard deviations.

    This is the paper's generalised ratio, so twice the score counts four times as much. A series that is
    more likely steady than not counts against growth.
    """
    for_growth = np.clip(score * np.abs(score) / 2, -constants.most_evidence, constants.most_evidence)
    return for_growth - constants.steady_evidence * np.maximum(2 * p_steady - 1, 0)


def _weekly_mean(used: Floats, reports: Reports, series: SeriesSet) -> Floats:
    """The last seven days' reports, over the periods that they cover."""
    before = series.periods(WEEK) - 1
    periods = window_sum(reports.spans * ~np.isnan(used), before)
    return ratio(window_sum(np.nan_to_num(used), before), periods, periods > 0)
