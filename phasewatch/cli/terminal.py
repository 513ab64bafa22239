"""Short, aligned tables for a person at a terminal."""

import io
import sys
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Column, Table

from phasewatch.core.errors import counted, printable
from phasewatch.output.tables.summaries import Summary

# More would scroll out of any terminal, and are slow to lay out.
MOST_ROWS = 1000
# A fall must keep its sign in every encoding.
PLAIN_SIGNS = str.maketrans("−–", "--")


def show(summaries: Iterable[Summary]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A terminal's encoding may lack a name's letters.
    # Users' text must not be taken for rich's markup.
    console = Console(markup=False, emoji=False, highlight=False)
    for summary in summaries:
        console.print(printable(summary.title), style="bold")
        console.print("There is nothing to list." if summary.rows.empty else _table(summary, console))
        if (left_out := len(summary.rows) - MOST_ROWS) > 0:
            console.print(f"Not shown: {counted(left_out, 'more row')}. Choose areas with --area.")
        if summary.notes and not summary.rows.empty:
            console.print("\n".join(summary.notes), style="dim")
        console.print()
    console.print("For every column, add --format csv or -o FILE.", style="dim")


def _table(summary: Summary, console: Console) -> Table:
    columns = [
        Column(name, justify="right" if name in summary.numeric else "left", overflow="fold")
        for name in summary.rows
    ]
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for row in summary.rows.head(MOST_ROWS).itertuples(index=False):
        table.add_row(*(printable(cell).translate(PLAIN_SIGNS) for cell in row))
    if console.measure(table).maximum >= console.width:
        table.padding = 0
    return table
