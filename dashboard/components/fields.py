"""The controls. Each edits the parameter of the address that it is named after."""

import re
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from dashboard.address import SELECTION_NAMES, SUM, WHERE
from phasewatch.core.declaration import Declaration
from phasewatch.core.selection import AREAS_IN_HEADER
from phasewatch.core.settings import DECLARED


@dataclass(frozen=True)
class Field:
    """A list, unless it has a `placeholder` for a box to type in. One with a `scale` has a slider too.

    `resets` are the parameters, or their prefixes, that no longer apply once this one changes. `keeps` is
    the parameter that then takes the area on show, so that the place does not change with it.
    """

    title: str
    hint: str = ""
    placeholder: str | None = None
    scale: tuple[float, float, float] | None = None
    resets: tuple[str, ...] = ()
    searched: bool = False
    keeps: str = ""


def _of_setting(declared: Declaration) -> Field:
    is_typed = bool(declared.within or declared.example)
    placeholder = declared.example if is_typed else None
    return Field(declared.title, declared.hint, placeholder, declared.slider, tuple(declared.replaces))


MOST_OPTIONS_DRAWN = 300
AGE, HEADER_SUM = f"{WHERE}age", SUM + AREAS_IN_HEADER
OF_A_SOURCE = (
    "upload",
    "area",
    "near",
    "period",
    "method",
    "false_alarms_per_year",
    *SELECTION_NAMES,
    WHERE,
    SUM,
)
FIELDS = {
    **{name: _of_setting(declared) for name, declared in DECLARED.items()},
    "feed": Field("Data", resets=OF_A_SOURCE),
    "level": Field("Level", resets=("area", "near", "indicator", "companion"), keeps="near"),
    AGE: Field("Age group"),
    "area": Field("Area", resets=("near",), searched=True),
    "indicator": Field("Indicator", resets=("kind", "ceiling", "companion"), searched=True, keeps="area"),
    "period": Field("Period"),
    "as_of": Field("As of", placeholder="YYYY-MM-DD"),
    "scale": Field("Scale"),
    "model": Field("Model"),
    "formula": Field("Formula"),
    "epsilon": Field("Largest growth (ε)", placeholder="0.05"),
    "runs": Field("Simulated runs", placeholder="1,000"),
    "seed": Field("Seed", placeholder="0"),
    "sheet": Field("Sheet or file", resets=tuple(name for name in OF_A_SOURCE if name != "upload")),
    "date_column": Field("Dates", searched=True),
    "area_column": Field("Areas", resets=("area",), searched=True),
    "kind": Field("The values are"),
    "ceiling": Field("Largest possible value", placeholder="Detect"),
    "release_column": Field("Published on"),
    "coverage_column": Field("Share of sites reporting", searched=True),
    "date_order": Field("Date order"),
    "weeks": Field("Week numbers"),
    "dated_by": Field("A week's date is"),
    "decimal": Field("Decimal mark"),
    "encoding": Field("Text encoding", resets=("area",)),
    "absent": Field("A date with no row"),
    "blank": Field("An empty cell or a dash"),
    "pathogen_column": Field("Diseases", resets=("area", "indicator", "companion"), searched=True),
    HEADER_SUM: Field("Columns of values", resets=("area", "indicator", "companion")),
    "season_start": Field("First week of a season", placeholder="Detect"),
    "year": Field("Year of the weeks", placeholder="YYYY"),
}


def control_id(name: str, form: str) -> dict[str, str]:
    return {"param": name, "form": form}


def _outdated_by(name: str) -> str:
    """A pattern for the parameters that a new value of this one replaces."""
    names = (re.escape(one) + (".*" if one.endswith(".") else "") for one in (name, *FIELDS[name].resets))
    return f"^({'|'.join(names)})$"


def fields(*names: str) -> list[Component]:
    return [_field(name, FIELDS[name]) for name in names]


def select(title: str, searched: bool, **more: Any) -> Component:
    return dmc.Select(
        allowDeselect=False,
        searchable=searched,
        clearSearchOnFocus=True,
        selectFirstOptionOnChange=searched,
        filter={"function": "byAnyName"} if searched else None,
        nothingFoundMessage="Nothing matches",
        limit=MOST_OPTIONS_DRAWN,
        comboboxProps={"withinPortal": False, "keepMounted": False},
        **{"aria-label": title},
        **more,
    )


def _field(name: str, field: Field) -> Component:
    title_id, named = f"title-{name.replace('.', '-')}", {"aria-label": field.title}
    if field.placeholder is None:
        controls = [select(field.title, field.searched, id=control_id(name, "list"), placeholder="…")]
    else:
        box = {"value": "", "debounce": True, "placeholder": field.placeholder}
        controls = [dmc.TextInput(id=control_id(name, "box"), className="box", **box, **named)]
    if field.scale:
        scale = dict(zip(("min", "max", "step"), field.scale, strict=True))
        slider = {"value": scale["min"], "label": None, "thumbLabel": field.title, **scale}
        controls.insert(0, dmc.Slider(id=control_id(name, "slider"), **slider))
    if name == "as_of":
        controls = [_step("‹", "Back", -1), *controls, _step("›", "Forward", 1)]
    group: dict[str, Any] = {"role": "group", "aria-labelledby": title_id, "data-param": name}
    group |= {"data-resets": _outdated_by(name), "data-keeps": field.keeps}
    parts = [
        html.Span(field.title, id=title_id, className="field-title"),
        html.Div(controls, className="controls"),
        html.P("", id={"error": name}, className="field-error", role="alert"),
        html.P(field.hint, className="hint") if field.hint else None,
    ]
    # Those that most data lack stay hidden until the data and the method are known.
    hidden = bool(field.hint) or name == AGE
    return html.Div(parts, id={"field": name}, className="field", hidden=hidden, **group)


def _step(glyph: str, way: str, periods: int) -> Component:
    named: dict[str, Any] = {"aria-label": f"{way} one period", "data-step": periods}
    return html.Button(glyph, id={"step": periods}, className="button", **named)
