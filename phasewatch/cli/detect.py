"""The commands that list phases, daily values and status."""

from collections.abc import Callable, Mapping, Sequence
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
from phasewatch.cli.output import Command, deliver_results, say
from phasewatch.core.selection import Selection
from phasewatch.core.settings import Settings

if TYPE_CHECKING:
    from phasewatch.analysis.batch import Batch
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

    batch = run_and_say(options)
    deliver_results(
        map(phases_table, batch.runs), _about("phases", batch), options, map(of_phases, batch.runs)
    )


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

    batch = run_and_say(options)
    deliver_results(map(daily_table, batch.runs), _about("daily", batch), options)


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
    from phasewatch.analysis.assessment.assess import assess
    from phasewatch.output.tables.status import status_table
    from phasewatch.output.tables.summaries import of_status

    recent, batch = build(Recent, options), run_and_say(options)
    day = recent.changed_since
    wanted = [[one for one in assess(run) if not day or one.changed_since(day)] for run in batch.runs]
    tables, summaries = map(status_table, batch.runs, wanted), map(of_status, batch.runs, wanted)
    deliver_results(tables, _about("status", batch, recent), options, summaries)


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


def _about(command: str, batch: "Batch", *more: DateOptions) -> Callable[[], Mapping[str, Any]]:
    from phasewatch.output.tables import export

    return lambda: export.about_batch(command, batch, *more)
