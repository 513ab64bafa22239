"""One area's dated record: its phases, how they were decided, and the calls that did not stand."""

from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.view import Parts
from phasewatch.analysis.firmness import NEIGHBOURHOOD
from phasewatch.analysis.withdrawals import SOON_DAYS, withdrawn_calls
from phasewatch.output.tables.results import phases_table
from phasewatch.output.wording.words import TOO_EARLY, date_range, phase_names, short_date

MOST_ROWS = 40


def phases_shown(address: Address, detector: str = "bllr") -> pd.DataFrame:
    """Those that reach into the period on show, oldest first."""
    shown, phases = address.series.dates[address.rows], phases_table(address.run)
    within = (phases["start"] <= shown[-1]) & ~(phases["end"] < shown[0])
    return phases[within & (phases["detector"] == detector)]


def record_of_phases(address: Address) -> Parts:
    phases = phases_shown(address)
    firmness = blocks.hint(
        "“How firm” gives the range of first days, and the share that find the change at all, over "
        f"{NEIGHBOURHOOD}. ",
        f"The newest {MOST_ROWS} in this period are listed, and the export has them all."
        if len(phases) > MOST_ROWS
        else "",
    )
    return [html.H2("Phases, newest first"), _phases(address, phases, "bllr"), firmness]


def second_opinions(address: Address) -> Parts:
    """What the other detector says, and what a replay of every date does."""
    by_lms = _phases(address, phases_shown(address, "lms"), "lms")
    return [html.H3("The phases by LMS"), by_lms, *_withdrawn(address)]


def _phases(address: Address, phases: pd.DataFrame, detector: str) -> Component:
    names = phase_names(address.run)

    def phase(row: Any) -> Any:
        if row.too_early_from == row.start:
            return blocks.marked(TOO_EARLY, names)
        wait = f", then too early to call from {short_date(row.too_early_from)}"
        return [blocks.marked(row.phase, names), wait if pd.notna(row.too_early_from) else ""]

    def cells(row: Any) -> list[Any]:
        firm = (
            "–"
            if pd.isna(row.found_share)
            else f"{date_range(row.start_earliest, row.start_latest)}, {row.found_share:.0%}"
        )
        return [
            phase(row),
            short_date(row.start),
            short_date(row.end) or "ongoing",
            [firm, " ", html.Span("fragile", className="tag") if row.fragile else ""],
            html.Span("provisional", className="tag") if row.provisional else short_date(row.known_on),
        ]

    rows = phases[::-1].head(MOST_ROWS).itertuples()
    return blocks.table(
        f"Phases by {detector.upper()}",
        ("Phase", "First day", "Last day", "How firm", "Known on"),
        map(cells, rows),
    )


def _withdrawn(address: Address) -> Parts:
    withdrawn, changes = withdrawn_calls(address.run, "bllr")
    names, erased = phase_names(address.run), int(withdrawn["erased"].sum())
    basis = (
        "from each release as it was published"
        if address.series.releases
        else "from the counts as they are published now"
    )
    rows = [
        [
            blocks.marked(row.phase, names),
            short_date(row.made_on),
            short_date(row.withdrawn_on),
            "erased" if row.erased else "reversed",
        ]
        for row in withdrawn[::-1].head(MOST_ROWS).itertuples()
    ]
    summary = (
        f"Replayed {basis}, BLLR called {changes} changes. Later data erased {erased}, and "
        f"{len(withdrawn) - erased} more lasted {SOON_DAYS} days or less."
    )
    table = (
        [blocks.table("Calls that did not stand", ("Call", "Made on", "Withdrawn on", "How"), rows)]
        if rows
        else []
    )
    return [html.H3("Calls that did not stand"), html.P(summary), *table]
