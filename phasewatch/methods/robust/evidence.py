"""The stages in order, from a series to a chance of growth and the evidence that BLLR and LMS add up."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.series import SeriesSet
from phasewatch.core.trends import CUT_POINTS
from phasewatch.core.windows import lagged, row_numbers, rows_since
from phasewatch.methods.ceiling import ceilings, headroom_at
from phasewatch.methods.estimate import Estimate, Fit
from phasewatch.methods.incomplete import shared_drops, spans_that_fell_short
from phasewatch.methods.notes import Note, noted
from phasewatch.methods.outlook.predict import Trend
from phasewatch.methods.periods import mean_per_period
from phasewatch.methods.robust.adapt import model_days
from phasewatch.methods.robust.combine import Combined
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.filtering import filtered
from phasewatch.methods.robust.forecasting import trend_of
from phasewatch.methods.screening import Reports, screen

# `borrowed` is a mean over so many spans.
BORROWED_SPANS = 4
# The chance that a drop in nearly all areas at once is only a lack of late reports.
P_ONLY_LATE = 0.25
# The evidence of a 95% chance of growth, which counts in full however steady the series has been.
SURE_EVIDENCE = float(ndtri(0.95)) ** 2 / 2


class _Reading(NamedTuple):
    """The little that is kept of the filter's results, which for thousands of areas fill the memory."""

    trend: Trend
    llr: Floats
    level: Floats
    level_sd: Floats
    is_dip: Bools
    is_surge: Bools
    borrowed: Floats
    restart: Bools


@remembered
def robust_estimate(series: SeriesSet, pooling: bool, constants: Constants) -> Estimate:
    trend, llr, level, level_sd, dip, surge, borrowed, restart = _reading(series, pooling, constants)
    if pooling:
        _doubt_falls(trend, shared_drops(series))
    reports, calendar, step = screen(series.alone), series.calendar, model_days(series.calendar)
    notes = noted(Note.DIP, dip) | noted(Note.SURGE, surge)
    notes |= noted(Note.SHORTFALL, spans_that_fell_short(series) & ~dip & ~np.isnan(reports.values))
    smoothed = _smoothed(series, reports, dip | surge)
    rises = trend.chance > CUT_POINTS[2]
    # The first report that goes against a rise may be a fault, so it ends the phase only if it is decisive.
    is_unconfirmed_turn = lagged(rises, 1, False) & (trend.chance > CUT_POINTS[0])
    growth_rate = np.exp(step * trend.growth, dtype=float)
    if calendar.is_monthly:
        trend = Trend(
            trend.chance, trend.growth * step / calendar.days, trend.growth_sd * step / calendar.days
        )
    return Estimate(
        step_days=step,
        smoothed=smoothed,
        growth_rate=growth_rate,
        llr=llr,
        notes=reports.notes | notes,
        no_data=reports.no_data,
        too_few=reports.too_few,
        restart=restart,
        settled=np.broadcast_to(row_numbers(llr), llr.shape),
        may_fall=(rows_since(restart) >= constants.first_fall_days / step) & ~is_unconfirmed_turn,
        fit=Fit(trend.chance, trend.growth, trend.growth_sd, level, level_sd),
        borrowed=borrowed,
    )


def _reading(series: SeriesSet, pooling: bool, constants: Constants) -> _Reading:
    found, calendar = filtered(series, pooling, constants), series.calendar
    path, combined, restart = found.path, found.combined, found.restart
    trend = trend_of(series, pooling, constants) if calendar.is_weekly else filters_trend(combined, constants)
    # The filter's chance is a normal one, so its deviate is at hand.
    score = (
        ndtri(trend.chance) if calendar.is_weekly else np.divide(trend.growth, trend.growth_sd, dtype=float)
    )
    if series.measure.is_count:
        score *= _believed(np.exp(path.level) * calendar.per_span, found.reports.counted, constants)
    llr = evidence(score, trend.growth, path.p_steady, model_days(calendar), constants)
    llr[restart] = 0
    borrowed = combined.borrowed[-BORROWED_SPANS * calendar.per_span :].mean(
        axis=0, dtype=float, keepdims=True
    )
    dip, surge = path.p_strange < -0.5, path.p_strange > 0.5
    level, level_sd = path.level, np.sqrt(path.level_variance)
    if np.isfinite(limits := ceilings(series)).any():
        # The filter has followed the odds.
        left = headroom_at(np.exp(level, dtype=float), limits)
        level, level_sd = level + np.log(left), level_sd * left
        if not calendar.is_weekly:
            trend = Trend(trend.chance, trend.growth * left, trend.growth_sd * left)
    return _Reading(trend, llr, level, level_sd, dip, surge, borrowed, restart)


def _smoothed(series: SeriesSet, reports: Reports, is_strange: Bools) -> Floats:
    """A strange day is left out of its week's mean. Nothing could stand in for a strange week."""
    used = np.where(is_strange, np.nan, reports.values) if series.calendar.is_daily else reports.values
    return mean_per_period(series, series.as_if_whole(used), reports.spans)


def filters_trend(combined: Combined, constants: Constants) -> Trend:
    growth_sd = constants.caution * np.sqrt(combined.variance)
    return Trend(ndtr(combined.growth / growth_sd, dtype=float), combined.growth, growth_sd)


def _doubt_falls(trend: Trend, may_be_late: Bools) -> None:
    """On the dates when reports may be late. If they are, a fall says nothing, and a rise is as likely."""
    chance, growth_sd = trend.chance, trend.growth_sd
    doubted = may_be_late[:, None] & (chance < 0.5)
    chance[doubted] += P_ONLY_LATE * (0.5 - chance[doubted])
    # The interval must leave out zero only when the chance says so.
    growth_sd[doubted] = np.fmax(trend.growth[doubted] / ndtri(chance[doubted]), growth_sd[doubted])


def _believed(cases: Floats, is_counted: Bools, constants: Constants) -> Floats:
    """How much of a score counts. A handful of cases is likely to rise merely because it is so low."""
    return np.where(is_counted, cases / np.hypot(cases, constants.telling_cases), 1)


def evidence(
    score: Floats, growth: Floats, p_steady: Floats, step_days: float, constants: Constants
) -> Floats:
    """A period's log-likelihood ratio for growth. `score` is the normal deviate of the chance of growth.

    This is the paper's generalised ratio, so twice the score counts four times as much. In a series that is
    more likely steady than not, a mild score is mostly the return from a few low reports. It is discounted,
    and the period counts against growth, unless the rise is sure or fast.
    """
    llr = np.abs(score) * score / 2
    llr.clip(-constants.most_evidence, constants.most_evidence, out=llr)
    steady = p_steady > 0.5
    for_growth = np.maximum(llr[steady], 0)
    clarity = np.fmax(for_growth / SURE_EVIDENCE, growth[steady] / constants.clear_growth).clip(max=1)
    steadiness = (2 * p_steady[steady] - 1) * (1 - clarity)
    llr[steady] -= steadiness * (for_growth + step_days * constants.steady_evidence)
    return llr
