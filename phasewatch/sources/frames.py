"""Series from pandas objects."""

import hashlib
import re
from dataclasses import replace
from datetime import datetime
from typing import cast

import numpy as np
import pandas as pd

from phasewatch.core import checks
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.errors import InputError, listed, quoted
from phasewatch.core.indicator import Indicator
from phasewatch.core.measure import Kind, Measure
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.sources.grid import as_series, empty_grid, time_grid
from phasewatch.sources.tables.guesses.periods import day_in_heading
from phasewatch.sources.tables.numbers import number_text
from phasewatch.sources.tables.source import FileSource
from phasewatch.sources.tables.table import Table

KINDS = ("new", "cumulative", "level")
TITLE = "Your data"
USE_LOAD = "For a table with other columns, pass it to load() first."


class FrameSource(FileSource):
    """Written as CSV in memory, so that a frame and its saved copy cannot be read differently."""

    def __init__(self, data: pd.Series | pd.DataFrame) -> None:
        text = _flat(data).to_csv(index=False, float_format=number_text)
        super().__init__(text.encode(errors="replace"), TITLE)

    def table(self, sheet: str | None, encoding: str | None) -> Table:
        return replace(super().table(sheet, "utf-8"), form="the DataFrame")


def _flat(data: pd.Series | pd.DataFrame) -> pd.DataFrame:
    """With the index as columns, and each period as its last day."""
    if data.empty:
        raise InputError("The data are empty.")
    frame = pd.DataFrame(data.rename("count") if isinstance(data, pd.Series) and data.name is None else data)
    # Unnamed row numbers, as filtering leaves them, would pass for a column of values.
    is_numbering = frame.index.name is None and pd.api.types.is_integer_dtype(frame.index)
    frame = frame.reset_index(drop=is_numbering, allow_duplicates=True)
    for place, dtype in enumerate(frame.dtypes):
        if isinstance(dtype, pd.PeriodDtype):
            frame.isetitem(place, frame.iloc[:, place].dt.end_time.dt.normalize())
    return frame


def from_pandas(data: pd.Series | pd.DataFrame, kind: str) -> SeriesSet:
    frame = _wide(data)
    days = _days(frame.index)
    areas = [str(name) for name in frame.columns]
    for what, names in (("date", days.astype(str)), ("area", pd.Index(areas))):
        if names.has_duplicates:
            repeated = listed(names[names.duplicated()])
            raise InputError(f"Each {what} must occur once; {repeated} repeats. {USE_LOAD}")
    if times := list(frame.select_dtypes(["datetime", "datetimetz", "timedelta"])):
        raise InputError(
            f"Every column must hold one area's numbers, but {listed(times)} holds times. {USE_LOAD}"
        )
    try:
        numbers = frame.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"Every column must hold one area's numbers: {error}. {USE_LOAD}") from None
    grid = time_grid(days.to_numpy())
    values = empty_grid(len(grid.dates), len(areas))
    values[grid.rows_of(np.arange(len(days)), np.zeros(1, int))] = numbers
    indicator = Indicator(
        "count", "Counts", Measure.of_kind(cast(Kind, checks.choice("kind", kind, KINDS))), is_named=False
    )
    origin = Origin(TITLE, hashlib.sha256(values.tobytes()).hexdigest())
    calendar = grid.calendar
    if calendar.is_weekly:
        said = "end" if isinstance(frame.index, pd.PeriodIndex) else day_in_heading(str(frame.index.name))
        calendar = replace(calendar, dated_by=said or calendar.dated_by)
    return as_series(grid.dates, calendar, areas, values, indicator, origin)


def _wide(data: pd.Series | pd.DataFrame) -> pd.DataFrame:
    if not isinstance(data, pd.Series | pd.DataFrame):
        raise InputError(f"Pass a pandas Series or DataFrame, not {type(data).__name__}; load() reads files.")
    if data.empty:
        raise InputError("The data are empty.")
    if isinstance(data, pd.Series):
        return data.to_frame(ONE_AREA if data.name is None else data.name)
    if data.columns.has_duplicates:
        raise InputError(
            f"Each column must occur once; {listed(data.columns[data.columns.duplicated()])} repeats."
        )
    if {"date", "area", "count"} <= set(data.columns):
        repeated = data[data.duplicated(["date", "area"])]
        if len(repeated):
            row = repeated.iloc[0]
            raise InputError(f"{quoted(row['area'])} has more than one row for {row['date']}. {USE_LOAD}")
        return data.pivot(index="date", columns="area", values="count")
    return data.set_index("date") if "date" in data.columns else data


def _days(index: pd.Index) -> pd.DatetimeIndex:
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp(how="end")
    elif pd.api.types.is_numeric_dtype(index):
        raise InputError(
            "The index must hold dates, not numbers. Use set_index() on the date column, or load()."
        )
    elif not isinstance(index, pd.DatetimeIndex):
        index = index.map(_on_its_own_clock)
    days = pd.to_datetime(index, format="ISO8601", errors="coerce")
    if days.hasnans:
        raise InputError(
            f"The index must hold dates or ISO text; {quoted(index[days.isna()][0])} is neither."
        )
    return days.tz_localize(None).normalize()


def _on_its_own_clock(moment: object) -> object:
    """Without its offset from UTC, which changes with the clocks and says nothing about the day."""
    if isinstance(moment, str):
        return re.sub(r"(:\d\d(?:\.\d+)?) ?(?:Z|[+-]\d\d(?::?\d\d)?)$", r"\1", moment)
    return moment.replace(tzinfo=None) if isinstance(moment, datetime) else moment
