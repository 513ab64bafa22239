"""The stages before the outlook, in order: screen, adapt and combine."""

from dataclasses import dataclass

from phasewatch.core.arrays import Bools
from phasewatch.core.cache import remembered
from phasewatch.core.series import SeriesSet
from phasewatch.methods.robust.adapt import Path, adapt, model_days
from phasewatch.methods.robust.combine import Combined, combine
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.observations import observer
from phasewatch.methods.screening import Reports, screen


@dataclass(frozen=True)
class Filtered:
    """`restart` marks where no call can be made, and `takes_part` where an area may learn from the others."""

    reports: Reports
    path: Path
    combined: Combined
    restart: Bools
    takes_part: Bools


def filtered(series: SeriesSet, pooling: bool, constants: Constants) -> Filtered:
    """A series is filtered only once, even if it also serves as another's companion."""
    return _filtered(series.alone, pooling, constants)


@remembered
def _filtered(series: SeriesSet, pooling: bool, constants: Constants) -> Filtered:
    reports, step = screen(series), model_days(series.calendar)
    path = adapt(observer(series, reports, constants), series.counts.shape, series.calendar, constants)
    restart = ~reports.begun | reports.too_few | reports.no_data
    takes_part = reports.begun & ~series.is_total & pooling
    combined = combine(path, takes_part, takes_part & ~restart, step, constants)
    return Filtered(reports, path, combined, restart, takes_part)
