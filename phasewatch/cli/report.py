"""The command that writes a bulletin or a briefing."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import click

from phasewatch.cli.options import build, data_options, file_option, method_options, selection_in
from phasewatch.cli.output import Command, deliver, say
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.settings import Settings

FORMAT_BY_ENDING = {"": "html", ".html": "html", ".htm": "html", ".md": "md"}


@click.command(cls=Command)
@data_options
@method_options
@file_option
def report(**options: Any) -> None:
    """Write a bulletin for one place, or a briefing on many.

    One --area gives a bulletin of at most two pages. A total, several areas or none give a briefing. Either
    is one self-contained HTML file, or Markdown if FILE ends in .md.

    With no --level or --area, it covers pcm-dpc's regions. With no --indicator, it covers each of a live
    feed's pathogens.

    \b
    Example:
      phasewatch report --source demo --as-of 2022-02-01 -o briefing.html
    """
    file_format = _format_of(options["output"] or "")

    from phasewatch.analysis.batch import run_batch
    from phasewatch.output.bulletins import report as writing
    from phasewatch.output.bulletins.scope import scope_of
    from phasewatch.output.wording import notices
    from phasewatch.sources import Refresh, open_source

    selection, settings, named = selection_in(options), build(Settings, options), options["indicator"]
    source = open_source(selection.source, Refresh(options["refresh"]))
    if source.level_of_areas and not (options["level"] or selection.area):
        selection = replace(selection, level=source.level_of_areas)
    defaults = [] if named else source.bulletin(selection) or source.defaults(selection)
    scope = scope_of(
        run_batch(source, replace(selection, area=()), settings, named, defaults), selection.area
    )
    for message in notices.of_batch(scope.batch, date.today()):
        say(message)
    for message in () if scope.place else source.populations(scope.batch.selections[0]).warnings:
        say(message)
    for indicator in scope.lacking:
        say(f"Left out {indicator.name}. It has no data for {', '.join(map(quoted, selection.area))}.")
    deliver(writing.report(source, scope, date.today(), file_format), options)


def _format_of(output: str) -> str:
    ending = Path(output).suffix
    if ending.lower() not in FORMAT_BY_ENDING:
        raise InputError(
            f"A report cannot be written as {quoted(ending)}.",
            "End the name in .html or .md. For a PDF, open the HTML file in a browser and print it.",
        )
    return FORMAT_BY_ENDING[ending.lower()]
