"""The model's inputs, for training and for use. Each is from its own date or earlier, and free of units."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntFlag, auto
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import WEEK
from phasewatch.methods.outlook.course import Course, Named
from phasewatch.methods.outlook.distribution import WEEKS_AHEAD
from phasewatch.methods.outlook.weekly import Weekly

# No input counts for more than this, so that a wild report cannot take the model far from all it has seen.
LARGEST_INPUT = 3.0
# An area that is this noisy counts half as much among the others as one without noise.
TYPICAL_NOISE = 0.15
# At this difference in weekly growth, the others count half.
FAR_APART = 0.5
HEIGHTS = (
    "below_past_high",
    "share_of_record",
    "share_of_usual_peak",
    "heading_for_record",
    "share_of_year_spent",
)
COMPANIONS_SEASON = (
    *("past_change_2", "past_change_4", "past_stage", "rhythm", "below_past_high", "share_of_record"),
    *("near_peak", "past_peak"),
)


class Group(IntFlag):
    """What an input is made from. It is zero if any of that is missing or left out."""

    OWN_TREND = auto()
    OTHER_AREAS = auto()
    COMPANION = auto()
    SEASON_AND_LEVEL = auto()


@dataclass(frozen=True)
class Inputs:
    """`values` has shape (inputs, weeks, areas), and the other arrays (weeks, areas).

    Attributes
    ----------
    names, groups
        Of each input.
    rows
        The rows of the series on which the weeks end.
    anchor
        The log(value + offset) from which the model predicts the change.
    earlier
        The same for the mean of the two weeks before the latest, which the next two are compared with.
    latest
        The same for the latest week; NaN if it has no report.
    ceiling
        By area.
    """

    names: tuple[str, ...]
    groups: NDArray[np.int_]
    rows: NDArray[np.intp]
    values: Floats
    anchor: Floats
    offset: Floats
    earlier: Floats
    latest: Floats
    ceiling: Floats
    weeks_of_data: NDArray[np.integer]


def inputs_for(weekly: Weekly, companion: Weekly | None, weeks: int) -> Inputs:
    """For the last `weeks` weeks, or as many as there are."""
    course = Course(weekly, min(weeks, len(weekly.rows)))
    found = [
        (name, group, values)
        for group, named in _by_group(course, companion)
        for name, values in named.items()
    ]
    names, groups, arrays = zip(*found, strict=True)
    values = np.empty((len(arrays), *course.anchor.shape))
    for place, array in zip(values, arrays, strict=True):
        np.clip(array, -LARGEST_INPUT, LARGEST_INPUT, out=place)
        np.putmask(place, np.isnan(place), 0)
    return Inputs(
        names=names,
        groups=np.array(groups),
        rows=course.at(weekly.rows),
        values=values,
        anchor=course.anchor,
        offset=course.offset,
        earlier=course.earlier,
        latest=course.latest,
        ceiling=weekly.ceiling,
        weeks_of_data=course.weeks_of_data,
    )


def _by_group(course: Course, companion: Weekly | None) -> Iterator[tuple[Group, Named]]:
    weekly, trend, season = course.weekly, course.trend, course.season
    takes_part = course.at(weekly.takes_part)
    tells = takes_part & course.at(weekly.is_called) & ~np.isnan(course.latest)
    weight = tells / (1 + (course.noise / TYPICAL_NOISE) ** 2)
    # An area whose growth is far from the others' is going its own way.
    apart = np.nan_to_num(trend["growth"] - _mean_of_others(trend["growth"], weight))
    together = takes_part / (1 + (apart / FAR_APART) ** 4)

    def of_others(named: Named, *names: str) -> Named:
        means = {name: _mean_of_others(named[name], weight) for name in names}
        return {f"others_{name}": mean * together for name, mean in means.items()}

    yield Group.OWN_TREND, trend | course.quality | _holidays(course)
    yield Group.SEASON_AND_LEVEL, season | course.height | course.clock
    yield (
        Group.OTHER_AREAS,
        of_others(trend, "change_0", "change_1", "change_2", "change_3", "growth", "acceleration")
        | {
            "others": np.log1p(weight.sum(axis=1, keepdims=True) - weight) * together / 4,
            "borrowed": course.at(weekly.borrowed),
            "borrowed_growth": course.at(weekly.pooled_growth) - trend["growth"],
        },
    )
    yield (
        Group.OTHER_AREAS | Group.SEASON_AND_LEVEL,
        of_others(season | course.height, "past_change_2", "past_change_4", "past_stage", *HEIGHTS),
    )

    theirs = _of_companion(course, companion)
    their_season = {f"companion_{name}": theirs.pop(f"companion_{name}") for name in COMPANIONS_SEASON}
    yield Group.COMPANION, theirs
    yield Group.COMPANION | Group.SEASON_AND_LEVEL, their_season
    yield (
        Group.COMPANION | Group.OTHER_AREAS,
        of_others(theirs, "companion_change_0", "companion_change_1", "companion_growth", "gap_in_reports"),
    )


def _holidays(course: Course) -> Named:
    """From two weeks back to the last week that is forecast."""
    off = course.weekly.days_off
    return {f"days_off_{ahead}": course.at(off, WEEKS_AHEAD - ahead) for ahead in range(-2, WEEKS_AHEAD + 1)}


def _mean_of_others(values: NDArray, weight: NDArray) -> NDArray:
    """Drawn a little towards zero, which it is if there are no others."""
    weight = np.where(np.isnan(values), 0, weight)
    weighted = weight * np.nan_to_num(np.clip(values, -LARGEST_INPUT, LARGEST_INPUT))
    others, their_weight = (array.sum(axis=1, keepdims=True) - array for array in (weighted, weight))
    return others / (their_weight + 0.5)


def _of_companion(course: Course, companion: Weekly | None) -> Named:
    """Without a companion, every input is missing."""
    own = course.weekly
    theirs = Course(_aligned(companion, own), len(course.anchor)) if companion else course
    present = np.where(theirs.at(theirs.weekly.is_called) & bool(companion), 1.0, np.nan)
    known = theirs.trend | theirs.season | theirs.height | theirs.quality | theirs.clock
    names = (
        *("change_0", "change_1", "change_2", "change_3", "growth", "acceleration", "noise", "missing_0"),
        *COMPANIONS_SEASON,
    )
    found = {f"companion_{name}": known[name] for name in names} | course.against(theirs) | {"companion": 1}
    return {name: values * present for name, values in found.items()}


def _aligned(companion: Weekly, own: Weekly) -> Weekly:
    """The companion's newest week as of each of the indicator's own, for the same areas."""
    within_a_week = pd.Timedelta(days=WEEK - 1)
    dates = companion.dates.as_unit(own.dates.unit)
    rows = dates.get_indexer(own.dates, method="ffill", tolerance=within_a_week)
    columns = pd.Index(companion.areas).get_indexer(own.areas)
    is_known = (rows >= 0)[:, None] & (columns >= 0)
    moved: dict[str, Any] = {
        name: np.where(is_known, array[np.ix_(rows, columns)], False if array.dtype == bool else np.nan)
        for name, array in vars(companion).items()
        if np.shape(array) == companion.values.shape
    }
    return replace(own, **moved)
