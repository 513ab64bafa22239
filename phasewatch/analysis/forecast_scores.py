"""How well the past forecasts did against the latest values, by weeks ahead."""

from math import ceil

import numpy as np

from phasewatch.analysis.past_forecasts import PastForecast, forecasts_at
from phasewatch.analysis.quantiles import INTERVALS, holds_whole_counts, interval_score
from phasewatch.analysis.replay import Step
from phasewatch.analysis.standing import with_enough_tests
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import ratio
from phasewatch.methods.outlook.distribution import WEEKS_AHEAD
from phasewatch.methods.periods import periods_of

FIGURES = ("wis_ratio", *(f"within_{size}" for size in INTERVALS))
COLUMNS = tuple(f"{figure}_{ahead}" for figure in FIGURES for ahead in range(1, WEEKS_AHEAD + 1))
# Before a logarithm is taken, counts gain one, and other values this share of their area's mean.
OFFSET_SHARE = 0.01
# Beyond this many weeks times areas, scoring would take longer than the rest of a backtest.
MOST_FORECASTS = 15_000


class Scorecard:
    """Gathers each forecast's scores during a replay, so that no release is run twice.

    The interval score is taken on logarithms, so that all areas and weeks count alike. Only forecasts made
    on the dates `in_span` are scored.
    """

    def __init__(self, series: SeriesSet, in_span: Bools) -> None:
        self._wanted = _thinned(series, in_span)
        self._latest, self._per_week = (
            with_enough_tests(series, periods_of(series).whole),
            series.calendar.per_span,
        )
        self._offset = _offsets(series, self._latest)
        self._scored: list[Floats] = []

    def add(self, step: Step) -> None:
        for made in forecasts_at(step, self._wanted):
            self._scored.append(self._scores(made))

    def summary(self) -> dict[str, float]:
        """The `COLUMNS`, over all forecasts, with a call or without. They are NaN if nothing was scored."""
        sums, times = np.zeros((1 + len(FIGURES), WEEKS_AHEAD)), np.zeros(WEEKS_AHEAD)
        for scores in self._scored:
            kept = ~np.isnan(scores).any(axis=0)
            sums += scores.sum(axis=1, where=kept)
            times += kept.sum(axis=0)
        own, baseline, *held = sums
        figures = [ratio(own, baseline, baseline > 0), *(ratio(one, times, times > 0) for one in held)]
        return dict(zip(COLUMNS, np.ravel(figures).tolist(), strict=True))

    def _scores(self, made: PastForecast) -> Floats:
        """The forecast's and the baseline's interval scores, and whether each interval held.

        The shape is (those four, areas, weeks ahead).
        """
        observed = np.full((len(made.columns), WEEKS_AHEAD), np.nan)
        later = self._latest[made.row + self._per_week :: self._per_week][:WEEKS_AHEAD, made.columns]
        observed[:, : len(later)] = later.T
        offset, quantiles = self._offset[made.columns, None], made.quantiles
        scores = (
            interval_score(np.log(one + offset[..., None]), np.log(observed + offset))
            for one in (quantiles, made.baseline)
        )
        held = (
            (quantiles[..., low] <= observed) & (observed <= quantiles[..., high])
            for low, high in INTERVALS.values()
        )
        return np.array([*scores, *held])


def _thinned(series: SeriesSet, in_span: Bools) -> Bools:
    """Those dates, or only every second or third week of them and so on, to keep to `MOST_FORECASTS`."""
    week = (np.cumsum(in_span) - 1) // series.calendar.per_span
    stride = max(ceil((week[-1] + 1) * len(series.areas) / MOST_FORECASTS), 1)
    return np.asarray(in_span & (week % stride == 0))


def _offsets(series: SeriesSet, weekly: Floats) -> Floats:
    total, weeks = np.nansum(weekly, axis=0), np.count_nonzero(~np.isnan(weekly), axis=0)
    is_scaled = ~holds_whole_counts(series) & (total > 0)
    return np.where(is_scaled, OFFSET_SHARE * ratio(total, weeks, is_scaled), 1)
