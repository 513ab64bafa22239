"""Where is it growing, and where did this wave start?"""

from itertools import islice
from typing import Any

import pandas as pd
from dash import Dash, Input, Output, html

from dashboard.address import Address
from dashboard.components import atlas, blocks, grids
from dashboard.components.fields import fields
from dashboard.view import Parts, View
from dashboard.visit import visit
from phasewatch.analysis.activity import LEVELS
from phasewatch.core.errors import InputError
from phasewatch.core.phases import Phase
from phasewatch.output.bulletins import overview
from phasewatch.output.figures.areas import strips_figure
from phasewatch.output.tables.results import status_table
from phasewatch.output.wording import words

STRIP_DAYS = 365
MOST_STRIPS, MOST_INDICATORS = 60, 6
# Past this many values, working through every indicator would keep the page waiting.
MOST_CELLS_COMPARED = 400_000


def with_defaults(address: Address) -> Address:
    """A nation has no areas to compare, so its regions are shown."""
    if "region" in address.source.levels and address.query.get("level", "nation").lower() == "nation":
        return address.but({"level": "region"})
    return address


def answer(address: Address) -> Parts:
    run, table = address.run_of_all, _table(address)
    series, names = run.series, words.reading_names(run)
    counts = table.loc[~table["is_total"], "reading"].value_counts()
    title, day = words.capitalised(series.indicator.title), words.long_date(series.dates[-1])
    headline = f"{title}: {words.share_growing(table, run)}, as of {day}"
    tally = " ".join(f"{name}: {counts[word]:,}." for word, name in names.items() if word in counts)
    return [html.H1(headline), html.P(tally), *blocks.cautions(address, [run])]


def results(address: Address) -> Parts:
    run, table = address.run_of_all, _table(address)
    starts, populations = overview.wave_starts(run), address.source.populations(address.selection)
    rows = address.rows if "period" in address.query else slice(-run.series.calendar.rows(STRIP_DAYS), None)
    strips = strips_figure(run, dict(islice(starts.items(), MOST_STRIPS)), rows)
    files = [
        blocks.carried("Download the briefing", "export/report.html", "button primary"),
        blocks.exports("Export the table", "status"),
    ]
    return [
        *atlas.large_map(address, run, table),
        _grid(address, table),
        blocks.hint(f"Choose an area to open it in Monitor. {populations.caveat}"),
        html.Div(files, className="actions"),
        blocks.commands(address.batch_of_all, "report", "status"),
        html.H2("Where the latest wave began"),
        blocks.legend([Phase.GROWING.word, Phase.TOO_FEW_CASES.word], words.phase_names(run)),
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
    offered, rows = address.source.indicators(address.selection), []
    for name in list(dict.fromkeys([address.series.indicator.name, *offered]))[:MOST_INDICATORS]:
        other = address.for_indicator(name if offered else None).but(
            {"kind": None, "method": address.method, "area": address.area}
        )
        try:
            rows.append(
                words.with_too_early(status_table(other.run)).assign(
                    href=other.link(""), label=other.series.indicator.label
                )
            )
        except InputError:
            continue  # That indicator has no usable data for this area or date.
    table, names = pd.concat(rows), words.phase_names(address.run)
    cells = (
        [
            blocks.link(row.label, row.href),
            blocks.marked(row.phase, names),
            words.short_date(row.since),
            atlas.growth(row),
        ]
        for row in table.itertuples()
    )
    return [
        html.P([html.Strong(f"{address.area}: "), words.agreement(table, names)]),
        blocks.table(
            "Indicators",
            ("Indicator", "Phase", "Since", f"Growth a {address.series.calendar.period} (95% interval)"),
            cells,
            [3],
        ),
    ]


def _table(address: Address) -> pd.DataFrame:
    table = overview.areas_table(address.run_of_all, address.source.populations(address.selection))
    return overview.sorted_by(table, _sort(address))


def _sort(address: Address) -> str:
    return address.option("sort", (*overview.SORTS, *(f"-{key}" for key in overview.SORTS)))


def _grid(address: Address, table: pd.DataFrame) -> Any:
    run = address.run_of_all
    series, names, phases = run.series, words.reading_names(run), words.phase_names(run)
    links, sparks = atlas.monitor_links(address, run), atlas.sparks(run)
    rows = [
        {
            "area": row.area,
            "href": links[row.area],
            "spark_style": sparks[row.area],
            **atlas.reading_cells("reading", row, names),
            **grids.cells("count", atlas.newest_count(row), atlas.latest(row, run)),
            **grids.cells("change", row.change_pct, atlas.change(row)),
            **grids.cells("rate", row.per_100k, words.amount(round(row.per_100k, 1))),
            **grids.cells("growth", atlas.growth_of(row), atlas.growth(row)),
            **grids.cells(
                "activity",
                LEVELS.index(row.activity) if row.activity else None,
                row.activity.replace("-", " ").capitalize() or "–",
            ),
            **grids.cells("since", str(row.since), f"{phases[row.phase]}, {words.short_date(row.since)}"),
        }
        for row in table.itertuples()
    ]
    has_old_values = (table["last_report"] < table["date"]).any()
    columns = [
        grids.areas(series.areas),
        grids.number("Latest", "count", 150 if has_old_values else 72),
        grids.column("Trend (chance of growth)" if run.method.gives_trend else "Phase", "reading", 195),
        grids.number("Change in a week", "change", 85),
        *([grids.number("Per 100,000", "rate", 78)] if table["per_100k"].notna().any() else []),
        grids.column("Last 16 weeks", "spark", 90, cellClass="spark", sortable=False),
        grids.number(f"Growth a {series.calendar.period} (95% interval)", "growth", 160),
        *([grids.column("Activity", "activity", 82)] if (table["activity"] != "").any() else []),
        grids.column("Phase, and since when", "since", 200),
    ]
    return grids.grid("Areas", columns, rows)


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
    atlas.connect(app)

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
