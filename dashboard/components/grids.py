"""Long tables that can be sorted and searched."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from dashboard.components.blocks import aria, hint
from phasewatch.output.figures.theme import FONT, INK

ROW_PIXELS, HEAD_PIXELS, MOST_ROWS_SHOWN = 30, 78, 16
LETTER_PIXELS, NARROWEST_AREA, WIDEST_AREA = 8, 135, 290
THEME = {
    "fontFamily": FONT,
    "fontSize": 13.5,
    "foregroundColor": INK,
    "accentColor": INK,
    "headerBackgroundColor": "white",
    "wrapperBorder": False,
    "cellHorizontalPadding": 8,
}
Column = dict[str, Any]


def column(title: str, field: str, width: int = 100, **more: Any) -> Column:
    """A row may have `field`_text, so that the column sorts by value and not by word, and `field`_style."""
    return {
        "headerName": title,
        "field": field,
        "minWidth": width,
        "valueFormatter": {"function": f"params.data.{field}_text || params.value"},
        "cellStyle": {"function": f"params.data.{field}_style"},
        **more,
    }


def number(title: str, field: str, width: int = 90, **more: Any) -> Column:
    return column(title, field, width, type="rightAligned", **more)


def searchable(title: str, field: str, width: int = 150, **more: Any) -> Column:
    search = {"filter": "agTextColumnFilter", "floatingFilter": True, "suppressFloatingFilterButton": True}
    parameters = {"filterPlaceholder": "Search", "debounceMs": 100, **more.pop("filterParams", {})}
    more["floatingFilterComponentParams"] = {"filterPlaceholder": True}
    return column(
        title, field, width, **search, suppressHeaderFilterButton=True, filterParams=parameters, **more
    )


def areas(names: Iterable[str]) -> Column:
    """A column of links that is as wide as the longest name. Where room is short, names wrap.

    Its search also looks through each row's `words`.
    """
    needed = 20 + LETTER_PIXELS * max(map(len, names), default=0)
    # A large share of the spare room lets it widen before any other column does.
    elastic = {"wrapText": True, "autoHeight": True, "flex": 100, "maxWidth": min(needed, WIDEST_AREA)}
    wrapping = elastic if needed > NARROWEST_AREA else {}
    by_any_name = {"textMatcher": {"function": "holdsArea(params)"}}
    return searchable(
        "Area", "area", NARROWEST_AREA, cellRenderer="Link", filterParams=by_any_name, **wrapping
    )


def cells(field: str, value: Any, text: str) -> dict[str, Any]:
    """For a row: the `value` to sort by, and the `text` to show."""
    return {field: None if pd.isna(value) else value, f"{field}_text": text}


def grid(label: str, columns: Sequence[Column], rows: list[dict[str, Any]], key: str = "") -> Component:
    look = ", ".join(f"{name}: {json.dumps(value)}" for name, value in THEME.items())
    options = {
        "theme": {"function": f"themeQuartz.withParams({{{look}}})"},
        "rowHeight": ROW_PIXELS,
        "headerHeight": 42,
        "floatingFiltersHeight": 36,
        "localeText": {"noMatchingRows": "Nothing matches"},
        # A screen reader needs every cell in the page, in order, even while the grid is out of view.
        "ensureDomOrder": True,
        "suppressColumnVirtualisation": True,
        "suppressContentVisibilityAuto": True,
        "enableCellTextSelection": True,
    }
    table = AgGrid(
        # Each new date brings a new grid, which takes over the search by this id.
        id={"grid": label},
        persistence=True,
        persisted_props=["filterModel"],
        persistence_type="memory",
        columnDefs=list(columns),
        rowData=rows,
        defaultColDef={"flex": 1, "wrapHeaderText": True, "suppressMovable": True, "cellDataType": False},
        dashGridOptions=options,
        style={"height": HEAD_PIXELS + 18 + ROW_PIXELS * min(len(rows), MOST_ROWS_SHOWN)},
    )
    return html.Div([table, *([hint(key)] if key else [])], className="grid", **aria(label, "region"))
