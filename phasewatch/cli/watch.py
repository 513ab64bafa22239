"""The command that records each run, and speaks only when something has changed."""

import os
import sys
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from phasewatch.cli.detect import Recent, changed_since_option
from phasewatch.cli.jobs import conclude, each, joined, project_of, say_of
from phasewatch.cli.options import (
    FORMATS,
    build,
    data_options,
    file_option,
    language_option,
    method_options,
)
from phasewatch.cli.output import Command, Results, deliver, deliver_results
from phasewatch.core.errors import InputError, listed
from phasewatch.core.translation import ENGLISH, speaking

if TYPE_CHECKING:
    from phasewatch.project.job import Job, Outcome
    from phasewatch.sources import Source
    from phasewatch.watch.record import News

ALERTS = ("signal", "phase", "trend", "activity", "record")
MARKDOWN = "md"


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
@click.option(
    "--digest",
    is_flag=True,
    help="Tell the news as one short summary. Without --alert, that is of all kinds but trend.",
)
@language_option
@click.option("--exit-code", is_flag=True, help="End with status 1 if there is anything to report.")
@click.option(
    "--format",
    "file_format",
    type=click.Choice((*FORMATS, MARKDOWN), case_sensitive=False),
    help="A table, or with md the sentences as Markdown. Default: from the name of FILE.",
)
@file_option
def watch(**options: Any) -> None:
    """Record the calls in the file that --history names, and print those that have changed.

    It prints sentences, or with --format or -o a table. If nothing has changed, it prints nothing.

    \b
    Example:
      phasewatch watch --source demo --history calls.sqlite
    """
    from phasewatch.project.job import Outcome
    from phasewatch.watch.calls import Alert
    from phasewatch.watch.record import record, with_release_kept

    project, recent, today = project_of(options), build(Recent, options), date.today()
    if not (history := project.history):
        raise InputError("watch needs a file for its record. Name one, as in --history calls.sqlite.")
    if options["digest"] and options["file_format"] in FORMATS:
        raise InputError("A digest is words, and no table. Leave out --format, or give md.")
    usual = [alert for alert in Alert if alert != Alert.TREND] if options["digest"] else [Alert.PHASE]
    alerts = [alert for alert in Alert if alert in options["alert"]] or usual

    def kept(job: "Job", source: "Source") -> "tuple[Job, Source]":
        return with_release_kept(job.but({"history": history}), source, today), source

    # Downloads come first, so that a slow one keeps no other run waiting.
    read = each(project, options, kept)
    with speaking(project.language), record(history, read.results, alerts, today) as recorded:
        outcome = Outcome(
            [(job, _since(news, recent)) for job, news in recorded.done], read.failed + recorded.failed
        )
        if outcome.done:
            _tell(outcome, recent, options, today)
    conclude(outcome)
    if options["exit_code"] and any(news.calls or news.notices for news in outcome.results):
        raise SystemExit(1)


def _since(news: "News", recent: Recent) -> "News":
    from phasewatch.watch.calls import Alert

    if not (day := recent.changed_since):
        return news
    return replace(
        news, calls=[one for one in news.calls if one.changed_since(day) or one.alerts != (Alert.PHASE,)]
    )


def _tell(outcome: "Outcome[News]", recent: Recent, options: dict[str, Any], today: date) -> None:
    from phasewatch.output.wording import notices

    for job, news in outcome.done:
        if news.first:
            say_of(
                job,
                [
                    f"Recorded the first calls for {listed(news.first)}. Later runs will print those that "
                    "change."
                ],
            )
        aged = notices.gathered(news.batch.runs, lambda run: notices.of_data(run.whole, today))
        say_of(job, [about + message for message, about in aged if news.calls])
    is_markdown = (options["file_format"] or Path(options["output"] or "").suffix[1:].lower()) == MARKDOWN
    if is_markdown or options["digest"] or not (options["output"] or options["file_format"]):
        _tell_in_words(outcome, options, today, is_markdown or _is_an_actions_summary())
    else:
        _tell_as_table(outcome, recent, options)


def _tell_in_words(outcome: "Outcome[News]", options: dict[str, Any], today: date, is_markdown: bool) -> None:
    from phasewatch.output.bulletins.markdown import as_text
    from phasewatch.watch.digest import digest
    from phasewatch.watch.words import failure, line_to_forward, short_line

    calls = [call for news in outcome.results for call in news.calls]
    lines = [failure(job.label) for job, _ in outcome.failed]
    lines += [notice for news in outcome.results for notice in news.notices]
    if options["digest"]:
        lines += digest(calls, today)
    else:
        lines += [(line_to_forward if options["alert"] else short_line)(call, today) for call in calls]
    deliver(
        "".join(f"{as_text(line)}\n\n" if is_markdown else f"{line}\n" for line in lines).encode(), options
    )


def _is_an_actions_summary() -> bool:
    """GitHub shows that file as Markdown, so a name must be escaped whether or not that was asked for."""
    try:
        return os.path.samestat(os.fstat(sys.stdout.fileno()), Path(os.environ["GITHUB_STEP_SUMMARY"]).stat())
    except (KeyError, OSError, AttributeError):
        return False


def _tell_as_table(outcome: "Outcome[News]", recent: Recent, options: dict[str, Any]) -> None:
    from phasewatch.output.tables import export
    from phasewatch.project.job import Outcome
    from phasewatch.watch.table import calls_table

    def results(news: "News") -> Results:
        about = partial(export.about_batch, "status", news.batch, recent)
        return Results([calls_table(news.batch.runs, news.calls)], about)

    for job, news in outcome.done:
        say_of(job, news.notices)
    # A file is written even when empty, or the last run's changes would pass for this one's.
    if any(news.calls for news in outcome.results) or options["output"] not in (None, "-"):
        with speaking(ENGLISH):
            done = [(job, results(news)) for job, news in outcome.done]
            deliver_results(joined(Outcome(done, outcome.failed)), options)
