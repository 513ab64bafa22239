"""One place's age groups, for each indicator that its publisher gives by age."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from dashboard.address import Address, remembered_run
from dashboard.components import atlas, blocks
from dashboard.pathogens import pathogens_of
from dashboard.view import Parts
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.run import Run
from phasewatch.core.errors import InputError
from phasewatch.output.wording.names import capitalised, in_a_sentence
from phasewatch.output.wording.periods import long_date


def age_groups(address: Address) -> Parts:
    """Nothing if the source has none for this place."""
    tables = [_table(run, run.series.indicator.name in pathogens_of(address)) for run in _runs(address)]
    return (
        [html.H2(f"Age groups in {in_a_sentence(address.area)}"), html.Div(tables, className="columns")]
        if tables
        else []
    )


def _runs(address: Address) -> list[Run]:
    runs = []
    for name in address.source.indicators(address.selection):
        one = Address(address.query).for_indicator(name)
        try:
            groups = replace(one.source.by_age(one.selection, address.area), releases=None)
            if len(groups.areas) > 1:
                runs.append(remembered_run(groups.until(one.selection.as_of), one.settings, ()))
        except InputError:
            continue  # Most indicators are not published by age, and not every place reports those that are.
    return runs


def _table(run: Run, has_card: bool) -> Component:
    """A card already gives all ages, with a trend that borrows from other areas and so may differ."""
    series, calendar, sparks = run.series, run.series.calendar, atlas.sparks(run)
    rows = (
        [
            "All ages" if group.is_total else group.area,
            atlas.latest(group),
            atlas.change(group),
            blocks.marked(group.reading),
            html.Div(className="spark", style=sparks[group.area]),
        ]
        for group in assess(run)
        if not (has_card and group.is_total)
    )
    title = replace(series.indicator, part="").title
    heads = ("Age", "Latest", "Change", "Trend", atlas.spark_length(calendar))
    return html.Section(
        [
            html.H3(capitalised(title)),
            blocks.hint(f"The {calendar.period} to {long_date(series.ends[-1])}."),
            blocks.table(f"{title} by age", heads, rows, [1, 2]),
        ]
    )
