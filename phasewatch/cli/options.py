"""The options that commands share. Values stay text here; the library checks them."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

import click

from phasewatch.core import checks
from phasewatch.core.selection import TABLE_OPTIONS
from phasewatch.core.settings import DECLARED, OWN_SETTINGS, Settings
from phasewatch.core.translation import LANGUAGES

Decorator = Callable[[Any], Any]
Options = TypeVar("Options")

FORMATS = ("csv", "json", "xlsx")
# The sections of a command's help, after that of its main options.
OPTION_GROUPS = {
    "The analysis": ("companion", *(name for name in DECLARED if name not in OWN_SETTINGS["paper"])),
    "Reading a table, if a guess is wrong": tuple(name for name in TABLE_OPTIONS if name != "where"),
    "The paper method": OWN_SETTINGS["paper"],
}


class DateOptions:
    """A base for a command's own dataclass of optional dates."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(
                self, name, None if value is None else checks.day(name.replace("_", "-"), value)
            )


def bundle(*options: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


def text(flag: str, metavar: str, help_text: str, **more: Any) -> Decorator:
    return click.option(flag, metavar=metavar, help=help_text, **more)


def setting_option(name: str) -> Decorator:
    declared, flag = DECLARED[name], name.replace("_", "-")
    if isinstance(getattr(Settings, name), bool):
        return click.option(f"--{flag}/--no-{flag}", default=None, help=declared.help)
    return text(f"--{flag}", declared.metavar, declared.help, multiple=declared.is_repeatable)


def build(kind: type[Options], given: dict[str, Any]) -> Options:
    """The dataclass `kind`, from those of the options that it has and that were given."""
    names = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    return kind(**{name: given[name] for name in names if given.get(name) is not None})


class _Whole(click.types.StringParamType):
    """A variable of the environment holds one value, whatever spaces are in it."""

    envvar_list_splitter = "\0"


def _only_one(_: click.Context, option: click.Parameter, values: tuple[str, ...]) -> str | None:
    if len(values) > 1:
        raise click.UsageError(
            f"{option.opts[0]} can be given only once. List several sources in one project file."
        )
    return values[0] if values else None


ONCE: dict[str, Any] = {"multiple": True, "type": _Whole(), "callback": _only_one}
source_option = text(
    "--source",
    "SOURCE",
    "cdc, ecdc or rki (live feeds); dpc (Italy until January 2025; the default); demo (simulated); a table "
    "file, its URL, or - for standard input; or a pcm-dpc folder.",
    envvar="PHASEWATCH_SOURCE",
    show_envvar=True,
    **ONCE,
)
project_option = text("--project", "FILE", "A project file, whose series take the place of --source.", **ONCE)
language_option = click.option(
    "--language", type=click.Choice(LANGUAGES, case_sensitive=False), help="Default: the project's, else en."
)
history_option = text(
    "--history", "FILE", "The record that watch keeps. It gives earlier releases to a source that has none."
)
project_options = bundle(
    project_option,
    text("--series", "NAME", "Only this series of the project; repeatable.", multiple=True),
    history_option,
    text("--as-of", "DATE", "Use only what had been published by then."),
    click.option("--refresh", is_flag=True, help="Ask the server now, however fresh the cached copy is."),
)
selection_options = bundle(
    text("--level", "LEVEL", "For pcm-dpc: nation (the default), region or province. For cdc: local."),
    text("--area", "NAME", "An area, by name or code; repeatable. Default: all.", multiple=True),
    text(
        "--indicator",
        "NAME",
        "What to analyse; repeatable, or all. Default: the source's first.",
        multiple=True,
    ),
    text(
        "--companion",
        "INDICATOR",
        "Another indicator of the source that moves with this one, or none. Default: the feed's own.",
    ),
    text("--date-column", "COLUMN", "The column of dates, weeks or months."),
    text(
        "--area-column",
        "COLUMN",
        "The column of areas, '(header)' if each column is one, or '(none)'.",
    ),
    text(
        "--where",
        "COLUMN=VALUE",
        "Tables: keep only these rows; repeatable. Feeds: age=GROUP.",
        multiple=True,
    ),
    text("--kind", "KIND", "new, cumulative, level or line-list."),
    text("--ceiling", "VALUE", "The largest value that there can be, such as 100 for a percentage."),
    text("--date-order", "ORDER", "dmy or mdy, for dates such as 03/04/2024."),
    text("--decimal", "MARK", "point or comma, for numbers such as 1.234."),
    text("--sheet", "NAME", "The sheet of a workbook, or the file in an archive."),
    text("--encoding", "NAME", "The text's encoding, such as cp1252, if the guess is wrong."),
    text("--weeks", "CALENDAR", "iso or mmwr, for week numbers."),
    text("--dated-by", "DAY", "start or end, for which day of its week a date is."),
    text("--season-start", "WEEK", "The number of a season's first week, such as 40."),
    text("--year", "YEAR", "The year of weeks that have none."),
    text("--pathogen-column", "COLUMN", "The column whose values are indicators, or '(none)'."),
    text(
        "--sum-over",
        "COLUMN",
        "Add up this column's groups, or '(header)'; repeatable.",
        multiple=True,
    ),
    text("--blank", "MEANING", "missing or zero, for a cell that is empty or holds a dash."),
    text("--absent", "MEANING", "missing (the default) or zero, for a date with no row."),
    text("--release-column", "COLUMN", "When each row was published or reported, or '(none)'."),
    text("--coverage-column", "COLUMN", "The share or percentage of sites that reported, or '(none)'."),
)
data_options = bundle(source_option, project_options, selection_options)
method_options = bundle(*map(setting_option, DECLARED))
scan_options = bundle(*map(setting_option, ("sensitivity", "pooling", "any_case")))
file_option = click.option("-o", "--output", metavar="FILE", help="Write to FILE, not to standard output.")
output_options = bundle(
    click.option(
        "--format",
        "file_format",
        type=click.Choice(FORMATS, case_sensitive=False),
        help="Default: from the name of FILE, else csv.",
    ),
    file_option,
)
