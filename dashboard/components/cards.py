"""A pathogen in one place: a number, a word, one sentence and a chart. The rest folds away."""

from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import atlas, blocks
from dashboard.pathogens import Absent
from phasewatch.analysis.run import Run
from phasewatch.output.figures.trend import small_figure
from phasewatch.output.tables.results import status_table
from phasewatch.output.wording import sentences, words

CHART_DAYS, WIDE_CHART_DAYS = 182, 365
DIRECTIONS = {"growing": 1, "likely-growing": 1, "likely-declining": -1, "declining": -1, "controlled": -1}


def cards(address: Address, found: list[Run | Absent]) -> Component:
    is_alone = len(found) == 1
    parts = [_absent(one) if isinstance(one, Absent) else _card(address, one, is_alone) for one in found]
    return html.Div(parts, className="cards alone" if is_alone else "cards")


def status_of(run: Run) -> Any:
    """The row of the run's one area."""
    return next(words.with_too_early(status_table(run)).itertuples())


def _card(address: Address, run: Run, is_alone: bool) -> Component:
    series, status = run.series, status_of(run)
    said, days = sentences.answer(run, status, address.today), WIDE_CHART_DAYS if is_alone else CHART_DAYS
    rows = slice(-series.calendar.rows(days), None)
    if pd.notna(status.last_report) and status.last_report < series.dates[rows][0]:
        reason = f"{status.area} last reported this on {words.long_date(status.last_report)}."
        return _absent(Absent(series.indicator.label, reason))
    chart = small_figure(run, 0, rows)
    # A word that the count does not bear out cannot stand beside it without its reason.
    is_opposed = status.reading in DIRECTIONS and DIRECTIONS[status.reading] * status.change_pct <= 0
    needs_explaining = is_opposed or status.reading not in (*DIRECTIONS, "unclear")
    leading = [said.counted, said.call] if needs_explaining else [said.counted]
    folded = [html.P(sentence) for sentence in said.details if sentence not in leading]
    if why := sentences.why(run, status.area):
        folded.append(html.P([html.Strong("Why this call. "), why]))
    parts = [
        html.H2(blocks.link(atlas.name_of(run), atlas.monitor_links(address, run)[status.area])),
        html.P(_figure(run, status), className="figure"),
        html.P(" ".join(filter(None, leading))),
        blocks.chart(chart, f"{series.indicator.title} over {words.duration(days)}", "card-chart"),
        html.Details([html.Summary("What to expect, and why this call"), *folded], open=is_alone),
    ]
    return html.Section(parts, className="card")


def _figure(run: Run, status: Any) -> list[Component]:
    parts = [
        html.Strong(words.amount(status.count, run.series.indicator)),
        blocks.marked(status.reading, words.reading_names(run)),
    ]
    if pd.notna(status.last_report) and status.last_report < status.date:
        parts.insert(1, html.Span(words.short_date(status.last_report), className="hint"))
    if pd.notna(status.activity) and status.activity:
        level = status.activity.replace("-", " ")
        parts.append(html.Span(f"Activity: {level}", className=f"level {status.activity}"))
    return parts


def _absent(absent: Absent) -> Component:
    return html.Section(
        [html.H2(absent.label), html.P(absent.reason, className="empty")], className="card absent"
    )
