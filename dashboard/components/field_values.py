"""What each control shows for an address, and whether it does anything there."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dashboard.address import RECENT_PERIODS, Address, library
from dashboard.components import places
from dashboard.components.fields import AGE, FIELDS, HEADER_SUM
from dashboard.components.table_controls import TABLE_FIELDS, has_effect
from dashboard.project import WholeProject
from phasewatch.core import checks
from phasewatch.core.errors import InputError
from phasewatch.core.selection import AREAS_IN_HEADER, NO_AREA
from phasewatch.core.settings import DECLARED, DETECTORS, OWN_SETTINGS
from phasewatch.methods.registry import METHODS
from phasewatch.output.figures.curves import FORMULA_NAMES
from phasewatch.output.tables import paper_dates
from phasewatch.sources import LIVE_FEEDS
from phasewatch.sources.tables.source import TableSource

DETECT = {"": "Detect"}
CHOICES = {
    **{name: dict(declared.choices) for name, declared in DECLARED.items()},
    "scale": {"linear": "Linear", "log": "Logarithmic"},
    "detector": {name: DECLARED["detector"].choices[name] for name in DETECTORS},
    "model": {
        "growth": "Growth rate",
        "gaussian": "Gaussian",
        "gamma": "Gamma",
        "exponential": "Exponential",
    },
    "formula": FORMULA_NAMES,
    "kind": DETECT
    | {
        "new": "New counts",
        "cumulative": "A running total",
        "level": "A level or rate",
        "line-list": "One row per case",
    },
    "date_order": DETECT | {"dmy": "Day first", "mdy": "Month first"},
    "weeks": DETECT | {"iso": "ISO (Europe)", "mmwr": "MMWR (US)"},
    "dated_by": DETECT | {"start": "Its first day", "end": "Its last day"},
    "decimal": DETECT | {"point": "Point: 1.5", "comma": "Comma: 1,5"},
    "encoding": DETECT
    | {
        "utf-8": "Unicode (UTF-8)",
        "cp1252": "Western European",
        "cp1250": "Central European",
        "cp1257": "Baltic",
        "cp1254": "Turkish",
        "cp1251": "Cyrillic",
        "cp1253": "Greek",
        "cp932": "Japanese",
        "gb18030": "Chinese",
        "cp949": "Korean",
        "mac_roman": "Old Macintosh",
    },
    "absent": {"": "Is missing", "zero": "Is zero"},
    "blank": DETECT | {"missing": "Is missing", "zero": "Is zero"},
    HEADER_SUM: {"": "Keep them apart", "1": "Add them up"},
}
FEED_TITLES = {name: f"{feed.region} ({name.upper()})" for name, feed in LIVE_FEEDS.items()}
FEED_TITLES |= {"dpc": "Italy, 2020 to 2025", "demo": "Simulated"}
METHOD_TITLES = {name: method.title or name.capitalize() for name, method in METHODS.items()}
LEVEL_TITLES = {"nation": "Nation", "region": "Regions", "province": "Provinces", "local": "Local areas"}


@dataclass(frozen=True)
class Shown:
    """A list has `choices`, or `options` that are ready for the browser."""

    value: str
    choices: dict[str, str] = field(default_factory=dict)
    hidden: bool = False
    options: list[dict[str, Any]] = field(default_factory=list)


def shown(name: str, address: Address, view: str) -> Shown:
    """When the data cannot be read, a control keeps its place and the value that it was given."""
    given = address.query.get(name, "")
    try:
        if not _applies(name, address, view):
            return Shown(given, hidden=True)
        if name in _BY_NAME:
            return _BY_NAME[name](address)
    except InputError:
        return Shown(given, {given: given or "–"}, hidden=name == AGE and not given)
    choices = CHOICES.get(name, {})
    return Shown(given.lower() or next(iter(choices)), choices) if choices else Shown(given)


def _applies(name: str, address: Address, view: str) -> bool:
    if view == "curves":
        growth = address.query.get("model", "growth") == "growth"
        return growth if name in ("epsilon", "sigma", "barrier", "mu") else name != "formula" or not growth
    if isinstance(address, WholeProject) and name in ("level", "area"):
        return False
    if view == "signals" and name == "sensitivity":
        return True
    if name in TABLE_FIELDS:
        return isinstance(address.source, TableSource) and (
            name in address.query or has_effect(name, address)
        )
    if any(name in own for own in OWN_SETTINGS.values()) and name not in OWN_SETTINGS[address.method]:
        return False
    if name == "smoothing":
        return address.whole_series.calendar.is_daily
    return name != "pooling" or len(address.whole_series.areas) > 1


def _feed(address: Address) -> Shown:
    own = {} if library().own_feed else {"": "This server's file"}
    if jobs := library().jobs:
        own = {"": "All series"} | {key: job.label for key, job in jobs.items()}
        if address.is_of_a_whole_project and not isinstance(address, WholeProject):
            return Shown(next(iter(jobs)), own | FEED_TITLES)
    if "upload" in address.query:
        return Shown("upload", {"upload": "Your file", **own, **FEED_TITLES})
    return Shown(
        "demo" if address.opened.instead else address.query.get("feed", library().own_feed), own | FEED_TITLES
    )


def _listed(value: str, choices: dict[str, str]) -> Shown:
    return Shown(value, choices, hidden=len(choices) < 2)


def _level(address: Address) -> Shown:
    titles = {name: LEVEL_TITLES[name] for name in address.source.levels}
    # A feed with local areas has its states beside the nation.
    return _listed(address.selection.level, titles | ({"nation": "States"} if "local" in titles else {}))


def _age(address: Address) -> Shown:
    groups = address.source.age_groups(address.selection)
    if not groups:
        return Shown("", hidden=True)
    *narrow, all_ages = groups
    chosen = checks.choice("age group", address.query.get(AGE, all_ages), groups)
    return _listed("" if chosen == all_ages else chosen, {"": "All ages"} | {one: one for one in narrow})


def _indicator(address: Address) -> Shown:
    indicator = address.whole_series.indicator
    return _listed(
        indicator.name, {indicator.name: indicator.label, **address.source.indicators(address.selection)}
    )


def _period(address: Address) -> Shown:
    chosen = address.query.get("period", "all")
    periods = {"all": "All dates", **{key: text for key, (text, _) in RECENT_PERIODS.items()}}
    periods |= {str(year): str(year) for year in address.series.dates.year.unique()[::-1]}
    is_papers = chosen == paper_dates.PERIOD and address.series.is_paper_series
    return Shown(chosen, {chosen: "The paper's" if is_papers else chosen.replace("..", " to "), **periods})


def _sensitivity(address: Address) -> Shown:
    choices = CHOICES["sensitivity"]
    if address.settings.false_alarms_per_year:
        return Shown("", {"": "Set by the budget", **choices})
    return Shown(address.settings.sensitivity, choices)


def _number(name: str) -> Callable[[Address], Shown]:
    def show(address: Address) -> Shown:
        value, (lower, upper) = getattr(address.settings, name), address.settings.barriers
        if name == "barrier":
            return Shown(f"{lower:g}" if lower == upper else "")
        return Shown(value if isinstance(value, str) else f"{value:g}")

    return show


def _columns(name: str, more: dict[str, str], default: dict[str, str] = DETECT) -> Callable[[Address], Shown]:
    def show(address: Address) -> Shown:
        columns = address.table.edges
        return Shown(address.query.get(name, ""), default | {one.name: one.name for one in columns} | more)

    return show


def _sheet(address: Address) -> Shown:
    sheets = address.table.sheets
    return _listed(next(iter(sheets), ""), {name: name for name in sorted(sheets)})


_BY_NAME: dict[str, Callable[[Address], Shown]] = {
    "feed": _feed,
    "level": _level,
    AGE: _age,
    "area": lambda address: Shown(
        address.area, hidden=len(address.series.areas) < 2, options=places.options(address.series)
    ),
    "indicator": _indicator,
    "period": _period,
    "as_of": lambda address: Shown(str(address.selection.as_of or address.series.known_on)),
    "method": lambda address: Shown(address.method, METHOD_TITLES),
    "sensitivity": _sensitivity,
    **{name: _number(name) for name, one in FIELDS.items() if one.scale},
    "sheet": _sheet,
    "date_column": _columns("date_column", {}),
    "area_column": _columns(
        "area_column", {AREAS_IN_HEADER: "Each column is an area", NO_AREA: "None: one series"}
    ),
    "pathogen_column": _columns("pathogen_column", {NO_AREA: "None"}),
    "coverage_column": _columns("coverage_column", {}, {"": "Not used"}),
    "release_column": _columns("release_column", {NO_AREA: "None"}),
}
