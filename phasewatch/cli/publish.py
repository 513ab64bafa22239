"""The command that writes the week's issue of a site."""

from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.init import PROJECT_FILE
from phasewatch.cli.jobs import conclude, each, is_source_typed, project_of
from phasewatch.cli.options import data_options, language_option, method_options
from phasewatch.cli.output import Command, say
from phasewatch.cli.report import part_of
from phasewatch.core import checks
from phasewatch.core.errors import InputError
from phasewatch.core.translation import speaking

if TYPE_CHECKING:
    from phasewatch.output.bulletins.scope import Scope
    from phasewatch.project.job import Job
    from phasewatch.sources import Source


@click.command(cls=Command)
@data_options
@method_options
@language_option
@click.option("-o", "--output", metavar="FOLDER", required=True, help="The site's folder.")
def publish(**options: Any) -> None:
    """Write this week's issue of a static site, and keep the earlier ones.

    With no --project or --source, it reads phasewatch.toml.

    \b
    Example:
      phasewatch publish --source demo -o site
    """
    from phasewatch.site.folder import Site
    from phasewatch.site.issue import issue_of
    from phasewatch.watch.record import with_release_kept

    if not (options["project"] or is_source_typed()) and checks.path(PROJECT_FILE).exists():
        options["project"] = PROJECT_FILE
    if not (options["project"] or options["source"]):
        raise InputError(
            f"There is no {PROJECT_FILE} here. Write one with phasewatch init, or give --source."
        )
    project, site, today = project_of(options), Site(checks.path(options["output"])), date.today()

    def work(job: "Job", source: "Source") -> "tuple[Source, Scope]":
        if project.history:
            job = replace(job, selection=replace(job.selection, history=project.history))
            with_release_kept(job, source, today)
        return part_of(options["level"] is not None, job, source)

    outcome = each(project, options, work)
    with speaking(project.language):
        folder = site.publish(issue_of(project, outcome, today), today)
    say(f"Wrote {folder}. The site begins at {site.index}.")
    conclude(outcome)
