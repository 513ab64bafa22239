"""Which of a table's controls could change how it is read."""

from collections.abc import Callable

from dashboard.address import Address
from dashboard.components.fields import HEADER_SUM
from phasewatch.core.errors import InputError
from phasewatch.core.questions import Choice, OpenQuestion
from phasewatch.core.selection import AREAS_IN_HEADER
from phasewatch.sources.tables.coverage import SHAPES_WITH_COVERAGE
from phasewatch.sources.tables.numbers import is_blank
from phasewatch.sources.tables.source import TableSource
from phasewatch.sources.tables.spec import TableSpec
from phasewatch.sources.tables.spellings import has_either_order, has_marks
from phasewatch.sources.tables.table import Table

TABLE_FIELDS = (
    "sheet",
    "date_column",
    "area_column",
    "pathogen_column",
    HEADER_SUM,
    "kind",
    "ceiling",
    "coverage_column",
    "release_column",
    "date_order",
    "weeks",
    "season_start",
    "year",
    "dated_by",
    "decimal",
    "blank",
    "absent",
    "encoding",
)


def has_effect(name: str, address: Address) -> bool:
    """Any control might while the table cannot be read, but a question is answered by its own choices."""
    assert isinstance(address.source, TableSource)
    try:
        spec = address.source.spec(address.selection)
    except OpenQuestion as question:
        return name not in _ONLY_IF_ASKED or name in map(_field_of, question.choices)
    except InputError:
        return True
    if any(_field_of(choice) == name for guess in spec.guesses for choice in (*guess.rivals, *guess.more)):
        return True
    return name not in _TESTS or _TESTS[name](address.table, spec)


def _field_of(choice: Choice) -> str:
    return HEADER_SUM if (choice.option, choice.value) == ("sum_over", AREAS_IN_HEADER) else choice.option


def _has_values(_: Table, spec: TableSpec) -> bool:
    return spec.layout.shape != "line-list"


def _has_blanks(table: Table, spec: TableSpec) -> bool:
    columns = map(table.column, spec.layout.values)
    # The last of a column's texts is an empty one that no cell need hold.
    return any(not one.filled.all() or any(map(is_blank, one.texts[:-1])) for one in columns)


_ONLY_IF_ASKED = ("season_start", "year", "blank", HEADER_SUM)
_TESTS: dict[str, Callable[[Table, TableSpec], bool]] = {
    "pathogen_column": lambda _, spec: bool(spec.layout.keys or spec.layout.where or spec.filters),
    HEADER_SUM: lambda _, spec: spec.layout.shape == "areas-across" or len(spec.measures) > 1,
    "ceiling": _has_values,
    "coverage_column": lambda _, spec: (
        spec.layout.shape in SHAPES_WITH_COVERAGE and spec.indicator.measure.scales_with_coverage
    ),
    "date_order": has_either_order,
    "weeks": lambda _, spec: bool(spec.layout.weeks or spec.layout.months),
    "season_start": lambda _, spec: bool(spec.layout.season_start),
    "year": lambda _, spec: bool(spec.layout.year),
    "dated_by": lambda _, spec: spec.dated_by is not None,
    "decimal": has_marks,
    "blank": _has_blanks,
    "absent": _has_values,
    "encoding": lambda table, _: bool(table.separator),
}
