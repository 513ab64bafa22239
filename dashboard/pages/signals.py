"""What is unusual this week?"""

from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import quote

import numpy as np
from dash import html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.components.fields import fields
from dashboard.components.static import Static
from dashboard.project import WholeProject, failures
from dashboard.view import Parts, View
from phasewatch.analysis.batch import BatchOf, scan_batch
from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.signals import Signal, is_scanned, strongest_first
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.errors import problem_in
from phasewatch.output.bulletins.markup import bars_key, environment
from phasewatch.output.figures import theme
from phasewatch.output.figures.bars import bars
from phasewatch.output.tables import export
from phasewatch.output.wording import notices
from phasewatch.output.wording.names import area_label, heading_of
from phasewatch.output.wording.numbers import NOTHING, amount, estimate
from phasewatch.output.wording.periods import in_period, short_end
from phasewatch.output.wording.sentences.headline import in_place
from phasewatch.output.wording.sentences.signals import against_expected, how_many_signals
from phasewatch.project.job import Outcome, attempt

MOST_CHARTS, MOST_AREAS, MOST_INDICATORS = 24, 60, 20
GLYPH = theme.STYLES[Verdict.SIGNAL].glyph


def batch(address: Address) -> BatchOf[Chosen]:
    """Every indicator of the source, or of the project's series, whichever the address names."""
    every, job = address.but({"indicator": None, "companion": "none"}), address.job
    selection = replace(every.selection, area=job.selection.area)
    return scan_batch(address.source, selection, address.settings, job.indicators)


def scans(address: Address) -> Outcome[tuple[Address, BatchOf[Chosen]]]:
    """Of each series of a whole project, and else of the one source."""
    if not address.is_of_a_whole_project:
        return Outcome([(address.job, (address, batch(address)))], [])
    each = WholeProject.of(address).each
    addresses = dict(each.done)
    found = attempt(addresses, lambda job: (addresses[job], batch(addresses[job])))
    if not found.done:
        raise (each.failed + found.failed)[0][1]
    return Outcome(found.done, each.failed + found.failed)


def with_defaults(address: Address) -> Address:
    """The newest indicator stands for them all in "As of"."""
    if address.is_of_a_whole_project:
        return WholeProject.of(address)
    if len(address.source.indicators(address.selection)) < 2:
        return address
    latest = batch(address.but({"as_of": None, "any_case": None})).runs
    return address.for_indicator(max(latest, key=lambda one: one.whole.known_on).whole.indicator.name)


def answer(address: Address) -> Parts:
    found = scans(address)
    runs = [run for _, one in found.results for run in one.runs]
    left_out = [problem_in(message) for _, one in found.results for message in one.failures]
    short = notices.gathered(runs, notices.of_scan, "worded_label")
    return [
        html.H1(how_many_signals(runs)),
        html.P("A signal means that more was reported than is expected for the place and the time of year."),
        *failures(found.failed),
        *(html.P(message, className="caution") for message in left_out),
        *blocks.cautions_of_data(address, runs),
        *([blocks.hint(" ".join(about + message for message, about in short[:3]))] if short else []),
    ]


def results(address: Address) -> Parts:
    found = scans(address)
    addresses = {id(run): own for own, one in found.results for run in one.runs}
    pairs = strongest_first(run for _, one in found.results for run in one.runs)
    chart = environment().get_template("bars.svg")
    items = []
    for chosen, signal in pairs[:MOST_CHARTS]:
        series = chosen.series
        name = in_place(heading_of(series), signal.area)
        image = chart.render(drawn=bars(chosen, series.areas.index(signal.area)), label=name)
        parts = [
            html.H3(blocks.link(name, _link(addresses[id(chosen)], chosen, signal.area))),
            html.P(_figure(chosen, signal), className="figure"),
            html.P(against_expected(signal, series.indicator, series.calendar)),
            html.Img(src=f"data:image/svg+xml,{quote(image)}", alt=f"{name}, against what was expected"),
        ]
        items.append(html.Li(parts))
    more = f"These are the strongest {MOST_CHARTS} of {len(pairs):,}. " if pairs[MOST_CHARTS:] else ""
    titles = dict.fromkeys(chosen.series.origin.title for chosen, _ in pairs)
    sources = f"Source: {'; '.join(titles)}"
    listed = [
        html.H2("The strongest first"),
        Static(html.Ol(items, className="signal-list")),
        blocks.hint(f"{more}{bars_key()} {sources}."),
    ]
    return [
        *(listed if pairs else []),
        blocks.exports("Export the signals", "signals"),
        html.H2("Every series at its last date"),
        *(
            part
            for job, (own, one) in found.done
            for part in (*[html.H3(job.label)] * bool(job.label), *_grid(own, one.runs, job.label))
        ),
        blocks.command_lines([export.about_batch("signals", one)["command"] for _, one in found.results]),
    ]


