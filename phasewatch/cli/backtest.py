"""The command that scores both methods on a source."""

from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.jobs import deliver_each, run_and_say, say_of
from phasewatch.cli.options import DateOptions, build, data_options, method_options, output_options, text
from phasewatch.cli.output import Command, Results
from phasewatch.core.errors import InputError

if TYPE_CHECKING:
    from phasewatch.project.job import Job
    from phasewatch.sources import Source


@dataclass(frozen=True)
class Span(DateOptions):
    start: date | None = None
    end: date | None = None


@click.command(cls=Command)
@data_options
@method_options
@text("--start", "DATE", "Score only the phases that begin, and the forecasts made, on or after this date.")
@text("--end", "DATE", "Score only the phases that are over, and the forecasts made, by this date.")
@output_options
def backtest(**options: Any) -> None:
    """Score both methods against the turning points seen in hindsight, and the past forecasts.

    \b
    Example:
      phasewatch backtest --source demo
    """
    from phasewatch.analysis.backtest import backtest_table
    from phasewatch.output.tables import export
    from phasewatch.output.tables.summaries import of_backtest

    span = build(Span, options)

    def work(job: "Job", source: "Source") -> Results:
        batch, results, errors = run_and_say(job, source), [], {}
        for run in batch.runs:
            try:
                results.append((run, backtest_table(run, span.start, span.end)))
            except InputError as error:
                errors[run.whole.indicator.name] = error
        if not results:
            raise next(iter(errors.values()))
        say_of(job, [f"Left out {name}. {reason}" for name, reason in errors.items()])
        about = partial(export.about_batch, "backtest", batch, span)
        summaries = (of_backtest(run, scores) for run, scores in results)
        return Results((scores for _, scores in results), about, summaries)

    deliver_each(options, work)
