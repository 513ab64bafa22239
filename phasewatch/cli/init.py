"""The command that writes a first project file."""

import os
from dataclasses import replace
from typing import Any

import click

from phasewatch.cli.options import selection_options, setting_option
from phasewatch.cli.output import Command, deliver, say
from phasewatch.core import checks
from phasewatch.core.errors import InputError, joined, quoted

PROJECT_FILE = "phasewatch.toml"


@click.command(cls=Command)
@click.argument("sources", metavar="FILE...", nargs=-1, required=True)
@selection_options
@setting_option("any_case")
@click.option(
    "-o", "--output", metavar="FILE", default=PROJECT_FILE, show_default=True, help="The project file."
)
def init(sources: tuple[str, ...], **options: Any) -> None:
    """Write a project file that says how each FILE, or feed, is to be read every week.

    \b
    Example:
      phasewatch init demo
    """
    from phasewatch.project.draft import draft
    from phasewatch.project.job import Job
    from phasewatch.sources import FEED_NAMES

    output = checks.path(options["output"])
    if output.exists():
        raise InputError(f"{quoted(output, 200)} is there already. Move it, or name another file with -o.")
    if "-" in sources:
        raise InputError("A project reads its tables again each week, so they cannot be standard input.")
    parts = []
    for name in sources:
        job = Job().but({**options, "source": name})
        try:
            source = job.open()
            first = next(iter(job.indicators), None) if job.indicators != ("all",) else None
            if source.is_private:
                origin = source.series(source.first(replace(job.selection, indicator=first))).origin
                say("\n".join([f"{origin.title}: {origin.account}", *origin.cautions]))
        except InputError as error:
            raise InputError(joined(f"In {quoted(name, 200)}:", error.message)) from None
        if (path := checks.path(name)).exists() and not (name in FEED_NAMES and path.is_dir()):
            name = os.path.relpath(path, output.parent).replace(os.sep, "/")
            name = f"./{name}" if name in FEED_NAMES else name
        parts.append((replace(job, selection=replace(job.selection, source=name)), source))
    deliver(draft(parts).encode(), options)
    say(f"Wrote {options['output']}. Check its guesses, and give it your title and your agency's name.")
