"""What the newest periods will reach once the late reports are in, learnt from the earlier releases."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import ndtri

from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.cache import remembered
from phasewatch.core.series import SeriesSet

# A period is taken to be complete after the first of these times that leaves little still to come.
SETTLED_DAYS, LITTLE_TO_COME = (42, 84, 168), 0.02
# Revisions are learnt from releases this far back.
LEARNT_DAYS = 182
# How fast old revisions lose their weight, and old counts theirs.
HALF_LIFE_DAYS, LEVEL_HALF_LIFE_DAYS = 42, 7
# A count of this size tells half as much about its revision as a very large one.
TELLING_COUNT = 20
# All areas together count as this many of an area's own revisions: for their size, and for their spread.
POOLED_FOR_SIZE, POOLED_FOR_SPREAD = 4, 6
# Revisions have heavy tails, so a 90% interval needs this standard deviation for each unit of mean error.
SD_PER_MEAN_ERROR = 1.9
# Periods that are expected to change by less than this are complete.
NEGLIGIBLE = 0.005


@dataclass(frozen=True)
class Nowcast:
    """Arrays of shape (the last dates, areas).

    Attributes
    ----------
    completeness
        The share of its final value that a period is expected to have now.
    variance
        The variance of that share, on the log scale.
    value, low, high
        The final value and its 90% interval; NaN where a period is complete or has no report.
    basis
        What it rests on.
    """

    completeness: Floats
    variance: Floats
    value: Floats
    low: Floats
    high: Floats
    basis: Literal["releases", "publisher"] = "releases"


def nowcast(series: SeriesSet) -> Nowcast | None:
    """From the earlier releases if they teach anything, else the publisher's own."""
    return _learnt(series.alone) or _published(series)


def final_coverage(series: SeriesSet) -> Floats:
    """What each value will cover once its late reports are in.

    Late reports may come from the very sites that are missing now, and must not be allowed for twice.
    """
    if series.coverage is None or not (late := nowcast(series)):
        return series.covered
    covered, newest = series.covered.copy(), slice(-len(late.value), None)
    usual = np.maximum(covered[newest][0], covered[newest])
    covered[newest] = np.clip(covered[newest] / late.completeness, covered[newest], usual)
    return covered


def _published(series: SeriesSet) -> Nowcast | None:
    if series.publishers_nowcast is None:
        return None
    rows = slice(-series.calendar.rows(SETTLED_DAYS[0]), None)
    counts, (value, low, high) = series.counts[rows], series.publishers_nowcast[:, rows]
    # Half a case keeps the logarithms of zeros finite.
    completeness = (counts + 0.5) / (value + 0.5)
    variance = (np.log((high + 0.5) / (low + 0.5)) / (2 * ndtri(0.975))) ** 2
    # Without a figure for the newest week, the user must still be told that it may be incomplete.
    if np.isnan(completeness[-1]).all():
        return None
    value = np.where(np.abs(1 - completeness) + np.sqrt(variance) > NEGLIGIBLE, value, np.nan)
    # Each side of the 95% interval is drawn in to give 90%.
    low, high = (value + (end - value) * ndtri(0.95) / ndtri(0.975) for end in (low, high))
    completeness, variance = np.nan_to_num(completeness, nan=1), np.nan_to_num(variance)
    return Nowcast(completeness, variance, value, low, high, "publisher")


@remembered
def _learnt(series: SeriesSet) -> Nowcast | None:
    """None without an earlier release to learn from. Totals are revised like any area, but teach no other."""
    if not series.releases or len(series.releases.days) < 2:
        return None
    for days in SETTLED_DAYS:
        late = _settled_within(series, min(series.calendar.rows(days), len(series.dates)))
        if not late or np.median(late.completeness[0]) > 1 - LITTLE_TO_COME:
            break
    return late


def _settled_within(series: SeriesSet, delays: int) -> Nowcast | None:
    """On the view that nothing changes after so many periods."""
    earlier = _as_first_seen(series, delays)
    final, has_learnt = series.counts[::-1].copy(), False
    is_count = series.measure.is_count
    teaches = series.is_counted
    age = 0.5 ** (np.arange(len(earlier)) * series.step_days / HALF_LIFE_DAYS)
    completeness, variance = np.ones((delays, len(series.areas))), np.zeros((delays, len(series.areas)))
    # Longest delays first, so that what a period is compared with has itself been completed.
    for delay in reversed(range(delays)):
        later = final[delay + 1 : delay + 1 + len(earlier)]
        then = earlier[: len(later), delay]
        if _is_comparable(then, later, is_count).any():
            completeness[delay], variance[delay] = _completeness(
                then, later, age[: len(later)], teaches, is_count
            )
            final[delay] /= completeness[delay]
            has_learnt = True
    return _with_interval(series, completeness[::-1], variance[::-1], is_count) if has_learnt else None


