"""What phase is this series in, since when, and how do the settings change that?"""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard import controls
from dashboard.controls import slot
from dashboard.page import SETTING_NAMES, Page
from dashboard.sliders import sliders
from phasewatch.detection.tables import phases_table
from phasewatch.plots.monitor import monitor_figure
from phasewatch.plots.theme import Figure
from phasewatch.present import paper_dates, words

TITLE = "Monitor"
RARE_SETTINGS = ("smoothing", "lower", "upper", "threshold", "false_alarm")
PAPER_QUERY = {
    "as_of": str(paper_dates.LAST_DAY),
    "period": f"{paper_dates.FIRST_DAY}..{paper_dates.LAST_DAY}",
}


def frame(page: Page) -> list[Component]:
    scale = page.option("scale", ("linear", "log"))
    pickers = [
        *controls.data_pickers(page),
        controls.period_picker(page),
        controls.picker("scale", "Scale", {"linear": "Linear", "log": "Log"}, scale, live=True),
    ]
    settings = [slot("sliders"), slot("actions"), _rare_settings(page)]
    live: dict[str, Any] = {"data-live-chart": "chart.json"}
    chart = controls.chart(
        "monitor-chart", "Counts, growth rate, BLLR and LMS; the tables list the phases", **live
    )
    return [
        slot("verdict", "verdict", **{"aria-live": "polite"}),
        html.Div(pickers, className="pickers"),
        slot("problem"),
        html.Div(
            [html.Div(settings, className="settings"), html.Div([slot("key"), chart], className="results")],
            className="workspace",
        ),
        slot("phases", "results"),
    ]


def chart(page: Page) -> Figure:
    return monitor_figure(page.run, log=page.option("scale", ("linear", "log")) == "log", rows=page.rows)


def content(page: Page) -> dict[str, Any]:
    run, shown = page.run, page.series.dates[page.rows]
    phases = phases_table(run)
    in_period = phases[(phases["start"] <= shown[-1]) & ~(phases["end"] < shown[0])]
    return {
        "verdict": page.render(
            "verdict",
            verdict=words.verdict(run),
            beside_paper=paper_dates.beside_ours(phases) if paper_dates.comparable(run) else [],
        ),
        "key": page.render(
            "key", phases=[word for word in words.PHASE_NAMES if word in set(in_period["phase"])]
        ),
        "sliders": sliders(page),
        "actions": page.render("actions", defaults=dict.fromkeys(SETTING_NAMES), paper_query=PAPER_QUERY),
        "phases": page.render(
            "phases",
            tables={name: list(rows[::-1].itertuples()) for name, rows in in_period.groupby("detector")},
            hidden=len(phases) - len(in_period),
        ),
    }


def _rare_settings(page: Page) -> Component:
    smoothings = {"centred": "Centred: looks 3 days ahead", "trailing": "Trailing: past days only"}
    fields = [
        controls.picker("smoothing", "7-day mean", smoothings, page.settings.smoothing, live=True),
        controls.entry(page, "lower", "Lower barrier (a)", "as the slider", hint="0 gives Page's test."),
        controls.entry(
            page, "upper", "Upper barrier (b)", "as the slider", hint="Higher: slower to call control."
        ),
        controls.entry(
            page,
            "threshold",
            "Threshold (γ)",
            "0",
            hint="A number, or midpoint. Higher: slower to call growth.",
        ),
        controls.entry(
            page,
            "false_alarm",
            "False-alarm chance",
            "such as 0.01",
            hint="Sets the threshold. Higher: quicker to call growth.",
        ),
    ]
    in_use = any(name in page.query for name in RARE_SETTINGS)
    return html.Details([html.Summary("More settings"), *fields], open=in_use)
