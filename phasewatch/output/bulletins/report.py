"""A bulletin for one place, or a briefing on many: one file that needs no network and no script."""

from dataclasses import dataclass

import pandas as pd

from phasewatch.analysis.changes import newest_span_start
from phasewatch.analysis.dated_phases import DatedPhase, dated_phases
from phasewatch.analysis.firmness import NEIGHBOURHOOD
from phasewatch.core.errors import inert
from phasewatch.core.translation import _
from phasewatch.output.bulletins import overview
from phasewatch.output.bulletins.contents import Contents, Section
from phasewatch.output.bulletins.markdown import markdown
from phasewatch.output.bulletins.markup import environment
from phasewatch.output.figures import drawings

MOST_CHARTS, MOST_ROWS, MOST_DATED = 24, 500, 15


@dataclass(frozen=True)
class Depth:
    """What a briefing on one indicator adds: the phases that are `new`, and each area's strip and chart."""

    new: list[DatedPhase]
    more_new: int
    strips: list[overview.Strip]
    strip_dates: pd.DatetimeIndex
    charts: dict[str, drawings.SmallChart]
    chart_dates: pd.DatetimeIndex


def report(said: Contents, file_format: str = "html") -> bytes:
    """`file_format` is "html" or "md"."""
    if file_format == "md":
        return markdown(said).encode()
    # Strips and a chart of each area for several indicators would bury the answers under pages of them.
    is_in_depth = len(said.sections) == 1 and not said.is_of_one_place
    page = (
        environment()
        .get_template("report.html")
        .render(
            said=said,
            maps=[None if one.is_of_one_place else overview.map_of(one.run) for one in said.sections],
            depth=_in_depth(said.sections[0]) if is_in_depth else None,
            tables=[(group, _totals_first(group)) for group in said.groups if not group[0].is_of_one_place],
            most_rows=MOST_ROWS,
            neighbourhood=_(NEIGHBOURHOOD),
        )
    )
    return inert(page).encode()


def _totals_first(sections: list[Section]) -> list[str]:
    totals = {area for one in sections for area in one.run.series.totals}
    areas = {area for one in sections for area in one.run.series.areas}
    return sorted(areas, key=lambda area: (area not in totals, area))


def _in_depth(section: Section) -> Depth:
    run, series, areas = section.run, section.run.series, [one.area for one in section.assessments]
    first_day = newest_span_start(series)
    changed = [one.area for one in section.assessments if one.changed_since(first_day)]
    last_phases = {one.area: one for one in dated_phases(run, "bllr", set(changed[:MOST_DATED]))}
    charted = list(dict.fromkeys([*sorted(series.totals), *changed, *areas]))[:MOST_CHARTS]
    chart_rows = overview.last_rows(series.calendar, overview.CHART_DAYS)
    strip_rows = overview.last_rows(series.calendar, overview.STRIP_DAYS)
    return Depth(
        new=[last_phases[area] for area in changed[:MOST_DATED]],
        more_new=len(changed[MOST_DATED:]),
        strips=overview.strips(run, strip_rows, set(areas[:MOST_ROWS])),
        strip_dates=series.ends[strip_rows],
        charts={area: drawings.small_chart(run, series.areas.index(area), chart_rows) for area in charted},
        chart_dates=series.ends[chart_rows],
    )
