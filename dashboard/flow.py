"""The one flow of state: controls edit the address, and the address gives the controls and the results.

control -> ``address`` -> ``settled`` -> the answer with the controls' ``state``, and the results

The steps in the browser are in ``assets/flow.js``. ``shown`` and ``finished`` hold the query that the
controls and the results have caught up with.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.components.field_values import shown
from dashboard.components.fields import fields
from dashboard.components.questions import problem_block
from dashboard.pages import VIEWS
from dashboard.state import reading
from dashboard.view import Parts, View
from dashboard.visit import Visit, visit
from phasewatch.core.errors import InputError
from phasewatch.output.figures.theme import message_figure

WAITING = "Working out the results…"


def frame(view: View) -> Component:
    """All of a view that does not depend on the address, so that no error can take a control away."""
    current: dict[str, Any] = {"aria-current": "page"}
    tabs = [
        html.Span(
            dcc.Link(one.title, href=one.path or "./", id={"carries": one.path or "./"}),
            **(current if one is view else {}),
        )
        for one in VIEWS.values()
    ]
    masthead = html.Div(
        [dcc.Link("phasewatch", href="./", className="brand"), html.Nav(tabs)], className="masthead"
    )
    live: dict[str, Any] = {"aria-live": "polite"}
    main = [
        html.Div(fields(*view.toolbar), className="toolbar"),
        html.P(
            "The server cannot be reached, so no results are shown. They will return with it.",
            id="offline",
            className="problem",
            role="alert",
        ),
        html.Div(html.H1("Loading…", className="loading"), id="answer", **live),
        *view.body(),
        # A chart says so, because Plotly then loads while the server works rather than after it.
        html.Div(blocks.chart(message_figure(WAITING), WAITING, "small-chart"), id="results"),
        *view.footer(),
    ]
    stores = [
        dcc.Store("view", data=view.name),
        dcc.Store("state"),
        dcc.Store("shown"),
        dcc.Store("finished"),
        dcc.Store("title", data=f"{view.title} · phasewatch"),
        dcc.Store("go-to"),
    ]
    return html.Div([html.Header(masthead), html.Main(main), *stores], className=view.name, key=view.name)


def connect(app: Dash) -> None:
    def in_browser(function: str, *dependencies: Any, **more: Any) -> None:
        app.clientside_callback(ClientsideFunction("flow", function), *dependencies, **more)

    later: dict[str, Any] = {"prevent_initial_call": True}
    links = {"carries": ALL}
    app.callback(Output("page", "children"), Input("address", "pathname"))(partial(_page, app))
    in_browser("pick", Input({"param": ALL, "form": "list"}, "value"), **later)
    in_browser("follow", Input({"choice": ALL}, "value"), **later)
    in_browser("follow", Input({"atlas": ALL}, "clickData"), **later)
    in_browser("follow", Input("go-to", "data"), **later)
    in_browser("settle", Input("address", "search"), Input("retry", "n_intervals"))
    in_browser(
        "show", Input("state", "data"), Input("title", "data"), Input({"param": ALL, "form": "box"}, "value")
    )
    in_browser(
        "carry", Output(links, "href"), Input("address", "search"), Input("shown", "data"), Input(links, "id")
    )

    app.callback(
        Output("answer", "children"),
        Output("state", "data"),
        Input("settled", "data"),
        Input("view", "data"),
        State({"field": ALL}, "id"),
    )(_answer_and_state)
    app.callback(
        Output("results", "children"),
        Output("finished", "data"),
        Input("settled", "data"),
        Input("view", "data"),
    )(_results)


def _page(app: Dash, pathname: str | None) -> Any:
    """Only a new path makes a new frame. Dash Pages would also make one for each new query."""
    if pathname is None:
        return no_update
    path = app.strip_relative_path(pathname)
    if view := next((one for one in VIEWS.values() if one.path == path), None):
        return frame(view)
    return html.Main(
        [html.H1("There is no such page"), html.P(html.A("Go to Monitor", href=app.get_relative_path("/")))]
    )


def _answer_and_state(settled: dict[str, str] | None, view_name: str, field_ids: list[dict[str, str]]) -> Any:
    if settled is None:
        return no_update
    view = VIEWS[view_name]
    seen = visit(settled["search"], view)
    answer = _attempt(seen, view.answer)
    controls = {one["field"]: shown(one["field"], seen.address, view.name) for one in field_ids}
    unplaced = [
        html.P(message, className="caution")
        for name, message in seen.errors.items()
        if name not in controls or controls[name].hidden
    ]
    return (
        [*_banners(seen.address), *(answer if answer is not None else problem_block(seen, view)), *unplaced],
        reading(settled["search"], view.name, seen, controls),
    )


def _results(settled: dict[str, str] | None, view_name: str) -> Any:
    if settled is None:
        return no_update
    view = VIEWS[view_name]
    seen = visit(settled["search"], view)
    return _attempt(seen, view.results) or view.despite_problem(seen.address), settled["search"]


def _attempt(seen: Visit, make: Callable[[Address], Parts]) -> Parts | None:
    try:
        return None if seen.problem else make(seen.address)
    except InputError as error:
        seen.problem = error
        return None


def _banners(address: Address) -> Parts:
    try:
        instead, asked = address.opened.instead, address.query.get("area")
        county = asked and address.series.county_meant(asked)
        if county and county.name not in address.area:
            return [blocks.hint(f"{county.name}, {county.state} is in the local area {address.area}.")]
    except InputError:
        return []
    return [html.P(f"{instead} Simulated data are shown instead.", className="caution")] if instead else []
