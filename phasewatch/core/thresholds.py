"""Thresholds of activity that someone has stated, and that take the place of those from past seasons."""

import re
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import pairwise
from math import inf

from phasewatch.core import checks
from phasewatch.core.errors import InputError, quoted


class ThresholdSource(StrEnum):
    """Whose the thresholds are, with the codes that tables give."""

    PAST_SEASONS = "past-seasons"
    CDC = "cdc"
    ECDC = "ecdc"
    GIVEN = "given"


@dataclass(frozen=True)
class Stated:
    """Where low, medium, high and very high begin, in the series' unit; or else only where low does.

    `everywhere` serves the areas that are not in `by_area`. Nobody knew them before the day `since`.
    """

    source: ThresholdSource
    everywhere: tuple[float, ...] = ()
    by_area: tuple[tuple[str, tuple[float, ...]], ...] = ()
    since: date = date.min

    def of(self, areas: tuple[str, ...]) -> list[tuple[float, ...]]:
        own = dict(self.by_area)
        return [own.get(area, self.everywhere) for area in areas]


def four_rising(value: object) -> tuple[float, ...]:
    """From four numbers, or text such as ``"10,20,40,80"``."""
    parts = re.split(r"\s*[,; ]\s*", value.strip()) if isinstance(value, str) else value
    if isinstance(parts, list | tuple) and len(parts) == 4:
        numbers = tuple(checks.number("A threshold of activity", part, 0, inf) for part in parts)
        if all(lower < higher for lower, higher in pairwise((0, *numbers))):
            return numbers
    raise InputError(
        "activity-thresholds takes four rising numbers above 0, at which low, medium, high and very high "
        f"begin, such as 10,20,40,80; got {quoted(value)}."
    )
