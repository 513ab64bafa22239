"""The command that forecasts the next four weeks."""

from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.detect import Recent, changed_since_option
from phasewatch.cli.jobs import deliver_each, run_and_say, say_of
from phasewatch.cli.options import FORMATS, build, data_options, file_option, method_options
from phasewatch.cli.output import Command, Results
from phasewatch.core.selection import Selection

if TYPE_CHECKING:
    import pandas as pd

    from phasewatch.analysis.forecast import Forecast
    from phasewatch.analysis.run import Run
    from phasewatch.project.job import Job
    from phasewatch.sources import Source

HUB = "hub"


@click.command(cls=Command)
@data_options
@method_options
@changed_since_option
@click.option(
    "--format",
    "file_format",
    type=click.Choice((*FORMATS, HUB), case_sensitive=False),
    help="Default: from the name of FILE, else csv. hub is CSV in the forecast hubs' layout.",
)
@click.option(
    "--all-targets",
    is_flag=True,
    help="With --format hub, add the last week, and for influenza admissions the rate change and the peak.",
)
@file_option
def forecast(**options: Any) -> None:
    """Forecast each area's next four weeks, with 50% and 90% intervals.

    \b
    Example:
      phasewatch forecast --source demo --indicator flu-admissions
    """
    from phasewatch.output.tables import export
    from phasewatch.output.tables.forecasts import forecast_table
    from phasewatch.output.tables.summaries import of_forecast
    from phasewatch.output.wording import notices

    recent, is_for_hub = build(Recent, options), options["file_format"] == HUB
    if options["all_targets"] and not is_for_hub:
        raise click.UsageError("--all-targets needs --format hub.")

    def work(job: "Job", source: "Source") -> Results:
        batch = run_and_say(job, source)
        forecasts = [_forecast_of(run, recent) for run in batch.runs]
        say_of(job, notices.of_forecasts(forecasts, date.today()))
        about = partial(export.about_batch, "forecast", batch, recent)
        if not is_for_hub:
            return Results(map(forecast_table, forecasts), about, map(of_forecast, forecasts))
        say_of(job, notices.of_hub_format(forecasts))
        submitted = partial(_submitted, job, source, options["all_targets"])
        return Results(list(map(submitted, forecasts, batch.selections)), about)

    deliver_each(options | {"file_format": "csv"} if is_for_hub else options, work, not is_for_hub)


def _submitted(
    job: "Job", source: "Source", all_targets: bool, forecast: "Forecast", chosen: Selection
) -> "pd.DataFrame":
    from phasewatch.output.tables.hub import has_flusight_targets, submission

    target, locations = source.hub_names(chosen, forecast.run.series)
    people = source.populations(chosen).people if has_flusight_targets(forecast) else {}
    made = submission(forecast, target, locations, people, all_targets)
    say_of(job, list(made.notices))
    return made.rows


def _forecast_of(run: "Run", recent: Recent) -> "Forecast":
    import numpy as np

    from phasewatch.analysis.assessment.assess import assess
    from phasewatch.analysis.forecast import forecast_of

    if not recent.changed_since:
        return forecast_of(run)
    return forecast_of(run, np.array([one.changed_since(recent.changed_since) for one in assess(run)]))
