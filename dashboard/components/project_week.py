"""The week of a whole project: a sentence for all of it, and cards for each series."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from dashboard.address import Address, library, remembered_run
from dashboard.components import atlas, blocks
from dashboard.components.cards import card
from dashboard.project import WholeProject, failures
from dashboard.view import Parts
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.batch import Batch, run_batch
from phasewatch.analysis.run import Run
from phasewatch.core.errors import problem_in
from phasewatch.output.wording.names import several
from phasewatch.output.wording.sentences.comparisons import headline_of_areas, tally
from phasewatch.output.wording.sentences.signals import how_many_signals
from phasewatch.project.job import Job, Outcome, attempt

MOST_CARDS, MOST_NAMED = 6, 8


def batches(project: WholeProject) -> Outcome[tuple[Address, Batch]]:
    addresses = dict(project.each.done)

    def work(job: Job) -> tuple[Address, Batch]:
        one = addresses[job]
        selection = replace(one.selection, area=job.selection.area)
        defaults = [] if job.indicators else one.source.bulletin(selection)
        return one, run_batch(one.source, selection, one.settings, job.indicators, defaults, remembered_run)

    found = attempt(addresses, work)
    return Outcome(found.done, project.each.failed + found.failed)


def answer(project: WholeProject) -> Parts:
    found, whole = batches(project), library().project
    runs = [run for _, batch in found.results for run in batch.runs]
    title = (whole and whole.voice.title) or "This project"
    return [html.H1(f"{title}: {how_many_signals(runs)}"), *failures(found.failed)]


def results(project: WholeProject) -> Parts:
    parts: Parts = []
    for job, (address, batch) in batches(project).done:
        runs = sorted(batch.runs, key=lambda run: not run.scan.signal[-1].any())
        more = f"{len(runs) - MOST_CARDS:,} more indicators are in Signals. " if runs[MOST_CARDS:] else ""
        parts += [
            html.H2(job.label),
            *(html.P(problem_in(message), className="caution") for message in batch.failures),
            *blocks.cautions_of_data(address, batch.runs),
            *(line for run in runs[:MOST_CARDS] for line in _beneath_the_total(run)),
            html.Div([_card(address, run) for run in runs[:MOST_CARDS]], className="cards"),
            blocks.hint(more, blocks.link(f"See {job.label} alone, with its areas", address.link("now"))),
        ]
    return parts


def _lead(run: Run) -> str | None:
    return next((one.area for one in assess(run) if one.is_total or len(run.series.areas) == 1), None)


def _beneath_the_total(run: Run) -> Parts:
    """A total's card must not hide the signals of its areas."""
    lead = _lead(run)
    if not (lead and (unusual := sorted(one.area for one in assess(run) if one.signal and one.area != lead))):
        return []
    title = html.Strong(f"Signals in {atlas.name_of(run)}: ")
    return [html.P([title, f"{several(unusual, MOST_NAMED)}."])]


def _card(address: Address, run: Run) -> Component:
    """That of the total or the only area, and else one that sums the areas up."""
    if lead := _lead(run):
        return card(address, remembered_run(run.whole, run.settings, (lead,)))
    series, assessments = run.series, assess(run)
    named = (
        address.for_indicator(series.indicator.name)
        if address.source.indicators(address.selection)
        else address
    )
    title = html.H2(blocks.link(atlas.name_of(run), named.link("areas")))
    said = [html.P(f"{headline_of_areas(run, assessments)}."), html.P(tally(assessments, MOST_NAMED))]
    return html.Section([title, *said], className="card")