def _as_first_seen(series: SeriesSet, delays: int) -> Floats:
    """Shape (periods ago, delays, areas): the newest periods of each earlier release, newest first."""
    assert series.releases
    calendar, rows, known_on = series.calendar, len(series.dates), pd.Timestamp(series.known_on)
    step = round(calendar.days)
    seen = np.full((min(series.calendar.rows(LEARNT_DAYS), rows - 1), delays, len(series.areas)), np.nan)
    days = set(series.releases.days.date)
    for ago in range(1, len(seen) + 1):
        # A weekly release can come a few days early or late.
        day = (known_on - pd.Timedelta(days=round(ago * calendar.days) - step // 2)).date()
        # A period without a release would pass off an older one's values as having had longer to fill.
        if any(day - timedelta(back) in days for back in range(step)):
            newest = series.releases.counts(series.counts.shape, day)[rows - 1 - ago :: -1][:delays]
            seen[ago - 1, : len(newest)] = newest
    return seen


def _is_comparable(then: Floats, later: Floats, is_count: bool) -> Bools:
    """A share that was first given as zero has no ratio to its later value."""
    return (then >= 0) & (later > 0) & (is_count | (then > 0))


def _completeness(
    then: Floats, later: Floats, age: Floats, teaches: np.ndarray, is_count: bool
) -> tuple[Floats, Floats]:
    """Each area's usual revision at one delay, drawn towards that of all areas, and its variance."""
    known = _is_comparable(then, later, is_count)
    then, later = np.where(known, then, 1), np.where(known, later, 1)
    weight = known * age[:, None] * (later / (later + TELLING_COUNT) if is_count else 1)
    lent = weight * teaches if (weight * teaches).any() else weight
    # A handful of cases says little by itself, so it is eked out with cases that were reported as usual.
    usual = max(np.average(np.minimum(then / later, 1), weights=lent), NEGLIGIBLE)
    extra = is_count * TELLING_COUNT / (1 + later)
    revision = np.log((later + extra) / (then + extra * usual))

    own, pooled = weight.sum(axis=0), np.quantile(revision, 0.5, weights=lent, method="inverted_cdf")
    medians = np.quantile(revision, 0.5, axis=0, weights=weight + (own == 0), method="inverted_cdf")
    typical = (own * medians + POOLED_FOR_SIZE * pooled) / (own + POOLED_FOR_SIZE)
    error = np.abs(revision - typical)
    pooled_error = POOLED_FOR_SPREAD * np.average(error, weights=lent)
    mean_error = ((weight * error).sum(axis=0) + pooled_error) / (own + POOLED_FOR_SPREAD)
    return np.exp(-typical), (SD_PER_MEAN_ERROR * mean_error) ** 2


def _recent_level(counts: Floats, completeness: Floats, step_days: float) -> Floats:
    """Each area's final count per period of late, with half a case added so that it is never zero."""
    weight = (counts >= 0) * 0.5 ** (np.arange(len(counts))[::-1, None] * step_days / LEVEL_HALF_LIFE_DAYS)
    exposure = np.maximum((weight * completeness).sum(axis=0), NEGLIGIBLE)
    return (np.nansum(weight * counts, axis=0) + 0.5) / exposure


def _with_interval(series: SeriesSet, completeness: Floats, variance: Floats, is_count: bool) -> Nowcast:
    counts = series.counts[-len(completeness) :]
    level = _recent_level(counts, completeness, series.step_days)
    counts = np.where(
        (counts >= 0) & (np.abs(1 - completeness) + np.sqrt(variance) > NEGLIGIBLE), counts, np.nan
    )
    # The cases still to come follow the posterior of an exponential prior about the area's recent level.
    # So a few cases are not scaled up wildly, and none may still mean some.
    missing, exposure = is_count * np.maximum(1 - completeness, 0), completeness + is_count / level
    value = counts / (completeness + missing) + missing * (counts + 1) / exposure
    margin = np.exp(ndtri(0.95) * np.sqrt(variance * completeness / exposure + missing / (counts + 1)))
    # Where most cases are still to come, the count will not end below what it is now.
    low = np.maximum(value / margin, counts * (completeness < 0.5))
    return Nowcast(completeness, variance, value, low, value * margin)
