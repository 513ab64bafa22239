"""Some areas of a series, with the settings. That is all that the scan needs."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.lazy import lazy
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import Settings
from phasewatch.methods.scan.excess import Scan, scan


@dataclass(frozen=True)
class Chosen:
    """`series` holds the chosen areas of the source's `whole`."""

    whole: SeriesSet
    series: SeriesSet
    settings: Settings

    @classmethod
    def of(cls, series: SeriesSet, settings: Settings, areas: tuple[str, ...] = ()) -> Self:
        return cls(series, series.take(series.columns(areas)), settings)

    @lazy
    def columns(self) -> NDArray[np.intp]:
        """The places of the chosen areas in the whole."""
        return pd.Index(self.whole.areas).get_indexer(self.series.areas)

    @property
    def is_any_case_a_signal(self) -> bool:
        return any(map(self.series.indicator.is_called, self.settings.any_case or ()))

    @lazy
    def scan(self) -> Scan:
        """That of the chosen areas."""
        found = scan(self.whole, self.settings.sensitivity, self.settings.pooling).take(self.columns)
        return found.of_any_case(self.series.calendar.per_span) if self.is_any_case_a_signal else found
