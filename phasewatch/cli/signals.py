"""The command that lists what is unusual."""

from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.jobs import conclude, each, joined, project_of, say_of
from phasewatch.cli.options import (
    DateOptions,
    build,
    data_options,
    output_options,
    scan_options,
    text,
)
from phasewatch.cli.output import Command, Results, deliver_results

if TYPE_CHECKING:
    from phasewatch.project.job import Job
    from phasewatch.sources import Source


@dataclass(frozen=True)
class Past(DateOptions):
    start: date | None = None


@click.command(cls=Command)
@data_options
@scan_options
@text("--start", "DATE", "Also list the signals that have ended since this date.")
@output_options
def signals(**options: Any) -> None:
    """List the counts that are higher than expected, the strongest first.

    With no --indicator, it scans all of them.

    \b
    Example:
      phasewatch signals --source demo --any-case measles
    """
    from phasewatch.analysis.batch import scan_batch
    from phasewatch.output.tables import export
    from phasewatch.output.tables.signals import merged_signals, signals_table
    from phasewatch.output.tables.summaries import of_signals
    from phasewatch.output.wording import notices

    past = build(Past, options)

    def work(job: "Job", source: "Source") -> Results:
        batch = scan_batch(source, job.selection, job.settings, job.indicators)
        say_of(job, notices.of_scans(batch, date.today()))
        tables, summaries = (map(make, [batch.runs], [past.start]) for make in (signals_table, of_signals))
        return Results(tables, partial(export.about_batch, "signals", batch, past), summaries)

    outcome = each(project_of(options), options, work)
    results = joined(outcome)
    deliver_results(results._replace(tables=map(merged_signals, [results.tables])), options)
    conclude(outcome)
