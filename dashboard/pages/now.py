"""What are COVID-19, influenza and RSV doing here this week, and what comes next?"""

from dash import Dash, Input, Output, dcc, html

from dashboard.address import Address, library
from dashboard.components import atlas, blocks, project_week
from dashboard.components.ages import age_groups
from dashboard.components.cards import cards
from dashboard.components.news import what_changed
from dashboard.components.within import areas_within
from dashboard.pathogens import AllPathogens, pathogens_of, runs_everywhere, runs_here
from dashboard.project import WholeProject
from dashboard.view import Inline, Parts, View
from phasewatch.analysis.assessment.areas import lead_area
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.batch import Batch, run_batch
from phasewatch.analysis.forecast import can_forecast
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import phase_verdicts
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.errors import InputError
from phasewatch.core.phases import Phase
from phasewatch.output.bulletins.scope import Scope, scope_of
from phasewatch.output.figures import captions
from phasewatch.output.tables import export
from phasewatch.output.wording.names import as_word
from phasewatch.output.wording.periods import long_end
from phasewatch.output.wording.sentences.course import expected_course
from phasewatch.output.wording.sentences.headline import predicate

FIRST_FEED = "cdc"


def with_defaults(address: Address) -> Address:
    """A visitor who comes from a feed that has ended is shown a live one."""
    if address.is_of_a_whole_project:
        return WholeProject.of(address)
    if address.source.has_ended and not address.job.name:
        address = Address({"feed": library().or_simulated(FIRST_FEED).name})
    return AllPathogens(address.query) if pathogens_of(address) else address


def batch(address: Address) -> Batch:
    """The cards' indicators in all areas, for the exports."""
    if names := pathogens_of(address):
        return run_batch(address.source, address.selection, address.settings, [], names)
    return address.batch_of_all


def scope(address: Address) -> Scope:
    """What the bulletin covers: the place that the page shows."""
    found = batch(address)
    return scope_of(found, [address.query.get("area") or lead_area(found.runs[0].whole)])


def answer(address: Address) -> Parts:
    if isinstance(address, WholeProject):
        return project_week.answer(address)
    runs = _shown(address)
    verdicts: Inline = []
    ends = {run.series.ends[-1] for run in runs}
    for run in sorted(runs, key=lambda run: not run.scan.signal[-1, 0]):
        (assessment,) = assess(run)
        verdict = blocks.coloured(predicate(assessment.lead), assessment.lead)
        is_second = assessment.trend and assessment.lead != assessment.reading
        trend = f" and {predicate(assessment.reading)}" if is_second else ""
        name = f"{atlas.name_of(run)} " if run.series.indicator.is_named or len(runs) > 1 else ""
        course = expected_course(assessment)
        if len(ends) > 1:
            name += f"(to {long_end(run.series.ends[-1], run.series.calendar)}) "
        verdicts += ["; " if verdicts else "", name, verdict, trend, f", expected {course}" if course else ""]
    last = long_end(runs[0].series.ends[-1], runs[0].series.calendar)
    if address.area == ONE_AREA:
        opening = f"Up to {last}: " if len(ends) == 1 else ""
    else:
        opening = f"{address.area}, up to {last}: " if len(ends) == 1 else f"{address.area}: "
    return [html.H1([opening, *verdicts]), *blocks.cautions(address, runs)]


def results(address: Address) -> Parts:
    if isinstance(address, WholeProject):
        return project_week.results(address)
    first = _shown(address)[0]
    files = [
        blocks.carried("Download the bulletin", "export/now.html", "button primary"),
        blocks.carried("As text for an email", "export/now.md"),
        blocks.exports("Every area's table", "now"),
    ]
    shaded = as_word(phase_verdicts(first)[Phase.GROWING])
    fan = ", and a fan is the forecast" if can_forecast(first.series) else ""
    return [
        cards(address, runs_here(address)),
        blocks.hint(
            f"{captions.source(first.series)}. In the charts, dots are reports, the line is the trend, and "
            f"the phase “{shaded}” is shaded. A ring allows for late reports{fan}."
        ),
        html.Div(files, className="actions"),
        *what_changed(address, runs_everywhere(address)),
        dcc.Store("place", data=address.query),
        html.Div(html.P("Working out the areas…", className="empty"), id="breakdowns"),
        blocks.command_lines(
            [scope(address).command, export.about_batch("status", batch(address))["command"]]
        ),
    ]


def breakdowns(address: Address) -> Parts:
    return [*age_groups(address), *areas_within(address)]


def connect(app: Dash) -> None:
    @app.callback(Output("breakdowns", "children"), Input("place", "data"))
    def break_down(query: dict[str, str]) -> Parts:
        """After the cards, which should not wait for runs over every local area of the country."""
        try:
            return breakdowns(with_defaults(Address(query)))
        except InputError as error:
            return [html.P(error.problem, className="caution")]


def _shown(address: Address) -> list[Run]:
    return [one for one in runs_here(address) if isinstance(one, Run)] or [address.run]


VIEW = View(
    name="now",
    title="Now",
    toolbar=("feed", "level", "area", "as_of"),
    answer=answer,
    results=results,
    with_defaults=with_defaults,
)
