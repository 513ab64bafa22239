"""The areas of a run beside each other: which leads, in what order they come, and their rates."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from operator import itemgetter

import numpy as np

from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.series import SeriesSet

Key = Callable[[Assessment], float | str | date | None]
# Each order, and whether it runs upwards at first.
SORTS = {
    "phase": True,
    "area": True,
    "since": False,
    "growth": False,
    "doubling": False,
    "nearness": False,
    "rate": False,
}


def lead_area(series: SeriesSet) -> str:
    """The total if there is one, and else the area with the most."""
    sizes = np.nansum(series.counts, axis=0)
    if series.counties:
        # The highest shares of visits are those of the smallest places, which are mostly noise.
        held = Counter(county.area for county in series.counties)
        sizes = np.array([held[area] for area in series.areas])
    return series.areas[int(np.lexsort((-sizes, ~series.is_total[-1]))[0])]


def without_totals(assessments: Iterable[Assessment]) -> list[Assessment]:
    """All of them, if they all are totals."""
    every = list(assessments)
    return [one for one in every if not one.is_total] or every


def by_reading(assessments: Iterable[Assessment], on_map: bool = False) -> dict[Verdict, list[str]]:
    """The areas that have each reading, in the order of the verdicts."""
    areas: dict[Verdict, list[str]] = {}
    for one in assessments:
        areas.setdefault(one.on_map if on_map else one.reading, []).append(one.area)
    return {verdict: areas[verdict] for verdict in Verdict if verdict in areas}


def per_100k(assessments: Iterable[Assessment], people: Mapping[str, float]) -> dict[str, float]:
    """By area, the last span's count or the last head count, where that and the population are known."""
    rates = {}
    for one in assessments:
        measure, report = one.indicator.measure, one.newest
        if report and people.get(one.area) and (measure.is_count or measure.is_head_count):
            value = report.value if measure.is_count else report.count
            if value is not None:
                rates[one.area] = 1e5 * value / people[one.area]
    return rates


def sorted_by(assessments: Iterable[Assessment], sort: str, rates: Mapping[str, float]) -> list[Assessment]:
    """`sort` is one of `SORTS`, with a leading minus for the opposite order. Growth decides a tie."""
    keys: dict[str, Key] = {
        "phase": lambda one: one.on_map.place,
        "area": lambda one: one.area,
        "since": lambda one: one.phase.since,
        "growth": lambda one: one.pace.per_day.middle if one.pace else None,
        "doubling": lambda one: one.pace.per_day.middle if one.pace and one.pace.has_clear_sign else None,
        "nearness": lambda one: one.phase.nearness,
        "rate": lambda one: rates.get(one.area),
    }
    name = sort.removeprefix("-")
    by_growth = _unknown_last(list(assessments), keys["growth"], upwards=False)
    return _unknown_last(by_growth, keys[name], upwards=SORTS[name] != sort.startswith("-"))


def _unknown_last(assessments: list[Assessment], key: Key, upwards: bool) -> list[Assessment]:
    keyed = [(key(one), one) for one in assessments]
    known = [(value, one) for value, one in keyed if value is not None]
    known.sort(key=itemgetter(0), reverse=not upwards)
    return [one for _, one in known] + [one for value, one in keyed if value is None]
