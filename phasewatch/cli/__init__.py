"""The command line. Commands import the numerical code only when they run, so help is instant."""

import gc
import os

import click

from phasewatch import __version__
from phasewatch.cli.backtest import backtest
from phasewatch.cli.curves import curves
from phasewatch.cli.detect import daily, phases, status
from phasewatch.cli.feeds import feeds
from phasewatch.cli.forecast import forecast
from phasewatch.cli.init import init
from phasewatch.cli.publish import publish
from phasewatch.cli.report import report
from phasewatch.cli.season import season
from phasewatch.cli.signals import signals
from phasewatch.cli.watch import watch


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__)
def main() -> None:
    """What is unusual, which way is it going, since when, and what comes next?

    \b
    Example:
      phasewatch status --source demo
    """


for command in (
    phases,
    daily,
    status,
    signals,
    forecast,
    season,
    watch,
    curves,
    backtest,
    report,
    init,
    publish,
    feeds,
):
    main.add_command(command)


def run() -> None:
    """The whole life of a process. Searching the imported libraries for cycles would take a fifth of it."""
    gc.disable()
    # NumPy cannot use what Arrow's own allocator keeps after a large file has been parsed.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # Our matrices are small, and threads that wait for each other on a busy machine can double a run's time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        main(prog_name="phasewatch")
    finally:
        gc.freeze()
