"""What does a setting cost in delay and in errors?"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.components.field_values import CHOICES
from dashboard.components.fields import fields
from dashboard.view import Parts, View
from dashboard.visit import visit
from phasewatch.core.cache import remembered
from phasewatch.curves.request import FORMULAS, CurveRequest
from phasewatch.curves.table import curves_table
from phasewatch.methods.paper.rule import paper_rule
from phasewatch.output.figures import theme
from phasewatch.output.figures.curves import curves_figure
from phasewatch.output.tables import export
from phasewatch.output.wording.costs import costs

MODEL_NAMES = CHOICES["model"]
MODELS = {
    "gaussian": "Its observations are normal, with variance 1 and a mean of 0 or 0.5.",
    "gamma": "Its observations are gamma, with scale 1 and a shape of 10 or 11.",
    "exponential": "Its observations are exponential, with a mean of 1 or 1.5.",
}
_solved = remembered(curves_table)


def request(address: Address) -> CurveRequest:
    """The request for the exact lines. The textbook models have no σ or ε."""
    model = address.option("model", tuple(MODEL_NAMES))
    if model != "growth":
        return CurveRequest(model=model, **address.given("runs", "seed"))
    return CurveRequest(model=model, sigma=address.sigma, **address.given("epsilon", "runs", "seed"))


def solvers(address: Address) -> list[CurveRequest]:
    wanted = request(address)
    return (
        [wanted]
        if wanted.model == "growth"
        else [wanted, replace(wanted, solver=address.option("formula", FORMULAS))]
    )


def lines(address: Address) -> pd.DataFrame:
    return pd.concat(map(_solved, solvers(address)))


def body() -> Parts:
    simulation = [
        html.H2("The Monte Carlo points", className="field-title"),
        html.Progress(id="simulation-progress", max="1", **blocks.aria("Simulation progress", "progressbar")),
        html.P(id="simulation-status", className="hint", role="status"),
        html.P(
            [
                html.Button("Run again", id="simulation-run", className="button"),
                html.Button("Cancel", id="simulation-cancel", className="button"),
                blocks.carried("Export as CSV", "export/simulation.csv"),
            ],
            className="actions",
        ),
    ]
    settings = [
        *fields("sigma", "barrier", "mu"),
        *simulation,
        blocks.exports("Export the lines", "curves", ["csv"]),
    ]
    waiting = theme.message_figure("Solving the curves…")
    graph = dcc.Graph(
        "curves-chart",
        figure=waiting,
        config=blocks.chart_config("operating curves"),
        responsive=True,
        style={"height": "100%"},
    )
    chart = html.Div(
        graph,
        className="chart main-chart shown",
        **blocks.aria("Error rate against delay; the export lists the points", "figure"),
    )
    return [
        html.Div([html.Div(settings, className="settings"), chart], className="workspace"),
        dcc.Store("curve-lines"),
        dcc.Store("simulation"),
    ]


def answer(address: Address) -> Parts:
    wanted = request(address)
    if wanted.model != "growth":
        delay, times = _gain_of_bllr(lines(address))
        return [
            html.H1(
                f"{MODEL_NAMES[wanted.model]} model: at a delay of {delay:,.0f} steps, LMS errs "
                f"{times:,.0f} times as often as BLLR"
            ),
            html.P(
                "This is one of the paper's three textbook models, and describes no outbreak. "
                f"{MODELS[wanted.model]}"
            ),
        ]
    _, sentences = costs(address.settings, wanted.sigma, wanted.epsilon)
    return [
        html.H1(f"BLLR: {sentences['bllr']}, if days were independent"),
        html.P(f"LMS: {sentences['lms']}."),
        html.P(
            "This is a model of the paper's method. Real days are not independent, so real series err "
            "far more often.",
            className="caution",
        ),
    ]


def results(address: Address) -> Parts:
    wanted = request(address)
    marks = "◆ marks your settings." if wanted.model == "growth" else "The broken line is a formula for BLLR."
    repeated = [*solvers(address), replace(wanted, solver="montecarlo")]
    return [
        blocks.hint(
            f"Solid lines are exact. {marks} ○ is simulated, with bars of two standard errors, and ▽ is "
            "only an upper bound."
        ),
        blocks.command_lines([export.command_line("curves", one) for one in repeated]),
    ]


def file_name(content: str, wanted: CurveRequest) -> str:
    """With each setting that the `content` depends on, since the file's own columns do not give them all."""
    settings: dict[str, float] = {}
    if wanted.model == "growth":
        settings |= {"sigma": wanted.sigma, "epsilon": wanted.epsilon}
    if content == "simulation":
        settings |= {"runs": wanted.runs, "seed": wanted.seed}
    named = (
        f"{name}-{value:g}" if isinstance(value, float) else f"{name}-{value}"
        for name, value in settings.items()
    )
    return "-".join([content, wanted.model, *named])


