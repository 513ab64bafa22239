"""All areas of a run, as a map and as rows of a grid."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import html

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.view import Parts
from phasewatch.analysis.run import Run
from phasewatch.output import overview, words
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.areas import map_figure

MAP_PIXELS = 390


def monitor_links(address: Address, run: Run) -> dict[str, str]:
    chosen = (
        address.for_indicator(run.series.indicator.name)
        if address.source.indicators(address.selection)
        else address
    )
    return {area: chosen.link("", area=area, sort=None) for area in run.series.areas}


def map_block(address: Address, run: Run, table: pd.DataFrame, small: bool = False) -> Parts:
    """Nothing if the areas fit no map. A small map leaves its key and its source to the page."""
    if not (found := overview.map_of(run)):
        return []
    drawn, series = map_figure(run, found, table, monitor_links(address, run)), run.series
    name = {"id": {"map": series.indicator.name}}
    description = f"Map of {found.title}; the grid lists the areas"
    if small:
        return [blocks.chart(drawn, description, "small-map", **name)]
    drawn["layout"]["height"] = round(min(MAP_PIXELS * found.height / found.width, MAP_PIXELS)) + 90
    theme.captioned(
        drawn,
        captions.title(series),
        captions.settings(run),
        captions.source(series),
        found.credit.partition(", simplified")[0],
    )
    chart = blocks.chart(
        drawn, description, "large-map", series.indicator.title, "map", series.known_on, **name
    )
    key = [blocks.legend(table["reading"], words.reading_names(run))]
    if found.of_counties and any(shape.area is None for shape in found.shapes):
        key.append(blocks.hint("White counties are not among these areas."))
    return [html.Div([chart, *key], className="atlas-map")]


def reading_cells(
    field: str, row: Any, names: Mapping[str, str], with_chance: bool = False
) -> dict[str, Any]:
    """For a column of a grid that sorts from the likeliest to be growing."""
    style, known = theme.STYLES[row.reading], pd.notna(row.p_growing)
    chance = f" ({words.percent_chance(row.p_growing)})" if with_chance and known else ""
    return {
        field: row.rank - (row.p_growing / 2 if known else 0),
        f"{field}_text": f"{style.glyph} {names[row.reading]}{chance}",
        f"{field}_style": {"color": style.ink, "fontWeight": 600},
    }
