"""Whether a table's cells could be read in more than one way."""

import re

from phasewatch.sources.tables.spec import TableSpec
from phasewatch.sources.tables.table import Table

EITHER_ORDER = r"^\s*\d{1,2}\D\d{1,2}\D\d{2,4}"


def has_marks(table: Table, spec: TableSpec) -> bool:
    return any(table.column(name).holding(r"\d[.,]\d").any() for name in spec.layout.values)


def has_either_order(table: Table, spec: TableSpec) -> bool:
    if not spec.layout.dates:
        return any(re.match(EITHER_ORDER, column.name) for column in table.columns)
    dated = [*spec.layout.dates, *filter(None, [spec.layout.release])]
    return any(table.column(name).holding(EITHER_ORDER).any() for name in dated)
