"""All areas of a run, as a map and as rows of a grid."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import quote

import pandas as pd
from dash import MATCH, Dash, Input, Output, State, dcc, html

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.view import Parts
from phasewatch.analysis.run import Run
from phasewatch.output.bulletins import overview
from phasewatch.output.figures import captions, drawings, theme
from phasewatch.output.figures.areas import map_figure
from phasewatch.output.wording import words
from phasewatch.output.wording.sentences import WITH_ARTICLE

SPARK_DAYS, MOST_NAMED = 112, 30


def monitor_links(address: Address, run: Run) -> dict[str, str]:
    chosen = (
        address.for_indicator(run.series.indicator.name)
        if address.source.indicators(address.selection)
        else address
    )
    return {area: chosen.link("", area=area, sort=None) for area in run.series.areas}


def name_of(run: Run) -> str:
    return run.series.indicator.pathogen or words.capitalised(run.series.indicator.title)


def in_a_sentence(area: str) -> str:
    return f"the {area}" if area in WITH_ARTICLE else area


def named(areas: Sequence[str], most: int) -> str:
    """Local areas have commas in their names."""
    between = "; " if any("," in area for area in areas) else ", "
    rest = f" and {len(areas) - most:,} more" if len(areas) > most else ""
    return between.join(areas[:most]) + rest


def small_map(run: Run, table: pd.DataFrame, links: Mapping[str, str]) -> Parts:
    """Nothing if the areas fit no map. It leaves its key and its source to the page."""
    if not (found := overview.map_of(run)):
        return []
    description = f"{name_of(run)} in {found.title}; the grid lists the areas"
    return _clickable(run, map_figure(run, found, table, links), description, "small-map")


def large_map(address: Address, run: Run, table: pd.DataFrame) -> Parts:
    """With a key that names the areas of each class. Nothing if the areas fit no map."""
    if not (found := overview.map_of(run)):
        return []
    drawn, series = map_figure(run, found, table, monitor_links(address, run)), run.series
    credit = found.credit.partition(", simplified")[0]
    theme.captioned(drawn, captions.title(series), captions.settings(run), captions.source(series), credit)
    chart = _clickable(
        run,
        drawn,
        f"Map of {found.title}; the grid lists the areas",
        "large-map",
        series.indicator.title,
        "map",
        series.known_on,
    )
    key = _key(run, table[~table["is_total"]])
    if any(shape.area is None for shape in found.shapes):
        key.append(blocks.hint("What is white is not among these areas."))
    return [html.Div([*chart, html.Div(key, className="map-key")], className="map-and-key")]


def _clickable(
    run: Run, figure: theme.Figure, description: str, class_name: str, *file_name: object
) -> Parts:
    name = run.series.indicator.name
    return [
        blocks.chart(figure, description, class_name, *file_name, id={"atlas": name}),
        dcc.Location({"atlas-link": name}, refresh="callback-nav"),
    ]


def connect(app: Dash) -> None:
    """A click on a map follows the link of the mark, or else of the surface, under the pointer."""
    app.clientside_callback(
        "({ points: [point] }, figure) => point.customdata ?? figure.data[point.curveNumber].meta",
        Output({"atlas-link": MATCH}, "href"),
        Input({"atlas": MATCH}, "clickData"),
        State({"atlas": MATCH}, "figure"),
        prevent_initial_call=True,
    )


def _key(run: Run, table: pd.DataFrame) -> Parts:
    names, parts = words.reading_names(run), []
    for word in names:
        if areas := table.loc[table["reading"] == word, "area"].tolist():
            counted = names | {word: f"{names[word]}: {len(areas):,}"}
            parts.append(blocks.legend([word], counted))
            # Among hundreds, a few names would say nothing.
            if len(table) <= 4 * MOST_NAMED:
                parts.append(html.P(named(sorted(areas), MOST_NAMED)))
    return parts


def reading_cells(field: str, row: Any, names: Mapping[str, str]) -> dict[str, Any]:
    """For a column of a grid that sorts from the likeliest to be growing."""
    style, known = theme.style_of(row.reading, names), pd.notna(row.p_growing)
    chance = f" ({words.percent_chance(row.p_growing)})" if known else ""
    return {
        field: row.rank - (row.p_growing / 2 if known else 0),
        f"{field}_text": f"{style.glyph} {names[row.reading]}{chance}",
        f"{field}_style": {"color": style.ink, "fontWeight": 600},
    }


def newest_count(row: Any) -> float:
    """What to sort by, so that an old value does not rank among this week's."""
    return row.count if row.last_report == row.date else float("nan")


def latest(row: Any, run: Run) -> str:
    """An area's last report, with its date if others have reported since."""
    text = words.amount(row.count, run.series.indicator)
    is_old = pd.notna(row.last_report) and row.last_report < row.date
    return f"{text} ({words.short_date(row.last_report)})" if is_old else text


def change(row: Any) -> str:
    """As reported, from the week before the newest."""
    if pd.isna(row.change_pct) or row.last_report != row.date:
        return "–"
    return f"{words.signed_whole(row.change_pct)}%"


def growth_of(row: Any) -> float:
    """The growth in percent, if a page may give it: with an interval, and with a trend that is clear."""
    is_clear = row.reading not in ("unclear", words.TOO_EARLY) and pd.notna(row.growth_pct_low)
    return row.growth_pct if is_clear else float("nan")


def growth(row: Any) -> str:
    if pd.isna(growth_of(row)):
        return "–"
    shown = words.signed if row.growth_per == "day" else words.signed_whole
    return f"{shown(row.growth_pct)}% ({shown(row.growth_pct_low)} to {shown(row.growth_pct_high)})"


def sparks(run: Run) -> dict[str, dict[str, str]]:
    """By area, the style that draws its last weeks as a background."""
    recent = run.estimate.smoothed[-run.series.calendar.rows(SPARK_DAYS) :].T
    return {
        area: {"backgroundImage": f'url("data:image/svg+xml,{quote(drawings.spark(values))}")'}
        for area, values in zip(run.series.areas, recent, strict=True)
    }
