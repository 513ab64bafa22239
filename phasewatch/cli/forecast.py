"""The command that forecasts the next four weeks."""

from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.detect import Recent, changed_since_option, run_and_say
from phasewatch.cli.options import FORMATS, build, data_options, file_option, method_options, selection_in
from phasewatch.cli.output import Command, deliver_results, say

if TYPE_CHECKING:
    from phasewatch.analysis.forecast import Forecast
    from phasewatch.analysis.run import Run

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
    from phasewatch.output.tables.hub import has_flusight_targets, submission
    from phasewatch.output.tables.summaries import of_forecast
    from phasewatch.output.wording import notices
    from phasewatch.sources import Refresh, open_source

    if options["all_targets"] and options["file_format"] != HUB:
        raise click.UsageError("--all-targets needs --format hub.")
    recent, selection = build(Recent, options), selection_in(options)
    source = open_source(selection.source, Refresh(options["refresh"]))
    batch = run_and_say(options, source, selection)
    forecasts = [_forecast_of(run, recent) for run in batch.runs]
    for message in notices.of_forecasts(forecasts, date.today()):
        say(message)
    if options["file_format"] == HUB:
        options["file_format"] = "csv"
        for message in notices.of_hub_format(forecasts):
            say(message)
        tables = []
        for one, chosen in zip(forecasts, batch.selections, strict=True):
            target, locations = source.hub_names(chosen, one.run.series)
            people = source.populations(chosen).people if has_flusight_targets(one) else {}
            made = submission(one, target, locations, people, options["all_targets"])
            tables.append(made.rows)
            say("\n".join(made.notices))
    else:
        tables = [forecast_table(one) for one in forecasts]
    about = partial(export.about_batch, "forecast", batch, recent)
    deliver_results(tables, about, options, map(of_forecast, forecasts))


def _forecast_of(run: "Run", recent: Recent) -> "Forecast":
    import numpy as np

    from phasewatch.analysis.assessment.assess import assess
    from phasewatch.analysis.forecast import forecast_of

    if not recent.changed_since:
        return forecast_of(run)
    return forecast_of(run, np.array([one.changed_since(recent.changed_since) for one in assess(run)]))
