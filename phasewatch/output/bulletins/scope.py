"""Whom a report is about: one place, or several areas."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from phasewatch.analysis.batch import ALL, Batch
from phasewatch.analysis.run import Run, run_method
from phasewatch.core.addresses import is_address
from phasewatch.core.checks import folded
from phasewatch.core.indicator import Indicator
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.output.tables import export


@dataclass(frozen=True)
class Scope:
    """`batch` holds the indicators that the `areas` have, and `lacking` the others. `command` repeats it."""

    batch: Batch
    areas: tuple[str, ...]
    lacking: tuple[Indicator, ...]
    command: str

    @property
    def place(self) -> str | None:
        """The area, if there is only one."""
        return self.areas[0] if len(self.areas) == 1 else None


def scope_of(batch: Batch, names: Sequence[str] = ()) -> Scope:
    """`batch` covers every area. So does the scope, if no area is named or only a total."""
    chosen = _areas_named(batch.runs, names)
    # A report reads the phases by one detector, whichever was asked for.
    of_all = [replace(run, settings=replace(run.settings, detector="both")) for run in batch.runs]
    runs, selections, lacking = [], [], []
    for run, selection in zip(of_all, batch.selections, strict=True):
        held = tuple(area for area in chosen if area in run.whole.areas)
        if chosen and not held:
            lacking.append(run.whole.indicator)
            continue
        runs.append(run_method(run.whole, run.settings, held) if held else run)
        selections.append(selection)
    areas = tuple(dict.fromkeys(area for run in runs for area in run.series.areas))
    # Without an area, the command would choose pcm-dpc's regions for itself.
    named = (chosen if len(chosen) < 2 else tuple(names)) or (ALL,)
    repeated = Batch(of_all, [_without_folders(replace(one, area=named)) for one in batch.selections], [])
    command = export.about_batch("report", repeated)["command"]
    return Scope(replace(batch, runs=runs, selections=selections), areas, tuple(lacking), command)


def _without_folders(selection: Selection) -> Selection:
    """A report is published, and its readers must not learn how its author's disk is laid out."""
    source, history = selection.source, selection.history
    name = source if is_address(source) else PurePath(source).name or source
    return replace(selection, source=name, history=history and PurePath(history).name)


def _areas_named(runs: Sequence[Run], names: Sequence[str]) -> tuple[str, ...]:
    """In the source's own spelling; none if the names stand for all of them."""
    wholes = [run.whole for run in runs]
    if any(folded(name) == ALL and not any(name in one.areas for one in wholes) for name in names):
        return ()
    areas = tuple(dict.fromkeys(area for name in names for area in _meant(wholes, name)))
    if len(areas) == 1 and any(areas[0] in one.totals for one in wholes):
        return ()
    return () if all(one.areas == areas for one in wholes) else areas


def _meant(wholes: Sequence[SeriesSet], name: str) -> list[str]:
    if not (areas := [area for whole in wholes for area in whole.areas_meant(name)]):
        raise wholes[0].unknown_area(name)
    return areas