def figure(address: Address) -> theme.Figure:
    """The exact lines, with all that an exported image needs to explain itself."""
    wanted, marked, settings = request(address), None, []
    if wanted.model == "growth":
        marked = costs(address.settings, wanted.sigma, wanted.epsilon)[0]
        rule = paper_rule(address.settings, np.array([wanted.sigma]))
        settings.append(
            f"σ = {wanted.sigma:.3g}, ε = {wanted.epsilon:g}; ◆ is a = {rule.lower:g}, b = {rule.upper:g}, "
            f"μ = {rule.mu:g}"
        )
    drawn = curves_figure(lines(address), marked, "day" if wanted.model == "growth" else "step")
    # A zoom lasts until the model changes.
    drawn["layout"]["uirevision"] = wanted.model
    return theme.captioned(
        drawn,
        f"Operating curves, {MODEL_NAMES[wanted.model].lower()} model",
        *settings,
        f"{wanted.runs:,} runs, seed {wanted.seed}; bars are two standard errors",
        "Source: computed from Marano and Sayed's models",
    )


def connect(app: Dash) -> None:
    @app.callback(
        Output("curve-lines", "data"),
        Output("curves-chart", "config"),
        Input("settled", "data"),
        Input("curves-chart", "id"),
        State("curves-chart", "config"),
    )
    def solve(settled: dict[str, str] | None, _: object, present: dict[str, Any]) -> Any:
        if settled is None or (seen := visit(settled["search"], VIEW)).problem:
            return no_update
        address, wanted = seen.address, request(seen.address)
        # Simulated points stay on the chart for as long as the key stays the same.
        solved = {"figure": figure(address), "key": repr(wanted), "stream": address.link("simulate")}
        # Any new config makes the graph forget its zoom, so the image's name changes only with the model.
        config = blocks.chart_config("curves", wanted.model)
        return solved, no_update if config == present else config

    buttons = (Input(f"simulation-{name}", "n_clicks") for name in ("run", "cancel"))
    app.clientside_callback(
        ClientsideFunction("simulation", "follow"),
        Input("curve-lines", "data"),
        *buttons,
        State("simulation", "data"),
    )
    # In the browser, so that it can still say so when the server has stopped.
    app.clientside_callback(
        ClientsideFunction("simulation", "paint"),
        Output("curves-chart", "figure"),
        Output("simulation-progress", "value"),
        Output("simulation-status", "children"),
        Output({"carries": "export/simulation.csv"}, "hidden"),
        Input("curve-lines", "data"),
        Input("simulation", "data"),
    )


def _gain_of_bllr(table: pd.DataFrame) -> tuple[float, float]:
    """BLLR's longest delay, and how many times more often LMS errs at that delay."""
    exact = table[table["solver"] == "exact"].dropna(subset="error_rate").sort_values("delay")
    bllr, lms = (exact[exact["detector"] == name] for name in ("bllr", "lms"))
    if bllr.empty or lms.empty:
        return np.nan, np.nan
    delay, rate = bllr.iloc[-1][["delay", "error_rate"]]
    return delay, float(np.exp(np.interp(delay, lms["delay"], np.log(lms["error_rate"])))) / rate


def _alone(name: str) -> Any:
    return lambda address: request(Address(address.given(name)))


VIEW = View(
    name="curves",
    title="Curves",
    toolbar=("model", "formula", "epsilon", "runs", "seed"),
    body=body,
    answer=answer,
    results=results,
    checks={
        **{name: _alone(name) for name in ("model", "epsilon", "runs", "seed")},
        "formula": lambda address: address.option("formula", FORMULAS),
        "sigma": request,
    },
    uses_data=False,
)
