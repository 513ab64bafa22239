"""A bulletin for one place, or a briefing on many: one file that needs no network and no script."""

from datetime import date, timedelta
from typing import Any

from phasewatch import __version__
from phasewatch.analysis.firmness import NEIGHBOURHOOD
from phasewatch.core.calendar import WEEK
from phasewatch.output.bulletins import overview
from phasewatch.output.bulletins.contents import Section, contents
from phasewatch.output.bulletins.markdown import markdown
from phasewatch.output.bulletins.markup import environment
from phasewatch.output.bulletins.scope import Scope
from phasewatch.output.figures import drawings
from phasewatch.output.tables.results import changed_since, phases_table
from phasewatch.sources import Source

STRIP_DAYS, CHART_DAYS = 365, 182
MOST_CHARTS, MOST_ROWS, MOST_DATED = 24, 500, 15


def report(source: Source, scope: Scope, today: date, file_format: str = "html") -> bytes:
    """`file_format` is "html" or "md"."""
    said = contents(source, scope, today)
    if file_format == "md":
        return markdown(said).encode()
    # Strips and a chart of each area for several indicators would bury the answers under pages of them.
    is_in_depth = len(said.sections) == 1 and not said.is_of_one_place
    page = (
        environment()
        .get_template("report.html")
        .render(
            said=said,
            maps=[None if said.is_of_one_place else overview.map_of(one.run) for one in said.sections],
            depth=_in_depth(said.sections[0]) if is_in_depth else None,
            areas=_totals_first(scope),
            most_rows=MOST_ROWS,
            neighbourhood=NEIGHBOURHOOD,
            version=__version__,
        )
    )
    return page.encode()


def _totals_first(scope: Scope) -> list[str]:
    totals = {area for run in scope.batch.runs for area in run.series.totals}
    return sorted(scope.areas, key=lambda area: (area not in totals, area))


def _in_depth(section: Section) -> dict[str, Any]:
    run, table, series = section.run, section.table, section.run.series
    recent = changed_since(table, series.dates[-1].date() - timedelta(WEEK - 1))
    phases = phases_table(run).query("detector == 'bllr'").groupby("area").tail(1).set_index("area")
    charted = list(dict.fromkeys([*sorted(series.totals), *recent["area"], *table["area"]]))[:MOST_CHARTS]
    chart_rows, strip_rows = (slice(-series.calendar.rows(days), None) for days in (CHART_DAYS, STRIP_DAYS))
    return {
        "dated": [(row, phases.loc[row.area]) for row in recent.head(MOST_DATED).itertuples()],
        "undated": len(recent.iloc[MOST_DATED:]),
        "strips": overview.strips(run, strip_rows, set(table["area"][:MOST_ROWS])),
        "strip_dates": series.dates[strip_rows],
        "charts": {area: drawings.small_chart(run, series.areas.index(area), chart_rows) for area in charted},
        "chart_dates": series.dates[chart_rows],
    }
