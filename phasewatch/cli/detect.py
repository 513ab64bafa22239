"""The commands that list phases, daily values and status."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.jobs import deliver_each, run_and_say
from phasewatch.cli.options import (
    DateOptions,
    build,
    data_options,
    method_options,
    output_options,
    text,
)
from phasewatch.cli.output import Command, Results

if TYPE_CHECKING:
    from phasewatch.analysis.batch import Batch
    from phasewatch.project.job import Job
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

    def work(job: "Job", source: "Source") -> Results:
        batch = run_and_say(job, source)
        return Results(map(phases_table, batch.runs), _about("phases", batch), map(of_phases, batch.runs))

    deliver_each(options, work)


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

    def work(job: "Job", source: "Source") -> Results:
        batch = run_and_say(job, source)
        return Results(map(daily_table, batch.runs), _about("daily", batch))

    deliver_each(options, work)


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

    recent = build(Recent, options)

    def work(job: "Job", source: "Source") -> Results:
        batch, day = run_and_say(job, source), recent.changed_since
        wanted = [[one for one in assess(run) if not day or one.changed_since(day)] for run in batch.runs]
        tables, summaries = map(status_table, batch.runs, wanted), map(of_status, batch.runs, wanted)
        return Results(tables, _about("status", batch, recent), summaries)

    deliver_each(options, work)


def _about(command: str, batch: "Batch", *more: DateOptions) -> Callable[[], Mapping[str, Any]]:
    from phasewatch.output.tables import export

    return lambda: export.about_batch(command, batch, *more)
