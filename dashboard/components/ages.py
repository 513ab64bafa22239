"""One place's age groups, for each indicator that its publisher gives by age."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from dashboard.address import Address, remembered_run
from dashboard.components import atlas, blocks
from dashboard.pathogens import pathogens_of
from dashboard.view import Parts
from phasewatch.analysis.run import Run
from phasewatch.core.errors import InputError
from phasewatch.output.tables.results import status_table
from phasewatch.output.wording import words


def age_groups(address: Address) -> Parts:
    """Nothing if the source has none for this place."""
    tables = [_table(run, run.series.indicator.name in pathogens_of(address)) for run in _runs(address)]
    return (
        [html.H2(f"Age groups in {atlas.in_a_sentence(address.area)}"), html.Div(tables, className="columns")]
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
    series, names, sparks = run.series, words.reading_names(run), atlas.sparks(run)
    rows = (
        [
            "All ages" if row.area in series.totals else row.area,
            atlas.latest(row, run),
            atlas.change(row),
            blocks.marked(row.reading, names),
            html.Div(className="spark", style=sparks[row.area]),
        ]
        for row in words.with_too_early(status_table(run)).itertuples()
        if not (has_card and row.area in series.totals)
    )
    title = replace(series.indicator, part="").title
    return html.Section(
        [
            html.H3(words.capitalised(title)),
            blocks.hint(f"The {series.calendar.period} to {words.long_date(series.dates[-1])}."),
            blocks.table(f"{title} by age", ("Age", "Latest", "Change", "Trend", "16 weeks"), rows, [1, 2]),
        ]
    )
