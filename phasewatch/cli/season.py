"""The command that answers a planner's questions about the season."""

from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

import click

from phasewatch.cli.detect import run_and_say
from phasewatch.cli.options import build, data_options, method_options, output_options, text
from phasewatch.cli.output import Command, deliver_results, say


@dataclass(frozen=True)
class Capacity:
    above: float | None = None


@click.command(cls=Command)
@data_options
@method_options
@text(
    "--above",
    "VALUE",
    "Add the chance that a week still to come exceeds this, in the indicator's unit.",
    type=click.FloatRange(min=0),
)
@output_options
def season(**options: Any) -> None:
    """Say whether the season's peak has passed, when it will come, and how high it will be.

    \b
    Example:
      phasewatch season --source demo --indicator flu-admissions --above 500
    """
    from phasewatch.analysis.assessment.season import season_summary
    from phasewatch.output.tables import export
    from phasewatch.output.tables.season import season_table
    from phasewatch.output.tables.summaries import of_season
    from phasewatch.output.wording import notices

    capacity, batch = build(Capacity, options), run_and_say(options)
    summaries = [season_summary(run, capacity.above) for run in batch.runs]
    for message in notices.of_seasons(summaries, date.today()):
        say(message)
    about = partial(export.about_batch, "season", batch, capacity)
    deliver_results(map(season_table, summaries), about, options, map(of_season, summaries))
