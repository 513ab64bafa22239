"""The functions of the Python API."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import pandas as pd

from phasewatch.analysis.run import run_method
from phasewatch.core import checks
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import Settings
from phasewatch.curves.request import CurveRequest
from phasewatch.output.result import Result
from phasewatch.output.wording import notices
from phasewatch.sources import Refresh, open_source
from phasewatch.sources.frames import FrameSource, from_pandas


def load(
    source: str | os.PathLike[str] | pd.DataFrame | pd.Series = "dpc",
    *,
    level: str = "nation",
    indicator: str | None = None,
    refresh: bool = False,
    where: Mapping[str, object] | None = None,
    date_column: str | None = None,
    area_column: str | None = None,
    kind: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    weeks: str | None = None,
    dated_by: str | None = None,
    sum_over: str | Sequence[str] = (),
    absent: str | None = None,
    release_column: str | None = None,
    coverage_column: str | None = None,
    ceiling: float | None = None,
    history: str | os.PathLike[str] | None = None,
    as_of: date | str | None = None,
    ages_of: str | None = None,
    companion: str | None = None,
    encoding: str | None = None,
    blank: str | None = None,
    pathogen_column: str | None = None,
    season_start: int | None = None,
    year: int | None = None,
) -> SeriesSet:
    """Read a source as the command line does. Pass the result to `detect`, or call its ``to_frame()``.

    `source` may also be a DataFrame, which is read as it would be once saved as CSV.
    The other arguments are the command line's options; `where` maps a column to the value to keep.
    Anything that was left out raises a warning, and ``print(result)`` says what was understood.
    `ages_of` names an area of a feed, and gives all its age groups in the place of the areas.
    `companion` names another indicator that moves with this one; ``"none"`` turns off a feed's own.
    """
    if not isinstance(where, Mapping | None):
        raise InputError(f"where maps columns to values, as in {{'sex': 'all'}}; got {quoted(where)}.")
    table = FrameSource(source) if isinstance(source, pd.DataFrame | pd.Series) else None
    selection = Selection(
        source=table.origin.title if table else checks.file_name("source", source),
        level=level,
        as_of=None if as_of is None else checks.day("as_of", as_of),
        indicator=indicator,
        where=tuple(f"{column}={value}" for column, value in (where or {}).items()),
        date_column=date_column,
        area_column=area_column,
        kind=kind,
        date_order=date_order,
        decimal=decimal,
        sheet=sheet,
        weeks=weeks,
        dated_by=dated_by,
        sum_over=checks.names(sum_over),
        absent=absent,
        release_column=release_column,
        coverage_column=coverage_column,
        ceiling=ceiling,
        history=None if history is None else checks.file_name("history", history),
        companion=companion,
        encoding=encoding,
        blank=blank,
        pathogen_column=pathogen_column,
        season_start=season_start,
        year=year,
    )
    opened = table or open_source(selection.source, Refresh(refresh))
    if ages_of is None:
        series = opened.released(selection)
    else:
        series = opened.accompanied(partial(opened.by_age, area=str(ages_of)), selection)
    series = series.until(selection.as_of)
    for warning in series.origin.cautions:
        warnings.warn(warning, stacklevel=2)
    return series


def detect(
    data: pd.Series | pd.DataFrame | SeriesSet,
    settings: Settings | None = None,
    *,
    area: str | Sequence[str] | None = (),
    as_of: date | str | None = None,
    kind: str | None = None,
    **changes: Any,
) -> Result:
    """Find the growing and controlled phases of each area.

    Parameters
    ----------
    data
        A Series indexed by date, a DataFrame indexed by date with a column per area, a DataFrame
        with the columns ``date``, ``area`` and ``count``, or what `load` returns.
    settings, **changes
        A `Settings`, its fields as keywords, or both.
    area
        The areas to report; all of them by default.
    as_of
        Ignore all later data.
    kind
        What pandas data hold: ``"new"`` counts (the default), a ``"cumulative"`` total or a ``"level"``.

    Examples
    --------
    >>> days = pd.date_range("2024-01-01", periods=60)
    >>> wave = pd.Series([1000 * 1.1 ** -abs(day - 30) for day in range(60)], index=days)
    >>> detect(wave, method="paper", detector="bllr").phases["phase"].tolist()
    ['growing', 'controlled']
    """
    series = data if isinstance(data, SeriesSet) else from_pandas(data, kind or "new")
    if kind and series is data and checks.folded(kind) != series.measure.kind:
        warnings.warn("kind is for pandas data, and was ignored. Pass it to load() instead.", stacklevel=2)
    series = series.until(None if as_of is None else checks.day("as_of", as_of))
    if not isinstance(settings, Settings | None):
        raise InputError(f"settings must be a Settings; got {quoted(settings)}. Pass others by keyword.")
    run = run_method(series, replace(settings or Settings(), **changes), checks.names(area))
    if unused := notices.unused_settings(run):
        warnings.warn(unused, stacklevel=2)
    return Result(run)


def operating_curves(model: str = "gaussian", solver: str = "exact", **options: Any) -> pd.DataFrame:
    """Error rate against delay, with the columns and options of ``phasewatch curves``.

    Parameters
    ----------
    model
        ``"gaussian"``, ``"gamma"``, ``"exponential"`` or ``"growth"``.
    solver
        ``"exact"``, ``"montecarlo"``, ``"wald"``, ``"large-r"``, ``"corrected"`` or ``"siegmund"``.
    **options
        ``detector``, ``mu`` and ``barrier`` (a number or several), ``epsilon``, ``sigma``,
        ``threshold``, ``false_alarm``, ``error_time``, ``runs`` and ``seed``.

    Examples
    --------
    >>> operating_curves("gaussian", mu=0.05)["delay"].round(1).tolist()
    [36.7, 40.6]
    """
    from phasewatch.curves.table import curves_table  # It loads SciPy, which `detect` does not need.

    return curves_table(CurveRequest(model=model, solver=solver, **options))
