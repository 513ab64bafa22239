"""The commands that list phases, daily values and status."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.options import (
    DateOptions,
    build,
    data_options,
    method_options,
    output_options,
    selection_in,
    text,
)
from phasewatch.cli.output import Command, Summariser, deliver_results, say
from phasewatch.core.selection import Selection
from phasewatch.core.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

    from phasewatch.analysis.batch import Batch
    from phasewatch.analysis.run import Run
    from phasewatch.sources import Source


@dataclass(frozen=True)
class Recent(DateOptions):
    changed_since: date | None = None


changed_since_option = text(
    "--changed-since", "DATE", "List only the areas whose phase changed on or after this date."
)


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
    from phasewatch.output.tables.results import phases_table
    from phasewatch.output.tables.summaries import of_phases

    _tabulate("phases", phases_table, options, summarise=of_phases)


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
    from phasewatch.output.tables.results import daily_table

    _tabulate("daily", daily_table, options)


@click.command(cls=Command)
@data_options
@method_options
@changed_since_option
@output_options
def status(**options: Any) -> None:
    """Give each area's phase and growth at the last date.

    \b
    Example:
      phasewatch status --source demo --as-of 2022-02-01
    """
    from phasewatch.output.tables.results import changed_since, status_table
    from phasewatch.output.tables.summaries import of_status

    recent = build(Recent, options)

    def table_of(run: "Run") -> "pd.DataFrame":
        table = status_table(run)
        return changed_since(table, recent.changed_since) if recent.changed_since else table

    _tabulate("status", table_of, options, recent, summarise=of_status)


def run_and_say(
    options: dict[str, Any],
    source: "Source | None" = None,
    selection: Selection | None = None,
    defaults: Sequence[str] | None = None,
) -> "Batch":
    """The runs that the options ask for, with all that the user must know of them said aloud."""
    from phasewatch.analysis.batch import run_batch
    from phasewatch.output.wording import notices
    from phasewatch.sources import Refresh, open_source

    selection, settings = selection or selection_in(options), build(Settings, options)
    source = source or open_source(selection.source, Refresh(options["refresh"]))
    named = options["indicator"]
    batch = run_batch(
        source, selection, settings, named, defaults or ([] if named else source.defaults(selection))
    )
    for message in notices.of_batch(batch, date.today()):
        say(message)
    return batch


def _tabulate(
    command: str,
    table_of: "Callable[[Run], pd.DataFrame]",
    options: dict[str, Any],
    *more: Any,
    summarise: Summariser | None = None,
) -> None:
    from phasewatch.output.tables import export

    batch = run_and_say(options)
    results = [(run, table_of(run)) for run in batch.runs]
    deliver_results(results, lambda: export.about_batch(command, batch, *more), options, summarise)
