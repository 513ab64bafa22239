"""The command that writes a bulletin or a briefing."""

from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.jobs import conclude, each, project_of, say_of
from phasewatch.cli.options import (
    data_options,
    file_option,
    language_option,
    method_options,
)
from phasewatch.cli.output import Command, deliver
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.selection import Selection
from phasewatch.core.translation import speaking

if TYPE_CHECKING:
    from phasewatch.output.bulletins.scope import Scope
    from phasewatch.project.job import Job
    from phasewatch.sources import Source

FORMAT_BY_ENDING = {"": "html", ".html": "html", ".htm": "html", ".md": "md"}


@click.command(cls=Command)
@data_options
@method_options
@language_option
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

    from phasewatch.output.bulletins import report as writing
    from phasewatch.output.bulletins.contents import contents

    project = project_of(options)
    outcome = each(project, options, partial(part_of, options["level"] is not None))
    with speaking(project.language):
        said = contents(
            outcome.results, date.today(), project.voice, [job.label for job, _ in outcome.failed]
        )
        made = writing.report(said, file_format)
    deliver(made, options)
    conclude(outcome)


def part_of(has_level: bool, job: "Job", source: "Source") -> "tuple[Source, Scope]":
    """What a report or a site covers of one job. All that its readers need not know is said aloud."""
    from phasewatch.analysis.batch import run_batch
    from phasewatch.output.bulletins.scope import scope_of
    from phasewatch.output.wording import notices

    selection, named = job.selection, job.indicators
    if source.level_of_areas and not (has_level or selection.area or selection.level != Selection.level):
        selection = replace(selection, level=source.level_of_areas)
    defaults = [] if named else source.bulletin(selection) or source.defaults(selection)
    batch = run_batch(source, replace(selection, area=()), job.settings, named, defaults)
    scope, areas = scope_of(batch, selection.area), ", ".join(map(quoted, selection.area))
    say_of(job, notices.of_batch(scope.batch, date.today()))
    say_of(job, list(source.populations(scope.batch.selections[0]).warnings))
    say_of(job, [f"Left out {one.name}. It has no data for {areas}." for one in scope.lacking])
    return source, scope


def _format_of(output: str) -> str:
    ending = Path(output).suffix
    if ending.lower() not in FORMAT_BY_ENDING:
        raise InputError(
            f"A report cannot be written as {quoted(ending)}.",
            "End the name in .html or .md. For a PDF, open the HTML file in a browser and print it.",
        )
    return FORMAT_BY_ENDING[ending.lower()]
