"""The commands that list phases, daily values and status."""

from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.options import FORMATS, build, data_options, method_options, output_options
from phasewatch.cli.output import Command, deliver, format_of, say
from phasewatch.selection import Selection
from phasewatch.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from phasewatch.detection.run import Run
    from phasewatch.series import SeriesSet


@click.command(cls=Command)
@data_options
@method_options
@output_options
def phases(**options: Any) -> None:
    """List each phase with its dates.

    \b
    Example:
      phasewatch phases --source demo --area "Simulated Coast"
    """
    from phasewatch.detection.tables import phases_table

    _tabulate("phases", phases_table, options)


@click.command(cls=Command)
@data_options
@method_options
@output_options
def daily(**options: Any) -> None:
    """List counts, statistics and calls for every date.

    \b
    Example:
      phasewatch daily --source demo --area "Simulated Coast" -o daily.csv
    """
    from phasewatch.detection.tables import daily_table

    _tabulate("daily", daily_table, options)


@click.command(cls=Command)
@data_options
@method_options
@output_options
def status(**options: Any) -> None:
    """Give each area's phase and growth at the last date.

    \b
    Example:
      phasewatch status --source demo --as-of 2022-02-01
    """
    from phasewatch.detection.tables import status_table

    _tabulate("status", status_table, options)


def load_series(selection: Selection, refresh: bool) -> "SeriesSet":
    """The selected series up to its as-of date, with all that the user must know of it said aloud."""
    from phasewatch.present import words
    from phasewatch.sources import open_source

    whole = open_source(selection.source, refresh).series(selection)
    series = whole.until(selection.as_of)
    for message in (" ".join(series.origin.understood), *series.origin.warnings):
        say(message)
    if series.origin.simulated:
        say(words.SIMULATED)
    elif series is whole:
        say(words.staleness(series.dates[-1].date(), date.today()))
    return series


def _tabulate(command: str, table_of: "Callable[[Run], pd.DataFrame]", options: dict[str, Any]) -> None:
    from phasewatch import export
    from phasewatch.detection.run import run_method
    from phasewatch.present import words

    selection, settings = build(Selection, options), build(Settings, options)
    run = run_method(load_series(selection, options["refresh"]), settings, selection.area)
    for notice in words.notices(run):
        say(notice)
    file_format = format_of(options["file_format"], options["output"], FORMATS)
    content = export.render(table_of(run), file_format, lambda: export.about_run(command, selection, run))
    deliver(content, options["output"], selection.source)
