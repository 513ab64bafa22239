"""Results to standard output or a file, and messages to standard error."""

import os
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from phasewatch.cli.options import FORMATS, OPTION_GROUPS
from phasewatch.core import checks
from phasewatch.core.addresses import without_secrets
from phasewatch.core.atomic import write_atomically
from phasewatch.core.errors import InputError, quoted

if TYPE_CHECKING:
    import pandas as pd

    from phasewatch.output.tables.summaries import Summary

PROGRESS_DELAY_SECONDS = 0.2
ZIP_START = b"PK\x03\x04"
# The status that a shell gives to a program that Ctrl-C has stopped.
INTERRUPTED = 130
UNEXPECTED = "phasewatch failed in a way that it did not foresee."


class Results(NamedTuple):
    """Only one of `tables` and `summaries` is gone through, so each can be a generator."""

    tables: "Iterable[pd.DataFrame]"
    provenance: Callable[[], Mapping[str, Any]]
    summaries: "Iterable[list[Summary]] | None" = None


class Refusal(click.ClickException):
    exit_code = 2


class Command(click.Command):
    """Turns any failure into a message and exit status 2, because status 1 means that `watch` has news."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            # It may repeat an address that was given without --source.
            raise click.UsageError(without_secrets(error.format_message()), ctx) from None

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """What most users need comes first."""
        groups: dict[str, list[tuple[str, str]]] = {title: [] for title in ("Options", *OPTION_GROUPS)}
        # The options of curves share names with the paper method's.
        is_of_data = any(one.name == "date_column" for one in self.params)
        for option in self.get_params(ctx):
            if record := option.get_help_record(ctx):
                titles = (
                    title for title, names in OPTION_GROUPS.items() if is_of_data and option.name in names
                )
                groups[next(titles, "Options")].append(record)
        for title, records in groups.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise Refusal(str(error)) from None
        except MemoryError:
            raise Refusal(
                "There is not enough memory. Split the data by area, or drop the older dates."
            ) from None
        except KeyboardInterrupt:
            raise SystemExit(INTERRUPTED) from None
        except BrokenPipeError:
            raise Refusal("The output was closed before all of it was written.") from None
        except (click.ClickException, click.exceptions.Exit):
            raise
        except Exception:
            raise Refusal(
                f"{UNEXPECTED} Please report this:\n{without_secrets(traceback.format_exc())}"
            ) from None


def say(message: str) -> None:
    if message:
        click.echo(message, err=True)


@contextmanager
def progress_line(activity: str) -> Iterator[Callable[[float], None]]:
    """A percentage that rewrites itself, on a terminal only. Work that ends at once shows none."""
    from tqdm import tqdm  # Few commands need it.

    with tqdm(
        desc=activity,
        total=1,
        bar_format="{desc}: {percentage:3.0f}%",
        leave=False,
        delay=PROGRESS_DELAY_SECONDS,
        disable=None,
    ) as line:
        yield lambda share: line.update(share - line.n)


def deliver(content: bytes, options: Mapping[str, Any]) -> None:
    """To the file that the options name, or else to standard output."""
    if (output := options["output"]) in (None, "-"):
        _print(content)
        return
    path = checks.path(output)
    for role in ("source", "history", "project"):
        if _is_same_file(path, options.get(role)):
            raise InputError(f"{output} is the {role} file. Choose another name for the output.")
    try:
        write_atomically(path, content)
    except OSError as error:
        raise InputError(
            f"Could not write {quoted(output, 200)}: {error.strerror}. Choose another place."
        ) from None


def _is_same_file(path: Path, name: str | None) -> bool:
    try:
        return name is not None and path.is_file() and path.samefile(checks.path(name))
    except OSError:
        return False


def _print(content: bytes) -> None:
    if sys.stdout is None:
        raise InputError("Standard output is closed.", "Name a file with -o.")
    if content.startswith(ZIP_START) and sys.stdout.isatty():
        raise InputError("A workbook cannot be shown in a terminal. Name a file with -o.")
    try:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    except OSError as error:
        # Python would try to flush the rest on its way out, and fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"Could not write to standard output: {error.strerror}.") from None


def deliver_table(
    table: "pd.DataFrame",
    provenance: Callable[[], Mapping[str, Any]],
    options: dict[str, Any],
) -> None:
    """In the format asked for, else the one that the output file's name implies, else the first."""
    from phasewatch.output.tables import export

    suffix = Path(options["output"] or "").suffix.lstrip(".").lower()
    file_format = options["file_format"] or (suffix if suffix in FORMATS else FORMATS[0])
    deliver(export.render(table, file_format, provenance), options)


def deliver_results(results: Results, options: dict[str, Any]) -> None:
    """Each run's table in words if a person is reading, and else all of them as one table of data."""
    import pandas as pd

    tables, provenance, summaries = results

    is_read = sys.stdout and sys.stdout.isatty() and not (options["output"] or options["file_format"])
    if summaries is not None and is_read:
        from phasewatch.cli.terminal import show

        show([summary for of_one_run in summaries for summary in of_one_run])
    else:
        deliver_table(pd.concat(tables, ignore_index=True), provenance, options)
