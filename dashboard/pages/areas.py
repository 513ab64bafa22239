"""Where is it growing, and where did this wave start?"""

from itertools import islice
from typing import Any

from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import atlas, blocks, grids, places
from dashboard.components.fields import fields
from dashboard.view import Parts, View
from dashboard.visit import visit
from phasewatch.analysis.activity import LEVELS
from phasewatch.analysis.assessment.areas import SORTS, per_100k, sorted_by
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.verdicts import Verdict, phase_verdicts
from phasewatch.analysis.waves import wave_starts
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.errors import InputError, problem_in
from phasewatch.core.phases import Phase
from phasewatch.output.bulletins import overview
from phasewatch.output.figures.areas import strips_figure
from phasewatch.output.wording.names import area_label, as_label, titled
from phasewatch.output.wording.numbers import NOTHING, amount
from phasewatch.output.wording.periods import short_end
from phasewatch.output.wording.sentences import comparisons, pace

MOST_STRIPS, MOST_INDICATORS = 60, 6
# Past this many values, working through every indicator would keep the page waiting.
MOST_CELLS_COMPARED = 400_000


def with_defaults(address: Address) -> Address:
    """A nation has no areas to compare, so its regions are shown."""
    level = address.source.level_of_areas
    if level and address.query.get("level", "nation").lower() == "nation":
        return address.but({"level": level})
    return address


def answer(address: Address) -> Parts:
    run = address.run_of_all
    assessments = assess(run)
    headline = comparisons.headline_of_areas(run, assessments).as_of(run.series.ends[-1], run.series.calendar)
    return [html.H1(str(headline)), html.P(comparisons.tally(assessments)), *blocks.cautions(address, [run])]


def results(address: Address) -> Parts:
    run, populations = address.run_of_all, address.source.populations(address.selection)
    assessments, starts = assess(run), wave_starts(run)
    rates = per_100k(assessments, populations.people)
    last_year = overview.last_rows(run.series.calendar, overview.STRIP_DAYS)
    rows = address.rows if "period" in address.query else last_year
    strips = strips_figure(run, dict(islice(starts.items(), MOST_STRIPS)), rows)
    files = [
        blocks.carried("Download the briefing", "export/report.html", "button primary"),
        blocks.exports("Export the table", "status"),
    ]
    return [
        *atlas.large_map(address, run, assessments),
        *(html.P(problem_in(warning), className="caution") for warning in populations.warnings),
        _grid(address, sorted_by(assessments, _sort(address), rates), rates),
        blocks.hint(f"Choose an area to open it in Monitor. {populations.caveat}"),
        html.Div(files, className="actions"),
        blocks.commands(address.batch_of_all, "report", "status"),
        html.H2("Where the latest wave began"),
        blocks.legend([phase_verdicts(run)[Phase.GROWING], Verdict.TOO_FEW_CASES]),
        blocks.hint(
            "The strips are the dated record of phases, which turns later and less often than the map's "
            "trend. "
            if run.method.gives_trend
            else "",
            "The date is when this wave reached the area. Areas that share evidence have their dates drawn "
            "closer. ",
            f"These are the first {MOST_STRIPS} of {len(starts):,} areas."
            if len(starts) > MOST_STRIPS
            else "",
        ),
        blocks.chart(
            strips,
            "Each area's phases over time",
            "strips",
            run.series.indicator.title,
            "waves",
            run.series.known_on,
        ),
    ]


def agreement(address: Address) -> Parts:
    """One method serves all the indicators, or their dates could not be compared."""
    if address.series.counts.size > MOST_CELLS_COMPARED:
        return [blocks.hint("These data are too large to compare their indicators here.")]
    offered, assessments, rows = address.source.indicators(address.selection), [], []
    for name in list(dict.fromkeys([address.series.indicator.name, *offered]))[:MOST_INDICATORS]:
        other = address.for_indicator(name if offered else None).but(
            {"kind": None, "method": address.method, "area": address.area}
        )
        try:
            (one,) = assess(other.run)
        except InputError:
            continue  # That indicator has no usable data for this area or date.
        assessments.append(one)
        rows.append(
            [
                blocks.link(titled(other.series).label, other.link("")),
                blocks.marked(one.phase.verdict),
                short_end(one.phase.since, one.calendar),
                pace.growth(pace.clear_pace(one), one.calendar),
            ]
        )
    place = [] if address.area == ONE_AREA else [html.Strong(f"{address.area}: ")]
    heads = ("Indicator", "Phase", "Since", pace.GROWTH_HEADING(address.series.calendar))
    return [
        html.P([*place, comparisons.agreement(assessments)]),
        blocks.table("Indicators", heads, rows, [3]),
    ]


