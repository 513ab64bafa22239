"""Headlines, notices, charts, tables and exports, as every view shows them."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components.static import Static
from dashboard.view import Inline, Parts
from phasewatch.analysis.batch import BatchOf
from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.checks import folded
from phasewatch.core.errors import problem_in
from phasewatch.output.figures.theme import CONFIG, STYLES, Figure
from phasewatch.output.tables import export
from phasewatch.output.wording import notices
from phasewatch.output.wording.names import as_label
from phasewatch.output.wording.sentences.headline import Headline


def aria(label: str, role: str) -> dict[str, Any]:
    return {"aria-label": label, "role": role}


def hint(*children: Any) -> Component:
    return html.P(list(children), className="hint")


def link(text: str, href: str, class_name: str = "") -> Component:
    return dcc.Link(text, href=href, className=class_name)


def coloured(text: str, verdict: Verdict) -> Component:
    return html.Span(text, style={"color": STYLES[verdict].ink})


def said(headline: Headline) -> Inline:
    verdict = coloured(headline.verdict, headline.reading) if headline.reading else headline.verdict
    return [headline.opening, verdict, headline.ending]


def marked(verdict: Verdict, label: str = "") -> Component:
    """A phase or trend in its colour, backed by a shape."""
    style = STYLES[verdict]
    return html.Span(
        f"{style.glyph} {label or as_label(verdict)}", className="phase", style={"color": style.ink}
    )


def legend(verdicts: Iterable[Verdict], shade: str = "fill", label: str = "") -> Component:
    def entry(verdict: Verdict) -> Component:
        style = STYLES[verdict]
        colours = {"background": getattr(style, shade), "borderColor": style.fill}
        return html.Li([html.Span(className="swatch", style=colours), marked(verdict, label)])

    present = set(verdicts)
    return Static(html.Ul([entry(verdict) for verdict in Verdict if verdict in present], className="legend"))


def cautions(address: Address, runs: Sequence[Run], names_areas: bool = True) -> Parts:
    """What a reader must know of the data and the run: the grave things marked, and the rest quietly."""
    quiet = notices.gathered(
        runs, lambda run: notices.of_run(run, None if names_areas else ""), "worded_label"
    )
    hints = [hint(" ".join(about + message for message, about in quiet))] if quiet else []
    return [*cautions_of_data(address, runs), *hints]


def cautions_of_data(address: Address, runs: Sequence[Chosen]) -> Parts:
    parts: Parts = []
    replays = {notices.replay(run.whole) for run in runs}
    of_data = notices.gathered(runs, lambda run: notices.of_data(run.whole, address.today), "worded_label")
    for message, about in of_data:
        latest: Inline = [
            " ",
            link(
                "Go to the latest data", "?" + address.link("", as_of=None, period="365d").partition("?")[2]
            ),
        ]
        parts.append(html.P([about, message, *latest * (message in replays)], className="caution"))
    for message in dict.fromkeys(problem_in(one) for run in runs for one in run.whole.origin.warnings):
        parts.append(html.P(message, className="caution"))
    guesses = (one for run in runs for one in run.whole.origin.guesses if one.close)
    if doubts := dict.fromkeys(
        one.reason for one in guesses if one.key not in address.query.get("confirmed", "")
    ):
        parts.append(
            html.P(
                [" ".join(doubts), " ", link("Check how the file was read", address.link("data"))],
                className="caution",
            )
        )
    return parts


def chart_config(*words: object) -> Any:
    name = re.sub(r"\W+", "-", folded(" ".join(map(str, ("phasewatch", *words)))))[:100].strip("-")
    return {**CONFIG, "toImageButtonOptions": {"filename": name, "width": 1100, "scale": 2}}


def chart(figure: Figure, description: str, class_name: str, *file_name: object, **more: Any) -> Component:
    """Without a `file_name`, it is too small to export and has no tool bar."""
    config: Any = chart_config(*file_name) if file_name else {**CONFIG, "displayModeBar": False}
    graph = dcc.Graph(figure=figure, config=config, responsive=True, style={"height": "100%"}, **more)
    height = {"height": figure["layout"]["height"]} if "height" in figure["layout"] else None
    return html.Div(graph, className=f"chart {class_name}", style=height, **aria(description, "figure"))


def table(
    label: str, heads: Sequence[Any], rows: Iterable[Sequence[Any]], numbers: Sequence[int] = ()
) -> Component:
    def cells(make: Any, row: Sequence[Any], **more: Any) -> Component:
        return html.Tr(
            [
                make(cell, className="number" if place in numbers else "", **more)
                for place, cell in enumerate(row)
            ]
        )

    content = html.Table(
        [html.Thead(cells(html.Th, heads, scope="col")), html.Tbody([cells(html.Td, row) for row in rows])]
    )
    return Static(html.Div(content, className="scroll", tabIndex=0, **aria(label, "region")))


def carried(text: str, path: str, class_name: str = "button") -> Component:
    """A link to a file, which the browser keeps in step with the address."""
    return html.A(text, id={"carries": path}, href=path, download="", className=class_name)


def exports(title: str, name: str, formats: Sequence[str] = ("csv", "xlsx", "json")) -> Component:
    links = [carried(one.upper(), f"export/{name}.{one}") for one in formats]
    return html.Div(
        [html.Span(title, className="field-title"), *links], className="exports", **aria(title, "group")
    )


def commands(batch: BatchOf[Chosen], *names: str) -> Component:
    return command_lines([export.about_batch(name, batch)["command"] for name in names])


def command_lines(commands: Sequence[str]) -> Component:
    lines = [html.P(html.Code(command)) for command in commands]
    summary = html.Summary("The commands that repeat these exports")
    return Static(html.Details([summary, *lines], className="commands"))
