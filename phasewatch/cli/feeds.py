"""The command that lists the feeds, or checks them."""

from datetime import date
from typing import Any

import click

from phasewatch.cli.options import output_options, project_option
from phasewatch.cli.output import Command, Refusal, deliver_table


@click.command(cls=Command)
@click.option(
    "--check",
    is_flag=True,
    help="Download each live feed's files, and say whether they still read and how old they are. "
    "Exit with status 2 if one fails.",
)
@project_option
@output_options
def feeds(check: bool, project: str | None, **options: Any) -> None:
    """List each feed's indicators, with their units, publishers and licences. The list needs no network.

    With --project, it keeps to the feeds that the project uses.

    \b
    Example:
      phasewatch feeds
    """
    from phasewatch.project.file import read_project
    from phasewatch.sources import FEED_NAMES
    from phasewatch.sources.catalogue import catalogue

    names = [job.selection.source for job in read_project(project).jobs] if project else list(FEED_NAMES)
    if check:
        _check(names, options)
    else:
        table = catalogue()
        deliver_table(table[table["feed"].isin(names)], lambda: {"command": "phasewatch feeds"}, options)


def _check(names: list[str], options: dict[str, Any]) -> None:
    from phasewatch.sources import LIVE_FEEDS
    from phasewatch.sources.feeds.check import FAILED, checked_files

    if not (used := [feed for name, feed in LIVE_FEEDS.items() if name in names]):
        raise Refusal("The project uses no live feed.")
    files = checked_files(used, date.today())
    deliver_table(files, lambda: {"command": "phasewatch feeds --check"}, options)
    if problems := list(files["problem"][files["status"] == FAILED]):
        raise Refusal("\n".join([f"{len(problems)} of the {len(files)} files failed.", *problems]))