def _figure(chosen: Chosen, signal: Signal) -> list[Component | str]:
    series = chosen.series
    expected = "" if signal.expected is None else f"; {estimate(signal.expected, series.indicator)} expected"
    when = in_period(signal.day, series.calendar)
    return [html.Strong(amount(signal.count, series.indicator)), f" {when}{expected}"]


def _link(address: Address, chosen: Chosen, area: str) -> str:
    """Only the robust method's chart has the expected band."""
    named = (
        address.for_indicator(chosen.series.indicator.name)
        if address.source.indicators(address.selection)
        else address
    )
    return named.link("", area=area, method="robust" if chosen.whole.is_paper_series else None, period=None)


def _grid(address: Address, scanned: Sequence[Chosen], label: str) -> Parts:
    """Diseases and areas that have a signal come first."""
    by_signal = sorted(scanned, key=lambda one: -np.count_nonzero(one.scan.signal[-1]))
    shown = by_signal[:MOST_INDICATORS]
    signals: dict[str, int] = {}
    for one in shown:
        for area, is_on in zip(one.series.areas, one.scan.signal[-1].tolist(), strict=True):
            signals[area] = signals.get(area, 0) + is_on
    areas = sorted(signals, key=lambda area: (-signals[area], area))
    columns = [_cells(address, one, areas[:MOST_AREAS]) for one in shown]
    heads = [
        [
            heading_of(one.series),
            html.Span(short_end(one.series.ends[-1], one.series.calendar), className="hint"),
        ]
        for one in shown
    ]
    rows = ([area_label(area), *cells] for area, *cells in zip(areas, *columns, strict=False))
    left_out = [
        f"{len(every) - most:,} more {name} are not shown."
        for name, every, most in (("areas", areas, MOST_AREAS), ("indicators", scanned, MOST_INDICATORS))
        if len(every) > most
    ]
    key = f"{GLYPH} marks a signal, a star a series that cannot be scanned, and a dash no report."
    return [
        blocks.table(label or "Diseases by areas", ["Area", *heads], rows, range(1, len(shown) + 1)),
        blocks.hint(" ".join([key, *left_out])),
    ]


def _cells(address: Address, chosen: Chosen, areas: Sequence[str]) -> list[Component | str]:
    series, is_judged = chosen.series, is_scanned(chosen)
    places = {area: place for place, area in enumerate(series.areas)}

    def cell(area: str, column: int) -> Component:
        text = amount(series.counts[-1, column], series.indicator) + "*" * (not is_judged[column])
        is_on = chosen.scan.signal[-1, column]
        glyph = f"{GLYPH} " * bool(is_on)
        return blocks.link(glyph + text, _link(address, chosen, area), "signal" if is_on else "")

    return [cell(area, places[area]) if area in places else NOTHING for area in areas]


VIEW = View(
    name="signals",
    title="Signals",
    toolbar=("feed", "level", "as_of"),
    body=lambda: [html.Div(fields("sensitivity", "any_case"), className="toolbar plain wide")],
    answer=answer,
    results=results,
    with_defaults=with_defaults,
    uses_data=False,
    checks={"any_case": scans, "as_of": scans},
)
