"""What phase is this series in, since when, and how do the settings change that?"""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd
from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.components.fields import AGE, fields
from dashboard.components.record import record_of_phases
from dashboard.view import Inline, Parts, View
from dashboard.visit import visit
from phasewatch.analysis.run import Run, run_method
from phasewatch.core.errors import InputError
from phasewatch.core.phases import phase_words
from phasewatch.output import paper_dates, sentences, words
from phasewatch.output.figures import theme
from phasewatch.output.figures.monitor import monitor_figure
from phasewatch.output.figures.seasons import seasons_figure
from phasewatch.output.figures.theme import Figure
from phasewatch.output.figures.trend import trend_figure
from phasewatch.output.tables import phases_table, status_table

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
)


def with_defaults(address: Address) -> Address:
    """Italy opens on the paper's own period, and a method with a model on the last year."""
    if (
        not address.query
        and address.whole_series.is_paper_series
        and address.whole_series.known_on >= paper_dates.LAST_DAY
    ):
        return Address(PAPER_QUERY)
    if "period" not in address.query and address.run.estimate.fit:
        return address.but({"period": "365d"})
    return address


def body() -> Parts:
    settings = [
        *fields(*MAIN_SETTINGS),
        blocks.exports("Export the phases", "phases"),
        blocks.exports("Export every date", "daily"),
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
        className="chart main-chart",
        **blocks.aria("The series over time; the tables list its phases", "figure"),
    )
    return [
        html.Div(
            [
                html.Div(settings, className="settings"),
                html.Div([html.Div(id="monitor-key"), chart], className="shown"),
            ],
            className="workspace",
        )
    ]


def figure(address: Address, detectors: bool = False) -> Figure:
    """The model's trend if there is one and `detectors` are not asked for, and else the paper's panels."""
    run, log = address.run, address.option("scale", ("linear", "log")) == "log"
    drawn = (trend_figure if run.estimate.fit and not detectors else monitor_figure)(
        run, log=log, rows=address.rows
    )
    # Plotly keeps the reader's zoom for as long as this stays the same.
    drawn["layout"]["uirevision"] = str([run.series.origin.title, address.area, address.query.get("period")])
    return drawn


def answer(address: Address) -> Parts:
    run = _as_shown(address)
    (status,) = words.with_too_early(status_table(run)).itertuples()
    said = sentences.answer(run, status, address.today)
    parts = [html.H1(blocks.said(said))]
    if paper_dates.comparable(address.run):
        links: Inline = [
            blocks.link("See the whole history", address.link("", as_of=None, period="all")),
            ", or ",
            blocks.link("what is happening now", "now"),
            ".",
        ]
        return [
            *parts,
            html.P(["This is the period of Marano and Sayed's paper. ", *links]),
            _beside_the_paper(address.run),
        ]
    return [*parts, html.P(" ".join(said.details)), *blocks.cautions(address, [address.run])]


def results(address: Address) -> Parts:
    run, name = address.run, _file_name(address)
    (status,) = status_table(_as_shown(address)).itertuples()
    parts = [blocks.commands(address.batch, "phases", "daily")]
    if pd.notna(status.growth_pct):
        parts += [html.H2("How fast"), html.P(_how_fast(run, status), className="measure")]
    if seasons := seasons_figure(run.series, 0):
        parts += [
            html.H2("How high, against past seasons"),
            blocks.chart(seasons, "This season over earlier ones", "medium-chart", *name, "seasons"),
        ]
    explanation = html.P(run.method.explanation(run.series, run.settings, run.rule), className="measure")
    panels = (
        [blocks.chart(figure(address, True), "BLLR and LMS", "main-chart", *name, "detectors")]
        if run.estimate.fit
        else []
    )
    return [*parts, *record_of_phases(address, [explanation, *panels])]


def connect(app: Dash) -> None:
    @app.callback(
        Output("monitor-chart", "figure"),
        Output("monitor-chart", "config"),
        Input("address", "search"),
        Input("recovered", "data"),
        State("monitor-chart", "config"),
    )
    def draw(search: str, _: object, config: dict[str, Any]) -> Any:
        """Straight from the address, so that a slider does not wait for the words and the tables."""
        if (seen := visit(search, VIEW)).problem:
            return theme.message_figure("There is nothing to draw."), no_update
        # A new configuration resets the zoom, so the file's name has no date to change in a replay.
        wanted = blocks.chart_config(seen.address.series.indicator.title, seen.address.area)
        return figure(seen.address), no_update if wanted == config else wanted

    @app.callback(Output("monitor-key", "children"), Output("more-settings", "open"), Input("state", "data"))
    def describe(state: dict[str, Any] | None) -> Any:
        if not state or (seen := visit(state["search"], VIEW)).problem:
            return [], no_update
        run, rows = seen.address.run, seen.address.rows
        phases = set(phase_words(run.tracks["bllr"].calls[rows][~run.too_early("bllr")[rows]]))
        in_use = set(RARE_SETTINGS) & {*seen.address.query, *seen.errors}
        return blocks.legend(phases, words.phase_names(run), "wash"), bool(in_use) or no_update


def _as_shown(address: Address) -> Run:
    """The run up to the last day on the chart, which is the day that the headline describes."""
    last = address.series.dates[address.rows][-1]
    if last < address.series.dates[-1]:
        with suppress(InputError):
            return run_method(
                replace(address.series, releases=None).until(last.date()), address.settings, (address.area,)
            )
    return address.run


def _file_name(address: Address) -> tuple[object, ...]:
    return address.series.indicator.title, address.area, address.series.known_on


def _how_fast(run: Run, status: Any) -> str:
    sentences = [words.growth_sentence(pd.Series(status._asdict()))]
    if generation := run.generation_time:
        sentences.append(
            f"The reproduction number is {status.rt:.2f} ({status.rt_low:.2f} to "
            f"{status.rt_high:.2f}), for a "
            f"generation time of {generation.mean:g} ± {generation.sd:g} days ({generation.credit})."
        )
    if status.borrowed >= 0.005:
        sentences.append(f"Other areas lent {status.borrowed:.0%} of the last month's evidence.")
    return " ".join(sentences)


def _beside_the_paper(run: Run) -> Component:
    def entry(one: paper_dates.Comparison) -> Component:
        theirs = html.Span(f" {'✓' if one.ours == one.theirs else '≠'} paper: {words.short_date(one.theirs)}")
        return html.Div(
            [
                html.Dt(f"{one.detector.upper()}, {one.event}"),
                html.Dd([html.Strong(words.short_date(one.ours) or "none"), theirs]),
            ]
        )

    return html.Dl(
        [entry(one) for one in paper_dates.beside_ours(phases_table(run))], className="beside-paper"
    )


VIEW = View(
    name="monitor",
    title="Monitor",
    toolbar=("feed", "level", "area", "indicator", AGE, "method", "period", "as_of"),
    body=body,
    answer=answer,
    results=results,
    with_defaults=with_defaults,
    checks={"scale": lambda address: address.option("scale", ("linear", "log"))},
)
