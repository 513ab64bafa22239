"""Evidence as in section VII of Marano and Sayed (2022): the growth rate of a 7-day mean."""

import numpy as np

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import WEEK
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import SIGMA_RANGE, Settings
from phasewatch.core.windows import lagged, last_row_where, ratio, row_numbers, rows_since, window_mean
from phasewatch.methods.estimate import Estimate
from phasewatch.methods.notes import Note, has, noted
from phasewatch.methods.running_totals import repair_increments

HALF_WINDOW = 3
TREND_SPANS = 3


def glrt_llr(growth_rate: Floats, sigma: float | Floats) -> Floats:
    """d = sign(x − 1)(x − 1)² / (2σ²), the generalised log-likelihood ratio of growth."""
    excess = growth_rate - 1
    return excess * np.abs(excess) / (2 * sigma**2)


def paper_estimate(series: SeriesSet, settings: Settings, covered: Floats) -> Estimate:
    """`covered` is the share of a whole period that each count stands for."""
    if series.measure.is_running_total:
        counts, notes = repair_increments(series)
    else:
        counts, notes = series.counts, noted(Note.NEGATIVE_KEPT, series.counts < 0)
    reported = ~np.isnan(counts)
    looks_ahead = HALF_WINDOW if settings.smoothing == "centred" and series.calendar.is_daily else 0
    whole = counts / covered
    smoothed = _seven_day_mean(whole, looks_ahead) if series.calendar.is_daily else whole
    before = lagged(smoothed, 1)
    informative = (smoothed > 0) & (before > 0)
    growth_rate = ratio(smoothed, before, informative)

    # σ describes days, so a week counts as seven days at its mean daily rate.
    daily_rate = growth_rate ** (1 / series.step_days)
    tuned = {"sigma": _noise(daily_rate, series)} if settings.sigma == "auto" else {}
    sigma = tuned["sigma"] if tuned else float(settings.sigma)
    llr = series.step_days * np.where(informative, glrt_llr(daily_rate, sigma), 0.0)

    # A repair draws on the reports that follow it, and is settled only once they are in.
    bridged = has(notes, Note.GLITCH) | has(notes, Note.SPREAD)
    pending = rows_since(~(bridged & lagged(bridged, -1, False))[::-1])[::-1]
    settled = row_numbers(counts) + looks_ahead + lagged(pending, -looks_ahead, 0)

    longest_silence = series.calendar.longest_silence
    stopped = rows_since(reported) > longest_silence
    waiting = last_row_where(informative) <= last_row_where(stopped)
    idle = waiting | (rows_since(informative) > longest_silence)
    notes |= noted(Note.MISSING, ~reported & (notes == 0)) | noted(Note.NO_EVIDENCE, ~informative)
    return Estimate(
        step_days=series.step_days,
        repaired=counts,
        smoothed=smoothed,
        growth_rate=growth_rate,
        llr=llr,
        notes=notes | noted(Note.PROVISIONAL, settled >= len(counts)),
        no_data=stopped | (idle & (np.isnan(smoothed) | np.isnan(before))),
        too_few=idle,
        restart=stopped,
        settled=settled,
        tuned=tuned,
    )


def _seven_day_mean(counts: Floats, looks_ahead: int) -> Floats:
    mean = window_mean(counts, WEEK - 1 - looks_ahead, looks_ahead, fewest=HALF_WINDOW + 1)
    if not looks_ahead:
        full_window = lagged(last_row_where(~np.isnan(counts)), WEEK - 1, -1) >= 0
        mean[~full_window] = np.nan
    return mean


def _noise(daily_rate: Floats, series: SeriesSet) -> Floats:
    """Standard deviation of the growth rate around its centred mean of three weeks or months."""
    half = TREND_SPANS * series.calendar.per_span // 2
    residuals = np.ma.masked_invalid(daily_rate - window_mean(daily_rate, half, half))
    # A series without noise, or without evidence, must not divide by zero.
    return np.maximum(residuals.std(axis=0, ddof=1).filled(0.0), SIGMA_RANGE[0])
