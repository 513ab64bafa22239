"""What a source may know besides its series."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime

import pandas as pd

from phasewatch.core.lazy import lazy
from phasewatch.core.series import SeriesSet

NO_LEVELS = "The option 'level' does not apply to this source, and was ignored."


@dataclass(frozen=True)
class Refresh:
    """How downloads are kept up to date: `now` asks the server however fresh the copy is.

    With `when_done`, an old copy is served at once and the server is asked in the background; the
    function is called when its answer is in. With no copy, the answer is awaited for `patience` seconds.
    If it `is_trial`, the server's file is vetted but not kept, and no copy makes up for a failure.
    """

    now: bool = False
    when_done: Callable[[], None] | None = None
    patience: float = 0
    is_trial: bool = False


@dataclass(frozen=True)
class Fetched:
    """A file's bytes. `checked` is when its server last vouched for them, if they were downloaded."""

    content: bytes
    checked: datetime | None = None
    warnings: tuple[str, ...] = ()

    @lazy
    def fingerprint(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Populations:
    people: dict[str, float] = field(default_factory=dict)
    caveat: str = ""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Naming:
    """What an agency calls a source and its indicators, and whom it credits. Empty words change nothing.

    `labels` go by indicator, and `label` is for any that they lack.
    """

    title: str = ""
    publisher: str = ""
    label: str = ""
    labels: tuple[tuple[str, str], ...] = ()

    def applied_to(self, series: SeriesSet) -> SeriesSet:
        indicator, origin = series.indicator, series.origin
        if label := next((words for name, words in self.labels if indicator.is_called(name)), self.label):
            pathogen = label if indicator.pathogen else ""
            indicator = replace(indicator, label=label, pathogen=pathogen, is_named=True, is_plural=None)
        origin = replace(origin, title=self.title or origin.title, publisher=self.publisher)
        return series if self == Naming() else replace(series, indicator=indicator, origin=origin)


def no_notes() -> pd.DataFrame:
    return pd.DataFrame(
        {"area": pd.Series(dtype=str), "date": pd.Series(dtype="datetime64[s]"), "text": pd.Series(dtype=str)}
    )