def _sort(address: Address) -> str:
    return address.option("sort", (*SORTS, *(f"-{key}" for key in SORTS)))


def _grid(address: Address, assessments: list[Assessment], rates: dict[str, float]) -> Component:
    run, calendar = address.run_of_all, address.series.calendar
    links, sparks, words = atlas.monitor_links(address, run), atlas.sparks(run), places.row_words(run.series)
    # In daily data the two columns cover different times.
    is_by_day = calendar.is_daily and run.series.measure.is_count
    latest, rate = ("Latest day", "Last 7 days, per 100,000") if is_by_day else ("Latest", "Per 100,000")
    rows = [
        {
            "href": links[one.area],
            "words": words[one.area],
            "spark_style": sparks[one.area],
            **_cells(one, rates.get(one.area)),
        }
        for one in assessments
    ]
    columns = [
        grids.areas(run.series.areas),
        grids.number(latest, "count", 150 if any(one.is_behind for one in assessments) else 72),
        *([grids.number("Sites reporting", "sites", 85)] if run.series.coverage is not None else []),
        grids.column(
            "Trend (chance of growth)" if run.method.gives_trend else "Phase", "reading", atlas.READING_PIXELS
        ),
        grids.number(f"Change in a {calendar.span}", "change", 85),
        *([grids.number(rate, "rate", 100 if is_by_day else 78)] if rates else []),
        grids.column(f"Last {atlas.spark_length(calendar)}", "spark", 90, cellClass="spark", sortable=False),
        grids.number(pace.GROWTH_HEADING(calendar), "growth", 160),
        *([grids.column("Activity", "activity", 82)] if any(one.level for one in assessments) else []),
        grids.column("Phase, and since when", "since", 200),
    ]
    return grids.grid("Areas", columns, rows, atlas.signal_key(assessments))


def _cells(one: Assessment, rate: float | None) -> dict[str, Any]:
    growth, level, phase = pace.clear_pace(one), one.level, one.phase
    coverage = one.newest.coverage if one.newest else None
    since = f"{as_label(phase.verdict)}, {short_end(phase.since, one.calendar)}"
    return {
        "area": area_label(one.area),
        **atlas.reading_cells("reading", one),
        **grids.cells("count", atlas.newest_count(one), atlas.latest(one)),
        **grids.cells("sites", coverage, NOTHING if coverage is None else f"{coverage:.0%}"),
        **grids.cells("change", atlas.newest_change(one), atlas.change(one)),
        **grids.cells("rate", rate, amount(rate and round(rate, 1))),
        **grids.cells("growth", growth and growth.per_day.middle, pace.growth(growth, one.calendar)),
        **grids.cells("activity", level and LEVELS.index(level), as_label(level) if level else NOTHING),
        **grids.cells("since", str(phase.since), since),
    }


def footer() -> Parts:
    heading = html.H2("Do one area's indicators agree?")
    return [
        html.Section(
            [
                heading,
                html.Div(fields("area"), className="toolbar plain"),
                html.Div(id="agreement", className="shown"),
            ]
        )
    ]


def connect(app: Dash) -> None:
    @app.callback(Output("agreement", "children"), Input("finished", "data"), prevent_initial_call=True)
    def compare(search: str) -> Parts:
        """After the results, which should not wait for five more runs."""
        seen = visit(search, VIEW)
        return [] if seen.problem else agreement(seen.address)


VIEW = View(
    name="areas",
    title="Areas",
    toolbar=("feed", "level", "indicator", "method", "as_of"),
    answer=answer,
    results=results,
    footer=footer,
    with_defaults=with_defaults,
    checks={"sort": _sort},
)
