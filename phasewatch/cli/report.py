"""The command that writes the briefing."""

from dataclasses import replace
from datetime import date
from typing import Any

import click

from phasewatch.cli.detect import run_and_say
from phasewatch.cli.options import data_options, file_option, method_options, selection_in
from phasewatch.cli.output import Command, deliver


@click.command(cls=Command)
@data_options
@method_options
@file_option
def report(**options: Any) -> None:
    """Write a briefing as one self-contained HTML file.

    With no --level or --area, it covers pcm-dpc's regions. With no --indicator, it covers each of a live
    feed's pathogens.

    \b
    Example:
      phasewatch report --source demo --as-of 2022-02-01 -o briefing.html
    """
    from phasewatch.output import report as briefing
    from phasewatch.sources import Refresh, open_source

    selection = selection_in(options)
    source = open_source(selection.source, Refresh(options["refresh"]))
    if "region" in source.levels and not (options["level"] or selection.area):
        selection = replace(selection, level="region")
    batch = run_and_say(
        options, source, selection, None if options["indicator"] else source.bulletin(selection)
    )
    deliver(briefing.report(source, batch, date.today()), options)
