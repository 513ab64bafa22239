"""The command that records each run, and speaks only when something has changed."""

from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.detect import Recent, changed_since_option
from phasewatch.cli.options import build, data_options, method_options, output_options, selection_in
from phasewatch.cli.output import Command, deliver, deliver_table, say
from phasewatch.core.errors import listed
from phasewatch.core.settings import Settings

if TYPE_CHECKING:
    from phasewatch.watch.record import News

ALERTS = ("signal", "phase", "trend", "activity", "record")


@click.command(cls=Command)
@data_options
@method_options
@changed_since_option
@click.option(
    "--alert",
    multiple=True,
    type=click.Choice(ALERTS, case_sensitive=False),
    help="What counts as news, told in full sentences. Repeat for several. Default: phase, in short lines.",
)
@click.option("--exit-code", is_flag=True, help="End with status 1 if there is anything to report.")
@output_options
def watch(**options: Any) -> None:
    """Record the calls in the file that --history names, and print those that have changed.

    It prints sentences, or with --format or -o a table. If nothing has changed, it prints nothing.

    \b
    Example:
      phasewatch watch --source demo --history calls.sqlite
    """
    from phasewatch.sources import Refresh, open_source
    from phasewatch.watch.calls import Alert
    from phasewatch.watch.record import record

    selection, settings, today = selection_in(options), build(Settings, options), date.today()
    tell = partial(_tell, build(Recent, options), options, today)
    source = open_source(selection.source, Refresh(options["refresh"]))
    alerts = [alert for alert in Alert if alert in options["alert"]] or [Alert.PHASE]
    if (
        record(source, selection, settings, options["indicator"], alerts, today, tell)
        and options["exit_code"]
    ):
        raise SystemExit(1)


def _tell(recent: Recent, options: dict[str, Any], today: date, news: "News") -> bool:
    """Returns whether there was anything to report."""
    from phasewatch.output.tables import export
    from phasewatch.output.wording import notices
    from phasewatch.watch.calls import Alert
    from phasewatch.watch.table import calls_table
    from phasewatch.watch.words import line_to_forward, short_line

    calls = news.calls
    if day := recent.changed_since:
        calls = [call for call in calls if call.changed_since(day) or call.alerts != (Alert.PHASE,)]
    if news.first:
        say(f"Recorded the first calls for {listed(news.first)}. Later runs will print those that change.")
    if calls:
        for message, about in notices.gathered(
            news.batch.runs, lambda run: notices.of_data(run.whole, today)
        ):
            say(about + message)
    if options["output"] or options["file_format"]:
        say("\n".join(news.notices))
        # A file is written even when empty, or the last run's changes would pass for this one's.
        if calls or options["output"] not in (None, "-"):
            table = calls_table(news.batch.runs, calls)
            deliver_table(table, lambda: export.about_batch("status", news.batch, recent), options)
    else:
        said = [
            line_to_forward(call, today) if options["alert"] else short_line(call, today) for call in calls
        ]
        deliver("".join(f"{line}\n" for line in (*news.notices, *said)).encode(), options)
    return bool(calls or news.notices)
