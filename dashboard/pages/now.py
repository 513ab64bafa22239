"""What are COVID-19, influenza and RSV doing this week?"""

from datetime import timedelta
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.address import Address, library
from dashboard.components import atlas, blocks, grids
from dashboard.view import Inline, Parts, View
from phasewatch.analysis.batch import Batch, run_batch
from phasewatch.analysis.run import Run
from phasewatch.core.errors import problem_in
from phasewatch.core.selection import Selection
from phasewatch.core.series import WEEK
from phasewatch.output import overview, sentences, words
from phasewatch.output.figures import captions
from phasewatch.output.figures.trend import small_figure
from phasewatch.output.tables import changed_since
from phasewatch.sources.context import Populations
from phasewatch.sources.tables.spec import ONE_AREA
from phasewatch.watch.calls import recorded_changes
from phasewatch.watch.words import CAUSES

FIRST_FEED = "cdc"
CHART_DAYS = 182
MOST_CARDS, MOST_NAMED = 6, 12


def with_defaults(address: Address) -> Address:
    """Italy's feed has ended, so a visitor who comes from it is shown a live one."""
    if address.source.levels:
        return Address({"feed": library().or_simulated(FIRST_FEED).name})
    pathogens = address.source.pathogens(address.selection)
    if pathogens and address.query.get("indicator") not in pathogens:
        # The controls follow one indicator's areas and dates: the one that reaches furthest.
        newest = max(batch(address.but({"as_of": None})).runs, key=lambda run: run.whole.known_on)
        return address.for_indicator(newest.series.indicator.name)
    return address


def batch(address: Address) -> Batch:
    names = address.source.pathogens(address.selection)[:MOST_CARDS]
    return (
        run_batch(address.source, address.selection, address.settings, [], names)
        if names
        else address.batch_of_all
    )


def answer(address: Address) -> Parts:
    found = batch(address)
    verdicts: Inline = []
    for run, _, said in _leads(address, found):
        indicator = run.series.indicator
        verdicts += ["; " * bool(verdicts), f"{indicator.pathogen or indicator.title} ", blocks.said(said)[1]]
    last = max(run.series.dates[-1] for run in found.runs)
    opening = "Up to" if address.area == ONE_AREA else f"{address.area}, up to"
    return [
        html.H1([f"{opening} {words.long_date(last)}: ", *verdicts]),
        *(html.P(problem_in(failure), className="caution") for failure in found.failures),
        *blocks.cautions(address, found.runs),
    ]


def results(address: Address) -> Parts:
    found = batch(address)
    leads = _leads(address, found)
    tables = [table for _, table, _ in leads]
    first, shown_map = found.runs[0], overview.map_of(found.runs[0])
    readings = pd.concat(table["reading"] for table in tables)
    files = [
        blocks.carried("Download the briefing", "export/now.html", "button primary"),
        blocks.exports("Export the table", "now"),
    ]
    return [
        html.Div([_card(address, *lead) for lead in leads], className="cards"),
        *([blocks.legend(readings, words.reading_names(first))] if shown_map else []),
        blocks.hint(
            f"{captions.source(first.series)}. The charts are orange in a growing phase; ○ allows for "
            "late reports. ",
            f"{shown_map.credit}." if shown_map else "",
        ),
        html.H2("What changed"),
        html.Ul(
            list(map(_changes, found.runs, found.selections, tables)),
            className="changes",
        ),
        html.H2("Every area"),
        _grid(address, found.runs, tables),
        html.Div(files, className="actions"),
        blocks.commands(found, "report", "status"),
    ]


def _leads(address: Address, found: Batch) -> list[tuple[Run, pd.DataFrame, sentences.Answer]]:
    """Each run with its table, and the answer for the chosen area, or for its own lead if it lacks that."""
    leads = []
    for run in found.runs:
        table = overview.areas_table(run, Populations())
        area = address.area if address.area in run.series.areas else overview.lead_area(run.series)
        leads.append(
            (
                run,
                table,
                sentences.answer(run, next(table[table["area"] == area].itertuples()), address.today),
            )
        )
    return leads


def _card(address: Address, run: Run, table: pd.DataFrame, said: sentences.Answer) -> Component:
    series = run.series
    area = address.area if address.area in series.areas else overview.lead_area(series)
    (row,) = table[table["area"] == area].itertuples()
    chart = small_figure(run, series.areas.index(area), slice(-series.periods(CHART_DAYS), None))
    activity = (
        [html.Span(f"Activity: {row.activity.replace('-', ' ')}", className=f"level {row.activity}")]
        if row.activity
        else []
    )
    share = words.share_growing(table, run)
    parts = [
        html.H2(
            blocks.link(
                series.indicator.pathogen or series.indicator.title, atlas.monitor_links(address, run)[area]
            )
        ),
        html.P([html.Strong(words.amount(row.count, series.indicator)), *activity], className="figure"),
        html.P([html.Strong([*blocks.said(said), ". "]), " ".join(said.details[:3])]),
        blocks.chart(chart, f"{series.indicator.title} over six months", "small-chart"),
        html.Div(
            [html.P(f"{words.capitalised(share)}."), *atlas.map_block(address, run, table, small=True)]
            if len(table) > 1
            else []
        ),
    ]
    return html.Section(parts, className="card")


def _changes(run: Run, selection: Selection, table: pd.DataFrame) -> Component:
    """As `watch` recorded them, which takes in the changes that revisions made; else from today's phases."""
    names, week_began = words.phase_names(run), run.series.dates[-1].date() - timedelta(WEEK - 1)
    if (changes := recorded_changes(run, selection, week_began)) is None:
        changes = changed_since(table, week_began).assign(cause="")
    parts: list[Any] = [html.Strong(f"{run.series.indicator.title}: ")]
    for (phase, cause), rows in changes.groupby(["phase", "cause"]):
        areas = rows["area"].tolist()
        more = f" and {len(areas) - MOST_NAMED} more" * (len(areas) > MOST_NAMED)
        why = f", because of {CAUSES[cause]}" if cause else ""
        parts += [blocks.marked(phase, names), f" is new in {', '.join(areas[:MOST_NAMED])}{more}{why}. "]
    return html.Li(parts if parts[1:] else [*parts, "no area changed its phase in the last week."])


def _grid(address: Address, runs: list[Run], tables: list[pd.DataFrame]) -> Component:
    rows: dict[str, dict[str, Any]] = {}
    columns = [grids.searchable("Area", "area", cellRenderer="Link")]
    for place, (run, table) in enumerate(zip(runs, tables, strict=True)):
        indicator, names = run.series.indicator, words.reading_names(run)
        columns.append(grids.column(indicator.pathogen or indicator.title, f"trend{place}", 200))
        columns.append(grids.column("Latest, and activity", f"count{place}", 140))
        for row in table.itertuples():
            cells = rows.setdefault(
                row.area,
                {"area": row.area, "href": address.link("now", area=row.area), "last": not row.is_total},
            )
            level = f", {row.activity.replace('-', ' ')}" * bool(row.activity)
            cells |= atlas.reading_cells(f"trend{place}", row, names, with_chance=True)
            cells |= {
                f"count{place}": None if pd.isna(row.count) else row.count,
                f"count{place}_text": words.amount(row.count, indicator) + level,
            }
    return grids.grid(
        "Areas by pathogen", columns, sorted(rows.values(), key=lambda cells: (cells["last"], cells["area"]))
    )


VIEW = View(
    name="now",
    title="Now",
    toolbar=("feed", "area", "as_of"),
    answer=answer,
    results=results,
    with_defaults=with_defaults,
)
