"""What a command is asked to work on: one source, or each series of a project."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any, TypeVar

import click
from click.core import ParameterSource

from phasewatch.cli.output import Refusal, Results, deliver_results, say
from phasewatch.core import checks
from phasewatch.core.errors import InputError, listed, quoted

if TYPE_CHECKING:
    from phasewatch.analysis.batch import Batch
    from phasewatch.project.file import Project
    from phasewatch.project.job import Job, Outcome
    from phasewatch.sources import Source

Done = TypeVar("Done")
SOURCE_OR_PROJECT = "A project names its own sources. Give --project or --source, and not both."


def is_source_typed() -> bool:
    """One from the environment is only a default."""
    return click.get_current_context().get_parameter_source("source") == ParameterSource.COMMANDLINE


def project_of(options: dict[str, Any]) -> "Project":
    """Options that are given beside a project hold for each of its series."""
    from phasewatch.project.file import Project, read_project
    from phasewatch.project.job import Job

    if not options["project"]:
        if options["series"]:
            raise InputError("--series needs --project.")
        project, history = Project((Job(),)), options["history"]
    elif is_source_typed():
        raise InputError(SOURCE_OR_PROJECT)
    else:
        project = read_project(options["project"])
        options, history = {**options, "source": None}, options["history"] or project.history_so_far
    names = [checks.choice("series", one, [job.name for job in project.jobs]) for one in options["series"]]
    return replace(
        project,
        jobs=tuple(
            job.but({**options, "history": history}) for job in project.jobs if job.name in names or not names
        ),
        language=options.get("language") or project.language,
        history=history or project.history,
    )


def each(
    project: "Project", options: dict[str, Any], work: Callable[["Job", "Source"], Done]
) -> "Outcome[Done]":
    """At least one job is done. The command must `conclude` once it has given its result."""
    from phasewatch.project.job import attempt
    from phasewatch.sources import Refresh

    outcome = attempt(project.jobs, lambda job: work(job, job.open(Refresh(options["refresh"]))))
    if not outcome.done:
        conclude(outcome)
    return outcome


def conclude(outcome: "Outcome[Any]") -> None:
    if failed := outcome.failed:
        reasons = (f"{quoted(job.name)}: {error}" for job, error in failed)
        names = listed((job.name for job, _ in failed), len(failed))
        raise Refusal("\n".join([f"The series {names} failed.", *reasons]))


def say_of(job: "Job", messages: list[str]) -> None:
    for message in filter(None, messages):
        say(f"[{job.name}] {message}" if job.name else message)


def run_and_say(job: "Job", source: "Source") -> "Batch":
    """The job's runs, with all that the user must know of them said aloud."""
    from phasewatch.output.wording import notices

    batch = job.batch(source)
    say_of(job, notices.of_batch(batch, date.today()))
    return batch


def deliver_each(
    options: dict[str, Any], work: Callable[["Job", "Source"], Results], names_series: bool = True
) -> None:
    """One table for all the jobs."""
    outcome = each(project_of(options), options, work)
    deliver_results(joined(outcome, names_series), options)
    conclude(outcome)


def joined(outcome: "Outcome[Results]", names_series: bool = True) -> Results:
    """A project's table says which series each row is of."""
    (job, first), *_ = done = outcome.done
    if not job.name:
        return first

    def provenance() -> dict[str, Any]:
        about = {job.name: results.provenance() for job, results in done}
        return {**about[job.name], "series": about, "failed": [job.name for job, _ in outcome.failed]}

    return Results(
        (one.assign(series=job.name) if names_series else one for job, part in done for one in part.tables),
        provenance,
        None if first.summaries is None else (one for _, part in done for one in part.summaries or ()),
    )
