"""Where do the numbers come from, and how do I load my own?"""

from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import blocks, filters, grids, my_files
from dashboard.components.fields import fields
from dashboard.components.questions import choices, doubt, is_in_doubt, readings
from dashboard.components.table_controls import TABLE_FIELDS
from dashboard.view import Parts, View
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.errors import InputError, counted, problem_in
from phasewatch.core.measure import Measure
from phasewatch.output.tables.events import events_of
from phasewatch.output.wording.extent import areas_and_totals
from phasewatch.output.wording.names import capitalised
from phasewatch.output.wording.numbers import amount
from phasewatch.output.wording.periods import long_date
from phasewatch.sources.tables.source import RHYTHMS, TableSource, measure_in_words

PREVIEW_ROWS, PREVIEW_COLUMNS, LONGEST_CELL = 6, 14, 40
MOST_EVENTS = 2000


def body() -> Parts:
    return [
        my_files.drop_box(),
        html.Div(fields(*TABLE_FIELDS), className="toolbar plain wrapping"),
    ]


def answer(address: Address) -> Parts:
    series = address.whole_series
    span = f"{long_date(series.starts[0])} to {long_date(series.ends[-1])}"
    areas = "" if series.areas == (ONE_AREA,) else f"for {areas_and_totals(series)} "
    rhythm = RHYTHMS[series.calendar.period]
    parts: Parts = [html.H1(f"{series.origin.title}: {series.indicator.title}, {rhythm}, {areas}from {span}")]
    parts += [doubt(address, guess) for guess in series.origin.guesses if is_in_doubt(address, guess)]
    parts += [html.P(problem_in(warning), className="caution") for warning in series.origin.warnings]
    results_link = blocks.link("See the results", address.link(""), "button primary")
    project_link = [blocks.carried("Save this reading as a project file", "export/phasewatch.toml")]
    return [
        *parts,
        html.P([results_link, *project_link * ("upload" in address.query)], className="actions"),
    ]


def results(address: Address) -> Parts:
    series, origin = address.series, address.series.origin
    parts: Parts = []
    if origin.understood:
        understood: Parts = [html.P(" ".join(origin.understood))]
        switched = tuple(f"{column}=" for column in filters.offered(address))
        for guess in (guess for guess in origin.guesses if not is_in_doubt(address, guess)):
            others = [one for one in readings(guess) if not one.value.startswith(switched)]
            understood += [html.P(guess.reason), *choices(address, "data", others)]
        parts += [
            *filters.switches(address),
            html.H2("What was understood"),
            html.Div(
                [
                    html.Div([*understood, *filters.in_force(address)], id="understood"),
                    html.Div(preview(address)),
                ],
                className="pair",
            ),
        ]
    checked = (
        f"The server last confirmed this copy on {long_date(origin.checked)} at {origin.checked:%H:%M} UTC."
        if origin.checked
        else "It was not downloaded."
    )
    releases = (
        f"{len(series.releases.days):,}, the newest of {long_date(series.known_on)}"
        if series.releases
        else "Only the newest is known."
    )
    facts: dict[str, str | Component] = {
        "From": origin.title + (". These data are simulated." if origin.simulated else ""),
        "Licence": origin.licence or "Not stated",
        "Freshness": checked,
        "Releases": releases,
        "Indicator": f"{series.indicator.title}: {_what_values_are(series.measure)}",
        "SHA-256": html.Code(origin.sha256),
    }
    listed = html.Dl(
        [part for name, fact in facts.items() for part in (html.Dt(name), html.Dd(fact))], className="facts"
    )
    return [
        *parts,
        html.H2("Source"),
        listed,
        html.H2(
            "Repairs and the publisher's notes" + ("" if address.area == ONE_AREA else f": {address.area}")
        ),
        _events(address),
    ]


def _what_values_are(measure: Measure) -> str:
    if measure.is_running_total:
        return "taken from a running total"
    return measure_in_words(measure) + ("" if measure.is_count else ", not a count of new events")


def preview(address: Address) -> Parts:
    """The file's first rows, which can be shown even while a question about it is open."""
    try:
        if not isinstance(address.source, TableSource):
            return []
        table = address.table
    except InputError:
        return []
    shown = table.columns[:PREVIEW_COLUMNS]
    rows = zip(
        *([cell[:LONGEST_CELL] for cell in column.cells(slice(PREVIEW_ROWS))] for column in shown),
        strict=True,
    )
    size = f"The file has {counted(table.length, 'row')} and {counted(len(table.columns), 'column')}."
    return [
        blocks.table("The first rows of the file", [column.name[:LONGEST_CELL] for column in shown], rows),
        blocks.hint(size),
    ]


def _events(address: Address) -> Any:
    events = events_of(address.run, address.source.notes(address.batch.selections[0]))
    if not events:
        return html.P("Nothing needed repair: every value was used as published.", className="empty")
    rows = [
        {
            "date": str(row.ends_on),
            "count": amount(row.count, address.series.indicator),
            "note": " ".join(
                filter(
                    None,
                    (
                        row.note and f"{capitalised(row.note)}.",
                        row.text and f"Publisher: {row.text[:600]}",
                    ),
                )
            ),
        }
        for row in events[::-1][:MOST_EVENTS]
    ]
    note = grids.searchable(
        "What it means", "note", 180, flex=8, wrapText=True, autoHeight=True, sortable=False
    )
    return grids.grid(
        "Repairs and notes",
        [grids.column("Date", "date", 92), grids.number("Published", "count", 84, sortable=False), note],
        rows,
    )


def connect(app: Dash) -> None:
    my_files.connect(app)


VIEW = View(
    name="data",
    title="Data",
    toolbar=("feed", "level", "area", "indicator"),
    body=body,
    answer=answer,
    results=results,
    despite_problem=preview,
)
