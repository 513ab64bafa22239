"""Training examples: what the outlook knew on a date, and what then happened."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from phasewatch.core.calendar import WEEKS_PER_YEAR
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import lagged
from phasewatch.methods.outlook.distribution import LEAST_RISE, WEEKS, WEEKS_AHEAD, WEEKS_MODELLED, as_logs
from phasewatch.methods.outlook.inputs import Inputs
from phasewatch.methods.outlook.rhythm import weeks_into_season
from phasewatch.methods.outlook.season import WEEKS_TO_COME, season_inputs
from phasewatch.methods.periods import periods_of
from phasewatch.methods.robust.constants import Constants
from phasewatch.methods.robust.forecasting import inputs_of
from phasewatch.methods.robust.weeks import weekly
from phasewatch.sources.frames import from_pandas

# A season is judged if the data go on for so many of its weeks, and this share of them was reported.
LEAST_WEEKS_SEEN, LEAST_SHARE_SEEN = 30, 0.5


@dataclass(frozen=True)
class Examples:
    """A row for each area and date. Logarithms are measured from the anchor, and are NaN where unknown.

    Attributes
    ----------
    targets
        As in the outlook: the coming weeks, the mean of the first two, and the highest.
    bars
        The two weeks before the latest and the latest itself, as they were known.
    rose
        Whether the next two weeks then passed each of those, in the settled data.
    season, weeks_left
        The further inputs of the season's networks, and how many weeks the season had to run.
    rest, peak_in
        The highest week of those, and how many weeks ahead it lay; 0 unless it was the season's peak.
    """

    inputs: np.ndarray
    targets: np.ndarray
    bars: np.ndarray
    rose: np.ndarray
    season: np.ndarray
    weeks_left: np.ndarray
    rest: np.ndarray
    peak_in: np.ndarray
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
    inputs = inputs_of(known, True, Constants(), 1 if settled else len(own.dates))
    values, dates = periods_of(known).final[own.rows], known.dates[inputs.rows]

    def week(ahead: int) -> np.ndarray:
        if settled:
            return settled.aligned(lagged(settled.counts, -ahead), dates, known.areas)
        return lagged(values, -ahead)

    coming = np.stack([week(ahead) for ahead in range(1, WEEKS_MODELLED + 1)], axis=-1)
    fortnight, before = coming[..., :2].mean(axis=-1), np.dstack([(week(-1) + week(-2)) / 2, week(0)])
    targets = _above_anchor(np.dstack([coming, fortnight, coming[..., WEEKS].max(axis=-1)]), inputs)
    latest = np.maximum(inputs.latest, np.log(inputs.offset) + LEAST_RISE)
    rose = np.where(np.isnan(fortnight[..., None] - before), np.nan, fortnight[..., None] > before)
    # No chance of growth is given without a call.
    rose[~own.is_called[-len(dates) :], 0] = np.nan
    season, weeks_left, rest, peak_in = _seasons(own.dates, values, inputs)
    usable = ~np.isnan(inputs.latest + inputs.anchor) & ~np.isnan(targets).all(axis=-1)
    return Examples(
        inputs=inputs.values[:, usable].T.astype(np.float32),
        targets=targets[usable].astype(np.float32),
        bars=(np.dstack([inputs.earlier, latest]) - inputs.anchor[..., None])[usable].astype(np.float32),
        rose=rose[usable].astype(np.float32),
        season=season[usable].astype(np.float32),
        weeks_left=weeks_left[usable].astype(np.int16),
        rest=rest[usable].astype(np.float32),
        peak_in=peak_in[usable].astype(np.int16),
        dates=np.broadcast_to(dates.to_numpy("datetime64[D]")[:, None], usable.shape)[usable],
    )


def _above_anchor(values: np.ndarray, inputs: Inputs) -> np.ndarray:
    return as_logs(values, inputs.offset[..., None], inputs.ceiling[:, None]) - inputs.anchor[..., None]


def _seasons(dates: pd.DatetimeIndex, values: np.ndarray, inputs: Inputs) -> tuple[np.ndarray, ...]:
    """The fields of `Examples` from `season` to `peak_in`, for the weeks of the inputs."""
    wanted = slice(-len(inputs.rows), None)
    weeks_in = weeks_into_season(dates, values)[wanted]
    weeks_left = np.maximum(WEEKS_PER_YEAR - 1 - weeks_in, WEEKS_AHEAD)
    padded = np.pad(values, ((WEEKS_PER_YEAR, WEEKS_PER_YEAR), (0, 0)), constant_values=np.nan)
    around = sliding_window_view(padded, 2 * WEEKS_PER_YEAR + 1, axis=0)[wanted]
    past, ahead = around[..., WEEKS_PER_YEAR:0:-1], around[..., WEEKS_PER_YEAR + 1 :]
    past = np.where((weeks_in[..., None] >= WEEKS_TO_COME - 1) & (past >= 0), past, -1)
    ahead = np.where((weeks_left[..., None] >= WEEKS_TO_COME) & (ahead >= 0), ahead, -1)
    needed, to_the_end = np.minimum(weeks_left, LEAST_WEEKS_SEEN), np.arange(len(values))[::-1, None][wanted]
    is_seen = (to_the_end >= needed) & ((ahead >= 0).sum(axis=-1) >= LEAST_SHARE_SEEN * needed)
    highest, rest = past.max(axis=-1), np.where(is_seen, ahead.max(axis=-1), np.nan)
    logs = _above_anchor(np.dstack([highest, rest]), inputs)
    peak_in = np.where(rest > highest, ahead.argmax(axis=-1) + 1, 0)
    return season_inputs(logs[..., 0], past.argmax(axis=-1), weeks_left), weeks_left, logs[..., 1], peak_in
