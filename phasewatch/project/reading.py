"""The options that make later exports of a table be read as this one was."""

from dataclasses import dataclass, replace

import numpy as np

from phasewatch.analysis.batch import ALL, indicators_of
from phasewatch.core.errors import InputError
from phasewatch.core.questions import Guess
from phasewatch.core.selection import AREAS_IN_HEADER, NO_AREA, Selection
from phasewatch.core.series import SeriesSet
from phasewatch.sources.tables.guesses.keys import pathogen_column
from phasewatch.sources.tables.numbers import MARKS
from phasewatch.sources.tables.source import TableSource
from phasewatch.sources.tables.spellings import has_either_order, has_marks

Options = dict[str, object]


@dataclass(frozen=True)
class Reading:
    """Indicators that are read alike. `labels` go by their names, and `options` include the indicator."""

    options: Options
    labels: dict[str, str]
    understood: tuple[str, ...]
    guesses: tuple[Guess, ...]


def readings(source: TableSource, selection: Selection, named: tuple[str, ...]) -> list[Reading]:
    """A column of diseases gives one reading of them all, so that a disease that is new is not missed."""
    each = indicators_of(source, source.first(selection), named or (ALL,), [])
    options = {one: _understood(source, one) for one in each}
    if source.pathogens(selection):
        first = options[each[0]]
        shared = {
            key: first[key] for key in first if all(one.get(key) == first[key] for one in options.values())
        }
        return [_reading(source, each, shared, list(named) or ALL)]
    groups: dict[str, list[Selection]] = {}
    for one in each:
        groups.setdefault(repr(options[one]), []).append(one)
    return [
        _reading(source, group, options[group[0]], [one.indicator for one in group if one.indicator])
        for group in groups.values()
    ]


def _reading(source: TableSource, group: list[Selection], options: Options, indicator: object) -> Reading:
    every, chosen, kept = [source.series(one) for one in group], group[0], Options()
    # An option can mean more when it is given than when it is guessed, so each is tried.
    for key, value in options.items():
        if _reads_as(source, tried := replace(chosen, **{key: value}), every[0]):  # type: ignore[arg-type]
            chosen, kept[key] = tried, value
    return Reading(
        options={"indicator": indicator, **kept},
        labels={one.indicator.name: one.indicator.label for one in every if one.indicator.is_named},
        understood=every[0].origin.understood,
        guesses=tuple(dict.fromkeys(guess for one in every for guess in one.origin.guesses)),
    )


def _understood(source: TableSource, selection: Selection) -> Options:
    table, spec = source.table(selection.sheet, selection.encoding), source.spec(selection)
    layout, measure, calendar = spec.layout, spec.indicator.measure, source.series(selection).calendar
    is_list, diseases = layout.shape == "line-list", pathogen_column(table, selection.pathogen_column)
    diseases = diseases if source.pathogens(selection) else None
    # A spelling that these cells do not show stays open, or a later export could be misread in silence.
    found = {
        "sheet": table.sheets[1:] and table.sheets[0],
        "date_column": " + ".join(layout.dates),
        "date_order": has_either_order(table, spec) and layout.date_order,
        "weeks": layout.weeks,
        "season_start": layout.season_start,
        "dated_by": spec.dated_by and calendar.dated_by,
        "area_column": AREAS_IN_HEADER if layout.shape == "areas-across" else spec.area_column or NO_AREA,
        "pathogen_column": diseases and diseases.name,
        "where": tuple(
            f"{name}={value}" for name, value in layout.where if not diseases or name != diseases.name
        ),
        "kind": "line-list" if is_list else measure.kind,
        "ceiling": np.isfinite(measure.ceiling) and measure.ceiling,
        "decimal": has_marks(table, spec)
        and next(name for name, mark in MARKS.items() if mark == layout.decimal),
        "absent": not is_list and spec.absent,
        "blank": any(one.option == "blank" for guess in spec.guesses for one in guess.rivals) and "missing",
        "release_column": layout.release,
        "coverage_column": spec.coverage,
    }
    return {key: value for key, value in found.items() if value}


def _reads_as(source: TableSource, selection: Selection, wanted: SeriesSet) -> bool:
    try:
        series = source.series(selection)
    except InputError:
        return False
    return (
        (series.areas, series.calendar, series.indicator) == (wanted.areas, wanted.calendar, wanted.indicator)
        and series.dates.equals(wanted.dates)
        and np.array_equal(series.counts, wanted.counts, equal_nan=True)
        and set(series.origin.warnings) <= set(wanted.origin.warnings)
    )
