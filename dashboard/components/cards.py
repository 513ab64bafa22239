"""A pathogen in one place: a number, a word, one sentence and a chart. The rest folds away."""

from dash import html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import atlas, blocks
from dashboard.pathogens import Absent
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.forecast import can_forecast
from phasewatch.analysis.run import Run
from phasewatch.core.translation import paragraph
from phasewatch.output.bulletins import overview
from phasewatch.output.figures.trend import small_figure
from phasewatch.output.wording import sentences
from phasewatch.output.wording.names import as_word, capitalised, in_a_sentence, titled
from phasewatch.output.wording.numbers import amount, percent_chance
from phasewatch.output.wording.periods import duration, on_end, short_end


def cards(address: Address, found: list[Run | Absent]) -> Component:
    is_alone = len(found) == 1
    parts = [_absent(one) if isinstance(one, Absent) else card(address, one, is_alone) for one in found]
    return html.Div(parts, className="cards alone" if is_alone else "cards")


def card(address: Address, run: Run, is_alone: bool = False) -> Component:
    (assessment,), series, calendar = assess(run), run.series, run.series.calendar
    days, report = overview.STRIP_DAYS if is_alone else overview.CHART_DAYS, assessment.report
    rows = overview.last_rows(calendar, days)
    if report and report.ends_on < series.ends[rows][0].date():
        place = capitalised(in_a_sentence(assessment.area))
        reason = f"{place} last reported this {on_end(report.ends_on, calendar)}."
        return _absent(Absent(titled(series).label, reason))
    said = sentences.answer(run, assessment, address.today)
    leading = [said.counted, said.unusual, said.course, said.call if _needs_explaining(assessment) else ""]
    if not assessment.level and assessment.reading.is_call:
        leading.append(said.rank)
    if assessment.expectation and not said.course:
        leading.append(said.expected)
    folded = [html.P(sentence) for sentence in said.details if sentence not in leading]
    if why := sentences.why(run, assessment):
        folded.append(html.P([html.Strong("Why this call. "), why]))
    description = f"{titled(series).title} over {duration(days[calendar.span])}"
    summary = "What to expect, and why this call" if can_forecast(series) else "More on this call"
    parts = [
        html.H2(blocks.link(atlas.name_of(run), atlas.monitor_links(address, run)[assessment.area])),
        html.P(_figure(assessment), className="figure"),
        html.P(paragraph(*leading)),
        blocks.chart(small_figure(run, 0, rows), description, "card-chart"),
        html.Details([html.Summary(summary), *folded], open=is_alone),
    ]
    return html.Section(parts, className="card")


def _needs_explaining(assessment: Assessment) -> bool:
    """A word that the count does not bear out cannot stand beside it without its reason."""
    way, change = assessment.reading.direction, assessment.report.change_pct if assessment.report else None
    return not assessment.reading.is_call or (way != 0 and change is not None and way * change <= 0)


def _figure(assessment: Assessment) -> list[Component]:
    report, level = assessment.report, assessment.level
    parts: list[Component] = [html.Strong(amount(report and report.count, assessment.indicator))]
    if report and assessment.is_behind:
        parts.append(html.Span(short_end(report.ends_on, assessment.calendar), className="hint"))
    if assessment.lead != assessment.reading or not assessment.trend:
        parts.append(blocks.marked(assessment.lead))
    if trend := assessment.trend:
        chance = f"{percent_chance(trend.chance_of_growth)} chance of growth"
        parts += [blocks.marked(trend.verdict), html.Span(chance, className="hint")]
    if level:
        parts.append(html.Span(f"Activity: {as_word(level)}", className=f"level {level}"))
    return parts


def _absent(absent: Absent) -> Component:
    return html.Section(
        [html.H2(absent.label), html.P(absent.reason, className="empty")], className="card absent"
    )
