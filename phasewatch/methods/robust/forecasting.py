"""The outlook of a series: the filter's results for it and for its companion, through the learnt model."""

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.arrays import Floats
from phasewatch.core.cache import remembered
from phasewatch.core.calendar import SILENT_SPANS
from phasewatch.core.series import SeriesSet
from phasewatch.methods.outlook import predict
from phasewatch.methods.outlook.distribution import Outlook
from phasewatch.methods.outlook.inputs import Inputs, inputs_for
from phasewatch.methods.outlook.season import SeasonOutlook, season_outlook
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.weeks import only_comparable, weekly


def inputs_of(series: SeriesSet, pooling: bool, constants: Constants, weeks: int) -> Inputs:
    """For the last `weeks` weeks, or as many as there are.

    A comparable week sees only comparable ones. Any other sees them all, as it has nothing else to go by.
    """
    other = series.companion
    has_a_week = other and len(other.dates) >= other.calendar.per_span
    own = weekly(series.alone, pooling, constants)
    companion = weekly(other, pooling, constants) if other and has_a_week else None
    their_comparable = only_comparable(other, companion) if other and companion else None
    is_comparable = series.is_comparable[own.rows[-weeks:]]
    if is_comparable.all():
        return inputs_for(only_comparable(series, own), their_comparable, weeks)
    inputs = inputs_for(own, companion, weeks)
    if is_comparable.any():
        is_comparable = is_comparable[is_comparable.argmax() :]
        later = inputs_for(only_comparable(series, own), their_comparable, len(is_comparable))
        for name in ("values", "anchor", "offset", "earlier", "latest", "weeks_of_data"):
            newest = getattr(inputs, name)[..., -len(is_comparable) :, :]
            np.copyto(newest, getattr(later, name), where=is_comparable[:, None])
    return inputs


@remembered
def outlook_of(series: SeriesSet, pooling: bool, weeks: int) -> Outlook:
    inputs = inputs_of(series, pooling, Constants(), weeks + SILENT_SPANS)
    return predict.outlook(inputs, predict.predicted(inputs)).on(slice(-weeks, None))


def trend_of(series: SeriesSet, pooling: bool, constants: Constants) -> predict.Trend:
    """For every date of a weekly series."""
    inputs = inputs_of(series, pooling, constants, len(series.dates))
    return predict.trend(inputs, predict.predicted(inputs))


def pushes_of(series: SeriesSet, pooling: bool) -> dict[str, Floats]:
    """By area, on the last date."""
    found = predict.pushes(inputs_of(series, pooling, Constants(), 1 + SILENT_SPANS))
    return {group: push[-1] for group, push in found.items()}


def season_outlook_of(
    series: SeriesSet,
    pooling: bool,
    highest: Floats,
    weeks_since_high: NDArray[np.integer],
    weeks_left: NDArray[np.integer],
) -> SeasonOutlook:
    """For all areas, on the last date."""
    inputs = inputs_of(series, pooling, Constants(), 1 + SILENT_SPANS)
    weeks, areas = predict.last_reported(inputs)
    own, anchor = inputs.values[:, weeks[-1], areas].T, inputs.anchor[weeks[-1], areas]
    return season_outlook(own, anchor, outlook_of(series, pooling, 1), highest, weeks_since_high, weeks_left)
