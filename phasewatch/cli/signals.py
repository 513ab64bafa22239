"""The command that lists what is unusual."""

from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

import click

from phasewatch.cli.options import (
    DateOptions,
    build,
    data_options,
    output_options,
    scan_options,
    selection_in,
    text,
)
from phasewatch.cli.output import Command, deliver_results, say
from phasewatch.core.settings import Settings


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
    from phasewatch.output.tables.signals import signals_table
    from phasewatch.output.tables.summaries import of_signals
    from phasewatch.output.wording import notices
    from phasewatch.sources import Refresh, open_source

    selection, settings, past = selection_in(options), build(Settings, options), build(Past, options)
    source = open_source(selection.source, Refresh(options["refresh"]))
    batch = scan_batch(source, selection, settings, options["indicator"])
    for message in notices.of_scans(batch, date.today()):
        say(message)
    tables, summaries = (map(make, [batch.runs], [past.start]) for make in (signals_table, of_signals))
    deliver_results(tables, partial(export.about_batch, "signals", batch, past), options, summaries)
