"""What `detect` returns."""

import warnings
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from phasewatch.analysis.assessment.season import season_summary
from phasewatch.analysis.forecast import forecast_of
from phasewatch.analysis.run import Run
from phasewatch.core import checks
from phasewatch.core.errors import InputError, listed
from phasewatch.core.settings import Settings
from phasewatch.output.tables import results
from phasewatch.output.tables.forecasts import forecast_table, pushes_table
from phasewatch.output.tables.season import season_table
from phasewatch.output.tables.signals import signals_table
from phasewatch.output.tables.status import status_table
from phasewatch.output.wording import notices

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Result:
    """The phases of one or more areas. The tables have the command line's columns."""

    def __init__(self, run: Run) -> None:
        self._run = run

    @property
    def settings(self) -> Settings:
        """The settings used, with `method` filled in."""
        return self._run.settings

    @cached_property
    def phases(self) -> pd.DataFrame:
        """A row per phase and detector."""
        return results.phases_table(self._run)

    @cached_property
    def daily(self) -> pd.DataFrame:
        """A row per area and period."""
        return results.daily_table(self._run)

    @cached_property
    def status(self) -> pd.DataFrame:
        """A row per area, as of the last date."""
        return status_table(self._run)

    @cached_property
    def signals(self) -> pd.DataFrame:
        """A row per signal that is on, the strongest first. It warns of areas with a short history."""
        self._warn(notices.of_scan(self._run), stacklevel=4)
        return signals_table([self._run])

    def signals_since(self, start: date | str) -> pd.DataFrame:
        """`signals`, and then those that have ended since `start`."""
        self._warn(notices.of_scan(self._run), stacklevel=3)
        return signals_table([self._run], checks.day("start", start))

    @cached_property
    def forecast(self) -> pd.DataFrame:
        """A row per area and each of the next four weeks.

        It warns of areas that get no forecast, and of data that are stale or simulated.
        """
        forecast = forecast_of(self._run)
        self._warn(notices.of_forecasts([forecast], date.today()), stacklevel=4)
        return forecast_table(forecast)

    @cached_property
    def season(self) -> pd.DataFrame:
        """A row per area: the season's peak, and its total so far. It warns as `forecast` does."""
        summary = season_summary(self._run)
        self._warn(notices.of_seasons([summary], date.today()), stacklevel=4)
        return season_table(summary)

    def season_above(self, value: float) -> pd.DataFrame:
        """`season` with ``p_above``, the chance that a week still to come exceeds `value`."""
        summary = season_summary(self._run, value)
        self._warn(notices.of_seasons([summary], date.today()), stacklevel=3)
        return season_table(summary)

    def _warn(self, messages: list[str], stacklevel: int) -> None:
        """The caller of a table is one level further away than that of a method, beyond `cached_property`."""
        simulated = [notices.simulated()] if self._run.whole.origin.simulated else []
        for message in (*simulated, *messages):
            warnings.warn(message, stacklevel=stacklevel)

    @cached_property
    def pushes(self) -> pd.DataFrame:
        """A row per area that has a forecast: each group of inputs' push on the expected growth.

        ``own_trend``, ``other_areas``, ``companion`` and ``season_and_level`` are in percent a week, and add
        up to ``total``.
        """
        return pushes_table(forecast_of(self._run))

    def plot(self, area: str | None = None, *, log: bool = False) -> "Figure":
        """Counts, growth rate, BLLR and LMS on one time axis. Name the `area` if there are several."""
        from plotly.graph_objects import Figure

        from phasewatch.output.figures.monitor import monitor_figure

        columns = self._run.series.columns([] if area is None else [area])
        if len(columns) > 1:
            raise InputError(f"Name the area to plot: one of {listed(self._run.series.areas)}.")
        return Figure(monitor_figure(self._run, columns[0], log=log))
