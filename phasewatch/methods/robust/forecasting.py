"""The outlook of a series: the filter's results for it and for its companion, through the learnt model."""

import numpy as np

from phasewatch.core.arrays import Floats
from phasewatch.core.cache import remembered
from phasewatch.core.series import SeriesSet
from phasewatch.methods.outlook import predict
from phasewatch.methods.outlook.distribution import Outlook
from phasewatch.methods.outlook.inputs import Inputs, inputs_for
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
        for name in ("values", "anchor", "offset", "earlier", "weeks_of_data"):
            newest = getattr(inputs, name)[..., -len(is_comparable) :, :]
            np.copyto(newest, getattr(later, name), where=is_comparable[:, None])
    return inputs


@remembered
def outlook_of(series: SeriesSet, pooling: bool, weeks: int) -> Outlook:
    inputs = inputs_of(series, pooling, Constants(), weeks)
    logs = predict.predicted(inputs)
    return Outlook(inputs.rows, logs, inputs.offset, inputs.weeks_of_data, _ceiling(series))


def trend_of(series: SeriesSet, pooling: bool, constants: Constants) -> predict.Trend:
    """For every date of a weekly series."""
    inputs = inputs_of(series, pooling, constants, len(series.dates))
    return predict.trend(inputs, predict.predicted(inputs))


def pushes_of(series: SeriesSet, pooling: bool) -> dict[str, Floats]:
    """By area, on the last date."""
    found = predict.pushes(inputs_of(series, pooling, Constants(), 1))
    return {group: push[-1] for group, push in found.items()}


def _ceiling(series: SeriesSet) -> float:
    """A percentage that has been above 100 is not a share of anything."""
    ceiling = series.measure.ceiling
    return np.inf if (series.counts > ceiling).any() else ceiling
