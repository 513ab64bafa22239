"""The command that answers a planner's questions about the season."""

from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.jobs import deliver_each, run_and_say, say_of
from phasewatch.cli.options import build, data_options, method_options, output_options, text
from phasewatch.cli.output import Command, Results

if TYPE_CHECKING:
    from phasewatch.project.job import Job
    from phasewatch.sources import Source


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

    capacity = build(Capacity, options)

    def work(job: "Job", source: "Source") -> Results:
        batch = run_and_say(job, source)
        summaries = [season_summary(run, capacity.above) for run in batch.runs]
        say_of(job, notices.of_seasons(summaries, date.today()))
        about = partial(export.about_batch, "season", batch, capacity)
        return Results(map(season_table, summaries), about, map(of_season, summaries))

    deliver_each(options, work)
