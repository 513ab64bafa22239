"""The one flow of state: controls edit the address, and the address gives the controls and the results.

The steps that must not wait for the server are in ``assets/flow.js``.
"""

from collections.abc import Callable
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.components.field_values import Shown, shown
from dashboard.components.fields import FIELDS, fields, outdated_by
from dashboard.components.questions import problem_block
from dashboard.pages import VIEWS
from dashboard.view import Parts, View
from dashboard.visit import Visit, visit
from phasewatch.analysis.run import FEWEST_PERIODS
from phasewatch.core import checks
from phasewatch.core.errors import InputError
from phasewatch.output.figures.theme import message_figure

CONTROLS = {"param": ALL, "form": ALL}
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
        dcc.Store("finished"),
        dcc.Location("jump", refresh="callback-nav"),
    ]
    return html.Div([html.Header(masthead), html.Main(main), *stores], className=view.name)


def connect(app: Dash) -> None:
    def in_browser(function: str, *dependencies: Any, **more: Any) -> None:
        app.clientside_callback(ClientsideFunction("flow", function), *dependencies, **more)

    later: dict[str, Any] = {"prevent_initial_call": True}
    in_browser(
        "edit", Input(CONTROLS, "value"), Input({"step": ALL}, "n_clicks"), State("state", "data"), **later
    )
    in_browser("settle", Input("address", "search"), Input("retry", "n_intervals"))
    in_browser("show", Output(CONTROLS, "value"), Input("state", "data"), State(CONTROLS, "value"), **later)
    links = {"carries": ALL}
    in_browser(
        "carry", Output(links, "href"), Input("address", "search"), Input("state", "data"), Input(links, "id")
    )
    app.callback(
        Output("jump", "href"), Input({"map": ALL}, "clickData"), Input({"choice": ALL}, "value"), **later
    )(_jump)

    app.callback(
        Output("answer", "children"),
        Output("state", "data"),
        Output({"field": ALL}, "hidden"),
        Output({"error": ALL}, "children"),
        Output({"param": ALL, "form": "list"}, "data"),
        Output({"step": ALL}, "disabled"),
        Input("settled", "data"),
        Input("view", "data"),
    )(_answer_and_controls)
    app.callback(
        Output("results", "children"),
        Output("finished", "data"),
        Input("settled", "data"),
        Input("view", "data"),
    )(_results)


def _jump(*_: object) -> Any:
    """A mark on a map and an answer in a list both carry the address that they lead to."""
    chosen = next((one["value"] for one in ctx.triggered if one["value"]), None)
    return chosen["points"][0]["customdata"] if isinstance(chosen, dict) else chosen or no_update


def _answer_and_controls(settled: dict[str, str] | None, view_name: str) -> Any:
    if settled is None:
        return no_update
    view = VIEWS[view_name]
    seen, (_, _, boxes, errors, lists, steps) = visit(settled["search"], view), ctx.outputs_list
    answer = _attempt(seen, view.answer)
    names = [box["id"]["field"] for box in boxes]
    controls = {name: shown(name, seen.address, view.name) for name in names}
    replay = _replay(seen.address) if steps else {}
    state = {
        "search": settled["search"],
        "query": seen.address.query,
        "values": {name: _values(name, controls[name], Address(settled["search"]), seen) for name in names},
        "outdates": {name: outdated_by(name) for name in names},
        **replay,
    }
    unplaced = [
        html.P(message, className="caution")
        for name, message in seen.errors.items()
        if name not in names or controls[name].hidden
    ]
    day = controls["as_of"].value if replay else ""
    return (
        [*_banners(seen.address), *(answer if answer is not None else problem_block(seen, view)), *unplaced],
        state,
        [controls[name].hidden for name in names],
        [seen.errors.get(one["id"]["error"], "") for one in errors],
        [
            [{"label": text, "value": key} for key, text in controls[one["id"]["param"]].choices.items()]
            for one in lists
        ],
        [
            not replay or (day <= replay["first"] if one["id"]["step"] < 0 else day >= replay["last"])
            for one in steps
        ],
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


def _values(name: str, control: Shown, asked: Address, seen: Visit) -> dict[str, Any]:
    """By form. A box keeps what was typed into it while that is being refused."""
    values: dict[str, Any] = {
        "list": control.value,
        "box": asked.query[name] if name in seen.errors else control.value,
    }
    if scale := FIELDS[name].scale:
        try:
            number = seen.address.sigma if name == "sigma" else checks.number(name, control.value, 0, 1e9)
        except InputError:
            number = seen.address.settings.barrier if name == "barrier" else scale[0]
        values["slider"] = min(max(number, scale[0]), scale[1])
    return values


def _replay(address: Address) -> dict[str, Any]:
    """The dates between which the arrows step, and by how many days."""
    try:
        series = address.whole_series
    except InputError:
        return {}
    first = series.dates[min(FEWEST_PERIODS[series.period], len(series.dates)) - 1]
    return {"first": str(first.date()), "last": str(series.known_on), "days": series.step_days}


def _banners(address: Address) -> Parts:
    try:
        instead = address.opened.instead
    except InputError:
        return []
    return [html.P(f"{instead} Simulated data are shown instead.", className="caution")] if instead else []
