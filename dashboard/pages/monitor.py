"""What phase is this series in, since when, and how do the settings change that?"""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.components.fields import AGE, fields
from dashboard.components.lede import ends_early, lede
from dashboard.components.record import record_of_phases, second_opinions
from dashboard.components.static import Static
from dashboard.view import Parts, View
from dashboard.visit import visit
from phasewatch.analysis.assessment.assess import assess
from phasewatch.output.figures import theme
from phasewatch.output.figures.monitor import monitor_figure
from phasewatch.output.figures.seasons import seasons_figure
from phasewatch.output.figures.theme import Figure
from phasewatch.output.figures.trend import trend_figure
from phasewatch.output.tables import paper_dates
from phasewatch.output.wording import sentences
from phasewatch.output.wording.sentences.pace import how_fast

PAPER_QUERY = {"as_of": paper_dates.LAST_DAY, "period": paper_dates.PERIOD}
MAIN_SETTINGS = ("sigma", "barrier", "mu", "sensitivity")
RARE_SETTINGS = (
    "scale",
    "false_alarms_per_year",
    "pooling",
    "smoothing",
    "lower",
    "upper",
    "threshold",
    "false_alarm",
    "generation_time",
    "activity_thresholds",
    "any_case",
)


def with_defaults(address: Address) -> Address:
    """Italy opens on the paper's own period, and a method with a model on the last year.

    Twelve months are too few to show a pattern, so monthly data open whole.
    """
    if (
        not address.query
        and address.whole_series.is_paper_series
        and address.whole_series.known_on >= paper_dates.LAST_DAY
    ):
        return Address(PAPER_QUERY)
    if (
        "period" not in address.query
        and address.run.method.gives_trend
        and not address.series.calendar.is_monthly
    ):
        return address.but({"period": "365d"})
    return address


def body() -> Parts:
    settings = [
        *fields(*MAIN_SETTINGS),
        blocks.exports("Export the phases", "phases"),
        blocks.exports("Export every date", "daily"),
        blocks.hint("Exports ignore “Period” and end at “As of”."),
        html.Details([html.Summary("More settings"), *fields(*RARE_SETTINGS)], id="more-settings"),
    ]
    waiting = theme.message_figure("Drawing the chart…")
    graph = dcc.Graph(
        "monitor-chart",
        figure=waiting,
        config=blocks.chart_config(),
        responsive=True,
        style={"height": "100%"},
    )
    chart = html.Div(
        graph,
        id="monitor-figure",
        className="chart main-chart",
        **blocks.aria("The series over time; the tables list its phases", "figure"),
    )
    return [
        html.Div(
            [
                html.Div(settings, className="settings"),
                html.Div(chart, className="shown"),
            ],
            className="workspace",
        ),
        dcc.Store("drawn"),
    ]


def figure(address: Address, detectors: bool = False) -> Figure:
    """The model's trend if there is one and `detectors` are not asked for, and else the paper's panels."""
    run, log = address.run, address.option("scale", ("linear", "log")) == "log"
    drawn = (trend_figure if run.method.gives_trend and not detectors else monitor_figure)(
        run, log=log, rows=address.rows
    )
    # Plotly keeps the reader's zoom for as long as this stays the same.
    drawn["layout"]["uirevision"] = str([run.series.origin.title, address.area, address.query.get("period")])
    first, last = run.series.ends[address.rows][[0, -1]].strftime("%Y-%m-%d")
    drawn["layout"]["meta"] = {"first": first, "last": last}
    return drawn


def chart_properties(search: str) -> dict[str, Any]:
    """For the main chart, which ``assets/monitor.js`` keeps in step with the controls."""
    if (seen := visit(search, VIEW)).problem:
        return {"figure": theme.message_figure("There is nothing to draw."), "config": blocks.chart_config()}
    # A new configuration resets the zoom, so the file's name has no date to change in a replay.
    config = blocks.chart_config(seen.address.series.indicator.title, seen.address.area)
    return {"figure": figure(seen.address), "config": config}


def results(address: Address) -> Parts:
    run, parts = address.run, [blocks.commands(address.batch, "phases", "daily")]
    if not ends_early(address):
        parts.append(_reasons(address))
    if seasons := seasons_figure(run, 0):
        name = (*_file_name(address), "seasons")
        parts += [
            html.H2("Against past seasons"),
            blocks.chart(seasons, "This season over earlier ones", "medium-chart", *name),
        ]
    return [*parts, *record_of_phases(address)]


def footer() -> Parts:
    parts = [html.Summary("How this was decided"), html.Div(id="decided-parts")]
    tells: dict[str, Any] = {"data-tells": "is-unfolded"}
    return [
        html.Details(parts, id="decided", className="decided shown", hidden=True, **tells),
        dcc.Store("is-unfolded"),
    ]


def how_decided(address: Address) -> Parts:
    run, name = address.run, (*_file_name(address), "detectors")
    parts: Parts = [html.P(run.method.explanation(run.series, run.settings, run.rule), className="measure")]
    if run.method.gives_trend:
        parts.append(blocks.chart(figure(address, detectors=True), "BLLR and LMS", "main-chart", *name))
    return [*parts, *second_opinions(address)]


def connect(app: Dash) -> None:
    # The output is never written. It makes Dash call this when the view opens, and only in this view.
    app.clientside_callback(
        ClientsideFunction("monitor", "draw"), Output("drawn", "data"), Input("settled", "data")
    )

    @app.callback(
        Output("more-settings", "open"),
        Output("decided", "hidden"),
        Input("settled", "data"),
    )
    def describe(settled: dict[str, str] | None) -> Any:
        if not settled or (seen := visit(settled["search"], VIEW)).problem:
            return no_update, True
        return bool(set(RARE_SETTINGS) & {*seen.address.query, *seen.errors}) or no_update, False

    @app.callback(
        Output("decided-parts", "children"),
        Input("is-unfolded", "data"),
        Input("settled", "data"),
        prevent_initial_call=True,
    )
    def unfold(is_open: bool | None, settled: dict[str, str]) -> Parts:
        """Only while it is open, because it replays every date and draws a second chart."""
        if not is_open or (seen := visit(settled["search"], VIEW)).problem:
            return []
        return how_decided(seen.address)


def _reasons(address: Address) -> Component:
    run = address.run
    (assessment,) = assess(run)
    texts = {
        "Why this call": sentences.why(run, assessment),
        "How fast": how_fast(assessment, run.generation_time),
        "How high": sentences.answer(run, assessment, address.today).level,
    }
    sections = [
        html.Div([html.H2(title), html.P(text, className="measure")]) for title, text in texts.items() if text
    ]
    return Static(html.Div(sections, className="reasons"))


def _file_name(address: Address) -> tuple[object, ...]:
    return address.series.indicator.title, address.area, address.series.known_on


VIEW = View(
    name="monitor",
    title="Monitor",
    toolbar=("feed", "level", "area", "indicator", AGE, "method", "period", "as_of"),
    body=body,
    footer=footer,
    answer=lede,
    results=results,
    with_defaults=with_defaults,
    checks={"scale": lambda address: address.option("scale", ("linear", "log"))},
)
