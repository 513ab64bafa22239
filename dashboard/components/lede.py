"""Monitor's answer: a headline about the last day on the chart, and the sentences below it."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.components.record import phases_shown
from dashboard.components.static import Static
from dashboard.view import Inline, Parts
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.run import Run
from phasewatch.analysis.signals import signals_of
from phasewatch.analysis.verdicts import Verdict, phase_verdicts
from phasewatch.core.translation import paragraph
from phasewatch.output.tables import paper_dates
from phasewatch.output.wording import sentences
from phasewatch.output.wording.names import as_word, capitalised
from phasewatch.output.wording.periods import long_date, long_end, on_end, short_date
from phasewatch.output.wording.sentences.headline import in_place


def lede(address: Address) -> Parts:
    if not_yet := _before_the_first_report(address):
        return not_yet
    if ends_early(address):
        return [*_end_of_period(address), *blocks.cautions(address, [address.run])]
    (assessment,) = assess(address.run)
    said = sentences.answer(address.run, assessment, address.today)
    headline = html.H1(blocks.said(said.headline))
    if paper_dates.comparable(address.run):
        return [headline, _about_the_paper(address), _beside_the_paper(address.run)]
    this_week: Inline = [
        html.Strong(said.counted),
        " ",
        paragraph(said.unusual, said.call, said.late, said.record, said.phase),
    ]
    outlook = paragraph(said.expected, said.season or said.peak)
    paragraphs = html.Div([html.P(this_week), html.P(outlook) if outlook else None], className="lede")
    return [headline, Static(paragraphs), *blocks.cautions(address, [address.run])]


def ends_early(address: Address) -> bool:
    """Whether the period on show ends before the data do."""
    return bool(address.series.dates[address.rows][-1] < address.series.dates[-1])


def _subject(address: Address) -> str:
    indicator = address.series.indicator
    return in_place(capitalised(indicator.title) if indicator.is_named else "The series", address.area)


def _before_the_first_report(address: Address) -> Parts:
    """Nothing if the area had reported by the last day on show."""
    whole, last = address.whole_series, address.series.ends[address.rows][-1]
    if address.area not in whole.areas:
        return []
    reported = whole.ends[np.isfinite(whole.counts[:, whole.areas.index(address.area)])]
    if reported.empty or reported[0] <= last:
        return []
    asked = "the end of the chosen period" if ends_early(address) else "the date in “As of”"
    latest = blocks.link("See the whole series", address.link("", as_of=None, period="all"))
    return [
        html.H1(f"{_subject(address)}: the series starts {on_end(reported[0], whole.calendar)}"),
        html.P(
            [f"That is after {long_end(last, whole.calendar)}, {asked}, so the chart is empty. ", latest, "."]
        ),
    ]


def _end_of_period(address: Address) -> Parts:
    """From the table of phases below, so that the two cannot disagree."""
    last, calendar = address.series.ends[address.rows][-1], address.series.calendar
    phase = phases_shown(address)[-1]
    first = phase.first
    is_waiting = address.run.too_early("bllr")[address.rows][-1, 0]
    verdict = Verdict.TOO_EARLY if is_waiting else phase_verdicts(address.run)[phase.call]
    if address.run.scan.signal[address.rows][-1, 0]:
        verdict, first = Verdict.SIGNAL, signals_of(address.run, last.date())[0].since
    opening, since = (
        f"{_subject(address)}, {on_end(last, calendar)}: ",
        f" since {long_end(first, calendar)}",
    )
    return [
        html.H1([opening, blocks.coloured(as_word(verdict), verdict), since]),
        html.P(
            [
                "That is the end of the chosen period. Its phases are dated in hindsight, with the data "
                f"of {long_date(address.series.known_on)}. ",
                blocks.link("See what was known on that day", address.link("", as_of=last.date())),
                ".",
            ]
        ),
    ]


def _about_the_paper(address: Address) -> Component:
    parts: Inline = [
        "This is COVID-19 in the period of Marano and Sayed's paper. Italy's feed ended on "
        f"{long_date(address.whole_series.known_on)}. ",
        blocks.link("See the whole history", address.link("", as_of=None, period="all")),
        ", or ",
        blocks.link("what is happening now", "now"),
        ".",
    ]
    return html.P(parts)


def _beside_the_paper(run: Run) -> Component:
    def entry(one: paper_dates.Comparison) -> Component:
        theirs = html.Span(f" {'✓' if one.ours == one.theirs else '≠'} paper: {short_date(one.theirs)}")
        return html.Div(
            [
                html.Dt(f"{one.detector.upper()}, {one.event}"),
                html.Dd([html.Strong(short_date(one.ours) or "none"), theirs]),
            ]
        )

    entries = [entry(one) for one in paper_dates.beside_ours(run)]
    return Static(html.Dl(entries, className="beside-paper"))
