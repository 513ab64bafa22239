"""Runs over several indicators of one source, of which one may fail without the others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.run import Run, run_method
from phasewatch.core.checks import choice, folded
from phasewatch.core.errors import InputError, SourceUnavailable, joined
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import Settings
from phasewatch.sources import Source
from phasewatch.sources.companions import OwnCompanion

ALL = "all"
One = TypeVar("One", bound=Chosen, covariant=True)


@dataclass(frozen=True)
class BatchOf(Generic[One]):
    """At least one run, with its selection, and a message about each indicator that gave none.

    `asked` holds the indicators as the user named them, and `left_out` the names of those that failed.
    """

    runs: list[One]
    selections: list[Selection]
    failures: list[str]
    asked: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()

    @property
    def companion(self) -> str | None:
        """The one that the user named. The selection of that indicator's own run does not have it."""
        return next((one.companion for one in self.selections if one.companion), None)


Batch = BatchOf[Run]


def run_batch(
    source: Source,
    selection: Selection,
    settings: Settings,
    named: Sequence[str],
    defaults: Sequence[str] = (),
    run: Callable[[SeriesSet, Settings, tuple[str, ...]], Run] = run_method,
) -> Batch:
    """`named` are the indicators that the user asked for, which may include ``all``."""
    return _batch(run, source, selection, settings, named, defaults)


def scan_batch(
    source: Source, selection: Selection, settings: Settings, named: Sequence[str]
) -> BatchOf[Chosen]:
    """Of every indicator, unless some are named. It spares the trend, which takes far longer."""
    return _batch(Chosen.of, source, selection, settings, named, [ALL])


def _batch(
    make: Callable[[SeriesSet, Settings, tuple[str, ...]], One],
    source: Source,
    selection: Selection,
    settings: Settings,
    named: Sequence[str],
    defaults: Sequence[str],
) -> BatchOf[One]:
    wanted = indicators_of(source, selection, named, defaults)
    batch, errors = BatchOf[One]([], [], [], tuple(named)), []
    is_alone = len(wanted) == 1 and ALL not in map(folded, named)
    also_run = [] if is_alone else [str(one.indicator) for one in wanted]
    for asked in wanted:
        name = asked.indicator
        try:
            one, series = _read(source, asked, also_run)
        except InputError as error:
            # A name that is mistyped is the user's to correct.
            if name in named and not isinstance(error, SourceUnavailable):
                raise
            errors.append((name, error))
            continue
        # Two spellings can name one indicator.
        if any(series.indicator == run.whole.indicator for run in batch.runs):
            continue
        try:
            series = series.until(one.as_of)
            batch.runs.append(make(series, settings, _present(series, one.area) if wanted[1:] else one.area))
            batch.selections.append(one)
        except InputError as error:
            errors.append((name, error))
    if not batch.runs:
        raise errors[0][1]
    for area in selection.area:
        if not any(_present(run.whole, (area,), strictly=True) for run in batch.runs):
            raise batch.runs[0].whole.unknown_area(area)
    for name in settings.any_case or ():
        if not any(run.whole.indicator.is_called(name) for run in batch.runs):
            labels = source.indicators(selection)
            choice("indicator for any-case", name, [*labels, *labels.values()])
    batch.failures.extend(joined(f"Left out {name}.", error.message) for name, error in errors)
    return replace(batch, left_out=tuple(str(name) for name, _ in errors))


def _read(source: Source, selection: Selection, also_run: Sequence[str]) -> tuple[Selection, SeriesSet]:
    """Among several indicators, the one that is named as the companion runs as if none had been named."""
    try:
        return selection, source.released(selection, also_run)
    except OwnCompanion:
        if not also_run:
            raise
        return _read(source, replace(selection, companion=None), also_run)


def indicators_of(
    source: Source, selection: Selection, named: Sequence[str], defaults: Sequence[str]
) -> list[Selection]:
    """A selection for each indicator to run."""
    names: list[str | None] = []
    for given in named or defaults:
        offered = list(source.indicators(selection)) if folded(given) == ALL else [given]
        names += [given] if given in offered else offered
    return [replace(selection, indicator=name) for name in dict.fromkeys(names or [None])]


def _present(series: SeriesSet, areas: tuple[str, ...], strictly: bool = False) -> tuple[str, ...]:
    """Those of the areas that this indicator has; all of them if it has none, so that the run says so."""
    present = tuple(area for area in areas if folded(area) == ALL or series.areas_meant(area))
    return present if strictly else present or areas
