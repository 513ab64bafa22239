"""The command that lists the feeds, or checks them."""

from datetime import date
from typing import Any

import click

from phasewatch.cli.options import output_options
from phasewatch.cli.output import Command, Refusal, deliver_table


@click.command(cls=Command)
@click.option(
    "--check",
    is_flag=True,
    help="Download each live feed's files, and say whether they still read and how old they are. "
    "Exit with status 2 if one fails.",
)
@output_options
def feeds(check: bool, **options: Any) -> None:
    """List each feed's indicators, with their units, publishers and licences. The list needs no network.

    \b
    Example:
      phasewatch feeds
    """
    if check:
        _check(options)
        return
    from phasewatch.sources.catalogue import catalogue

    deliver_table(catalogue(), lambda: {"command": "phasewatch feeds"}, options)


def _check(options: dict[str, Any]) -> None:
    from phasewatch.sources import LIVE_FEEDS
    from phasewatch.sources.feeds.check import FAILED, checked_files

    files = checked_files(LIVE_FEEDS.values(), date.today())
    deliver_table(files, lambda: {"command": "phasewatch feeds --check"}, options)
    if problems := list(files["problem"][files["status"] == FAILED]):
        raise Refusal("\n".join([f"{len(problems)} of the {len(files)} files failed.", *problems]))
