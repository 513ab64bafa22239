"""One area's dated record: its phases, how they were decided, and the calls that did not stand."""

from dash import html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.view import Inline, Parts
from phasewatch.analysis.dated_phases import DatedPhase, FirmStart, dated_phases
from phasewatch.analysis.firmness import NEIGHBOURHOOD
from phasewatch.analysis.verdicts import Verdict, phase_verdicts
from phasewatch.analysis.withdrawals import SOON_SPANS, withdrawn_calls
from phasewatch.output.wording.periods import date_range, short_end, spans_in_days

MOST_ROWS = 40


def phases_shown(address: Address, detector: str = "bllr") -> list[DatedPhase]:
    """Those that reach into the period on show, oldest first."""
    first, last = address.series.ends[address.rows][[0, -1]].date
    return [
        one
        for one in dated_phases(address.run, detector)
        if one.first <= last and (one.last or last) >= first
    ]


def record_of_phases(address: Address) -> Parts:
    phases = phases_shown(address)
    firmness = blocks.hint(
        "“How firm” gives the range of starts, and the share that find the change at all, over "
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


def _phases(address: Address, phases: list[DatedPhase], detector: str) -> Component:
    calendar = address.series.calendar

    def named(phase: DatedPhase) -> Inline:
        if not phase.too_early_from or phase.verdict == Verdict.TOO_EARLY:
            return [blocks.marked(phase.verdict)]
        wait = f", then too early to call from {short_end(phase.too_early_from, calendar)}"
        return [blocks.marked(phase.verdict), wait]

    def how_firm(start: FirmStart | None) -> Inline:
        if not start:
            return ["–"]
        found = f"{date_range(start.earliest, start.latest, calendar)}, {start.found_share:.0%} "
        return [found, html.Span("fragile", className="tag") if start.is_fragile else ""]

    rows = (
        [
            named(phase),
            short_end(phase.first, calendar),
            short_end(phase.last, calendar) or "ongoing",
            how_firm(phase.firm_start),
            short_end(phase.known_on, calendar) or html.Span("provisional", className="tag"),
        ]
        for phase in phases[::-1][:MOST_ROWS]
    )
    period = "week's end" if calendar.is_weekly else calendar.period
    heads = ("Phase", f"First {period}", f"Last {period}", "How firm", "Known on")
    return blocks.table(f"Phases by {detector.upper()}", heads, rows)


def _withdrawn(address: Address) -> Parts:
    withdrawn, changes = withdrawn_calls(address.run, "bllr")
    verdicts, erased = phase_verdicts(address.run), sum(one.is_erased for one in withdrawn)
    calendar = address.series.calendar
    basis = (
        "from each release as it was published"
        if address.series.releases
        else "from the counts as they are published now"
    )
    rows = [
        [
            blocks.marked(verdicts[call.phase]),
            short_end(call.made_on, calendar),
            short_end(call.withdrawn_on, calendar),
            "erased" if call.is_erased else "reversed",
        ]
        for call in withdrawn[::-1][:MOST_ROWS]
    ]
    summary = (
        f"Replayed {basis}, BLLR called {changes} changes. Later data erased {erased}, and "
        f"{len(withdrawn) - erased} more lasted {spans_in_days(SOON_SPANS, calendar)} or less."
    )
    table = (
        [blocks.table("Calls that did not stand", ("Call", "Made on", "Withdrawn on", "How"), rows)]
        if rows
        else []
    )
    return [html.H3("Calls that did not stand"), html.P(summary), *table]
