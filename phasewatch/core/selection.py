"""Which data to analyse."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

from phasewatch.core import checks
from phasewatch.core.errors import InputError, Message, quoted

LEVELS = ("nation", "region", "province", "local")
TABLE_CHOICES = {
    "kind": ("new", "cumulative", "level", "line-list"),
    "date_order": ("dmy", "mdy"),
    "decimal": ("point", "comma"),
    "weeks": ("iso", "mmwr"),
    "dated_by": ("start", "end"),
    "absent": ("zero", "missing"),
    "blank": ("zero", "missing"),
}
TABLE_NAMES = (
    "date_column",
    "area_column",
    "pathogen_column",
    "release_column",
    "coverage_column",
    "sheet",
    "encoding",
)
TABLE_NUMBERS = {"season_start": (1, 53), "year": (1900, 2199)}
TABLE_OPTIONS = (*TABLE_NAMES, "where", "sum_over", "ceiling", *TABLE_NUMBERS, *TABLE_CHOICES)
CEILINGS = (1e-6, 1e18)
# In place of the name of a column.
AREAS_IN_HEADER, NO_AREA = "(header)", "(none)"
NO_COMPANION = "none"


@dataclass(frozen=True, kw_only=True)
class Selection:
    """A source and the part of it that is wanted. Field names match the command line's options."""

    source: str = "dpc"
    level: str = "nation"
    indicator: str | None = None
    area: tuple[str, ...] = ()
    as_of: date | None = None
    date_column: str | None = None
    area_column: str | None = None
    where: tuple[str, ...] = ()
    kind: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    weeks: str | None = None
    dated_by: str | None = None
    sum_over: tuple[str, ...] = ()
    absent: str | None = None
    release_column: str | None = None
    coverage_column: str | None = None
    ceiling: float | None = None
    blank: str | None = None
    pathogen_column: str | None = None
    season_start: int | None = None
    year: int | None = None
    history: str | None = None
    companion: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "level", checks.choice("level", self.level, LEVELS))
        if self.as_of is not None:
            object.__setattr__(self, "as_of", checks.day("as-of", self.as_of))
        for name, choices in TABLE_CHOICES.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.choice(name.replace("_", "-"), value, choices))
        # From Python, a heading such as 2024 may arrive as a number.
        for name in ("indicator", "companion", *TABLE_NAMES):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, str(value))
        object.__setattr__(self, "ceiling", checks.optional_number("ceiling", self.ceiling, *CEILINGS))
        for name, limits in TABLE_NUMBERS.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.whole_number(name.replace("_", "-"), value, *limits))
        if self.encoding is not None:
            checks.encoding(self.encoding)
        for condition in self.where:
            if "=" not in condition:
                raise InputError(f"where takes COLUMN=VALUE, such as sex=all; got {quoted(condition)}.")

    @property
    def for_reading(self) -> Self:
        """Without the options that play no part in how one indicator of a table is read."""
        return replace(self, source="", area=(), as_of=None, history=None, companion=None)

    def for_companion(self, name: str | None) -> Self:
        """A ceiling belongs to the indicator that it was given for."""
        return replace(self, indicator=name, companion=None, ceiling=None)

    def refuse_table_options(self, but: str = "") -> None:
        """For a source whose layout is fixed."""
        for name in TABLE_OPTIONS:
            if getattr(self, name) and name != but:
                fault = "is for a table file, not for this source."
                flag = f"--{name.replace('_', '-')}"
                words = quoted(name.replace("_", " "))
                raise InputError(Message(f"{flag} {fault}", f"The setting {words} {fault}"), "Leave it out.")


class OnlyCompanion(Selection):
    """An indicator that only informs another's trend, and so needs no thresholds of activity."""
