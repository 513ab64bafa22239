"""One source with its options: a series of a project, or what a command line asks for."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Generic, TypeVar

from phasewatch.analysis.batch import Batch, run_batch
from phasewatch.core.errors import InputError
from phasewatch.core.selection import Selection
from phasewatch.core.settings import DECLARED, Settings
from phasewatch.sources import Refresh, Source, open_source
from phasewatch.sources.context import Naming

Done = TypeVar("Done")
SELECTION_KEYS = tuple(field.name for field in fields(Selection) if field.name != "indicator")


@dataclass(frozen=True)
class Job:
    """Only a project's has a `name`. `indicators` are as the user named them."""

    selection: Selection = Selection()
    settings: Settings = Settings()
    indicators: tuple[str, ...] = ()
    name: str = ""
    label: str = ""
    naming: Naming = Naming()

    def but(self, options: Mapping[str, Any]) -> "Job":
        """With those of the options that were given. A setting takes the place of its rivals."""
        given = {name: value for name, value in options.items() if value not in (None, ())}
        settings = {name: given[name] for name in DECLARED if name in given}
        rivals = {rival: getattr(Settings, rival) for name in settings for rival in DECLARED[name].replaces}
        return replace(
            self,
            selection=replace(
                self.selection, **{name: given[name] for name in SELECTION_KEYS if name in given}
            ),
            settings=replace(self.settings, **rivals | settings),
            indicators=given.get("indicator", self.indicators),
        )

    def open(self, refresh: Refresh = Refresh()) -> Source:
        source = open_source(self.selection.source, refresh)
        source.naming = self.naming
        return source

    def defaults(self, source: Source) -> list[str]:
        """The indicators to run if none is named."""
        return [] if self.indicators else source.defaults(self.selection)

    def batch(self, source: Source) -> Batch:
        return run_batch(source, self.selection, self.settings, self.indicators, self.defaults(source))


@dataclass(frozen=True)
class Outcome(Generic[Done]):
    """What came of each job that did not fail, and why the others did."""

    done: list[tuple[Job, Done]]
    failed: list[tuple[Job, InputError]]

    @property
    def results(self) -> list[Done]:
        return [result for _, result in self.done]


def attempt(jobs: Iterable[Job], work: Callable[[Job], Done]) -> Outcome[Done]:
    """A series of a project may fail without the others."""
    outcome = Outcome[Done]([], [])
    for job in jobs:
        try:
            outcome.done.append((job, work(job)))
        except InputError as error:
            if not job.name:
                raise
            outcome.failed.append((job, error))
    return outcome
