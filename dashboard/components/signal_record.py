"""The scan's part of the track record."""

from dash import html

from dashboard.components import blocks
from dashboard.view import Parts
from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.scan_record import scan_record
from phasewatch.core.errors import counted


def signal_record(chosen: Chosen) -> Parts:
    record, heading = scan_record(chosen), html.H2("How many signals, and what would it find?")
    if not record.years:
        return [heading, html.P("These data are still too short to be scanned.", className="empty")]
    said = [
        f"These data gave {counted(record.signals, 'signal')}, which is {record.signals / record.years:.1f} "
        "a year for each area."
    ]
    if record.added:
        said.append(
            f"Of {counted(record.added, 'simulated outbreak')} added to them, the scan found "
            f"{record.found:,} ({record.found / record.added:.0%}), and {record.found_early:,} of those "
            "by the time that half of their cases had come."
        )
    spread = (
        "three months."
        if chosen.series.calendar.is_monthly
        else "three weeks, and a swell twice as many in ten."
    )
    method = (
        "Each area gets one outbreak a year, where it had no signal. A burst adds 3, 5 or 8 standard "
        f"deviations' worth of cases in {spread}"
    )
    return [heading, html.P(" ".join(said), className="measure"), blocks.hint(method)]
