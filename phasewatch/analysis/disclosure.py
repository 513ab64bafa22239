"""Which values of a user's own table must not be published: small counts, and all that gives one away."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Self

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.areas import names_a_total
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.measure import Quantity
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import window_sum

# Among so many indicators, every set is tried as the parts of each. Among more, only all the rest are.
MOST_TO_COMBINE = 8


@dataclass(frozen=True)
class Mask:
    """Shaped like the counts. What is `small` lies above zero and under `below`, and is also `hidden`."""

    below: int
    small: Bools
    hidden: Bools

    @classmethod
    def none(cls, series: SeriesSet) -> Self:
        nowhere = np.broadcast_to(False, series.counts.shape)
        return cls(0, nowhere, nowhere)

    def take(self, columns: NDArray[np.intp]) -> Self:
        return replace(self, small=self.small[:, columns], hidden=self.hidden[:, columns])

    def in_span(self, column: int, per_span: int) -> Bools:
        """By date: whether the span that ends there holds a hidden value, which its sum would give away."""
        return window_sum(self.hidden[:, column], per_span - 1) > 0

    def drawn(self, values: Floats, column: int, per_span: int = 1) -> Floats:
        """Of one area's spans, by date. Small counts all get one height, and other hidden values none."""
        is_small = self.small[:, column] & (per_span == 1)
        return np.where(is_small, self.below / 2, np.where(self.in_span(column, per_span), np.nan, values))


def masks_for(published: Sequence[SeriesSet], below: int) -> list[Mask]:
    """For the indicators of one table, each with all its areas."""
    counts_people = list(map(_counts_people, published))
    small, telling, own = [], [], []
    for series, is_count in zip(published, counts_people, strict=True):
        small.append(_is_small(series.counts, below) & is_count)
        telling.append(_telling_totals(series, small[-1], below) & is_count)
        own.append(telling[-1] | (_is_small(abs(series.counts), below) & is_count))
    masks, largest = [], np.argmax([np.nansum(one.counts) for one in published])
    for place, series in enumerate(published):
        for other in set(_given_away_by(place, published, counts_people, place == largest)):
            telling[place] |= (
                published[other].aligned(own[other].astype(float), series.dates, series.areas) > 0
            )
        # To call a total small would say that its four small parts are all 1.
        hidden = (own[place] | telling[place]) & ~np.isnan(series.counts)
        masks.append(Mask(below, small[place] & ~telling[place], hidden))
    return masks


def _is_small(values: Floats, below: int) -> Bools:
    return (values > 0) & (values < below)


def _counts_people(series: SeriesSet) -> bool:
    """A level in whole numbers, such as the patients on a ward, is a count too."""
    is_level = series.measure.quantity in (Quantity.READING, Quantity.HEAD_COUNT)
    return series.measure.is_count or (is_level and not np.nansum(series.counts % 1))


def _telling_totals(series: SeriesSet, small: Bools, below: int) -> Bools:
    """A total, less its parts that are shown, would leave the small ones, or cases of no known place."""
    is_total = series.is_total[-1] | [names_a_total(area) for area in series.areas]
    rest = series.counts - np.nansum(series.counts[:, ~is_total], axis=1, keepdims=True)
    return is_total & (small[:, ~is_total].any(axis=1, keepdims=True) | _is_small(rest, below))


def _given_away_by(
    place: int, published: Sequence[SeriesSet], counts_people: list[bool], is_largest: bool
) -> Iterator[int]:
    """The counts that an indicator adds up. A rate or a share may be made from any count beside it."""
    series = published[place]
    others = [other for other, one in enumerate(published) if other != place and counts_people[other]]
    if not counts_people[place]:
        yield from others
        return
    if len(published) > MOST_TO_COMBINE and not is_largest:
        return
    is_positive = series.counts > 0
    values = {
        other: np.nan_to_num(published[other].aligned(published[other].counts, series.dates, series.areas))[
            is_positive
        ]
        for other in others
    }
    sizes = range(2, len(others) + 1) if len(published) <= MOST_TO_COMBINE else [len(others)]
    for parts in (parts for size in sizes for parts in combinations(others, size)):
        if 2 * np.sum(sum(values[one] for one in parts) == series.counts[is_positive]) > is_positive.sum():
            yield from parts
