"""A table that has one part of the date in its header and another in its rows, such as months by years."""

from dataclasses import replace

import numpy as np

from phasewatch.sources.tables.dates import is_year, looks_like_date, names_a_month, week_number
from phasewatch.sources.tables.table import Column, Table

# What the headings may be, and how many it takes.
PARTS = (
    ("month", names_a_month, 4),
    ("week", lambda text: week_number(text) is not None and not text.isdigit(), 3),
    ("year", is_year, 2),
)


def unfolded(table: Table) -> Table:
    """With a row for each value. Any other table stays as it is."""
    for part, is_part, fewest in PARTS:
        across = [one for one in table.columns if is_part(one.name)]
        if len(across) < max(fewest, len(table.columns) / 2):
            continue
        labels, every = table.columns[: table.columns.index(across[0])], slice(None)
        cells = (text for one in table.edges if one not in across for text in one.sample)
        if (
            any(is_part(text) or (looks_like_date(text) and not is_year(text)) for text in cells)
            or not labels
        ):
            continue
        columns = [Column(one.name, one.cells(every) * len(across)) for one in labels]
        columns.append(Column(f"{part} in the header", [one.name for one in across for _ in one.codes]))
        columns.append(Column("value", [cell for one in across for cell in one.cells(every)]))
        overlong = np.resize(table.overlong, length := table.length * len(across))
        return replace(table, columns=columns, length=length, overlong=overlong)
    return table
