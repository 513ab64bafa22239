"""Training examples: what the outlook knew on a date, and what then happened."""

from dataclasses import dataclass, fields
from datetime import date

import numpy as np
import pandas as pd

from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import lagged
from phasewatch.methods.outlook.distribution import WEEKS_AHEAD
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.forecasting import inputs_of
from phasewatch.methods.robust.weeks import weekly
from phasewatch.sources.frames import from_pandas

# Later dates are kept for scoring.
LAST_DAY = date(2025, 9, 30)


@dataclass(frozen=True)
class Examples:
    """A row for each area and date. Logarithms are measured from the anchor, and are NaN where unknown.

    Attributes
    ----------
    targets
        As in the outlook: the coming weeks, the mean of the first two, and the highest.
    earlier
        The two weeks before the latest, as they were known.
    rose
        Whether the settled data then rose, as the track record judges it.
    """

    inputs: np.ndarray
    targets: np.ndarray
    earlier: np.ndarray
    rose: np.ndarray
    dates: np.ndarray

    def __len__(self) -> int:
        return len(self.dates)

    def __getitem__(self, rows: np.ndarray) -> "Examples":
        return Examples(*(values[rows] for values in vars(self).values()))

    @classmethod
    def joined(cls, parts: list["Examples"]) -> "Examples":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


def input_groups() -> dict[str, int]:
    """The group of each input, by its name. They are the same for any series."""
    series = from_pandas(pd.Series(1.0, pd.date_range("2020-01-04", periods=3, freq="7D")), "new")
    inputs = inputs_of(series, True, Constants(), 1)
    return dict(zip(inputs.names, inputs.groups.tolist(), strict=True))


def examples_of(known: SeriesSet, settled: SeriesSet | None = None) -> Examples:
    """For every week of `known`; or for its last alone, if the outcome is to be read from `settled`."""
    own = weekly(known.alone, True, Constants())
    weeks = 1 if settled else len(own.dates)
    inputs, dates = inputs_of(known, True, Constants(), weeks), known.dates[own.rows[-weeks:]]
    if (settled or known).dates[-1].date() > LAST_DAY:
        raise ValueError(f"{known.indicator.name} holds dates that are kept for scoring.")

    def week(ahead: int) -> np.ndarray:
        if settled:
            return settled.aligned(lagged(settled.counts, -ahead), dates, known.areas)
        return lagged(own.values, -ahead)

    coming = np.stack([week(ahead) for ahead in range(1, WEEKS_AHEAD + 1)], axis=-1)
    fortnight, before = coming[..., :2].mean(axis=-1), (week(-1) + week(-2)) / 2
    targets = np.dstack([coming, fortnight, coming.max(axis=-1)])
    logs = np.log(np.maximum(targets, 0) + inputs.offset[..., None]) - inputs.anchor[..., None]
    usable = own.is_called[-weeks:] & ~np.isnan(logs).all(axis=-1)
    return Examples(
        inputs=inputs.values[:, usable].T.astype(np.float32),
        targets=logs[usable].astype(np.float32),
        earlier=(inputs.earlier - inputs.anchor)[usable].astype(np.float32),
        rose=np.where(np.isnan(fortnight - before), np.nan, fortnight > before)[usable].astype(np.float32),
        dates=np.broadcast_to(dates.to_numpy("datetime64[D]")[:, None], usable.shape)[usable],
    )
