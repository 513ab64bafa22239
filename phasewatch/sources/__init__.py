"""Every source of data, behind one interface."""

from pathlib import Path
from typing import Protocol

from phasewatch.errors import InputError, quoted
from phasewatch.selection import Selection
from phasewatch.series import SeriesSet
from phasewatch.sources.demo import DemoSource
from phasewatch.sources.dpc import DpcSource


class Source(Protocol):
    """Reads its data once, when they are first needed."""

    @property
    def levels(self) -> tuple[str, ...]:
        """The geographic levels on offer; none if there is no choice."""

    def indicators(self, selection: Selection) -> dict[str, str]:
        """Label by name of each indicator worth offering."""

    def series(self, selection: Selection) -> SeriesSet:
        """All areas and all dates of the selected level and indicator."""


def open_source(name: str, refresh: bool = False) -> Source:
    if name == "demo":
        return DemoSource()
    if name == "dpc":
        return DpcSource(refresh=refresh)
    path = Path(name).expanduser()
    if path.is_dir():
        return DpcSource(path)
    raise InputError(f"There is no source {quoted(name)}. Give 'dpc', 'demo' or a pcm-dpc folder.")
