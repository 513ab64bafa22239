"""The outline of shapes that adjoin."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from phasewatch.sources.maps.shapes import Point, Ring


def merged(rings: Iterable[Ring]) -> list[Ring]:
    """The rings without the edges that two of them share, which they must pass in opposite directions.

    >>> merged([[(0, 0), (1, 0), (1, 1), (0, 0)], [(0, 0), (1, 1), (0, 1), (0, 0)]])
    [[(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]]
    """
    onward: dict[Point, list[Point]] = defaultdict(list)
    for ring in rings:
        for start, end in pairwise(ring):
            if start in onward[end]:
                onward[end].remove(start)
            elif start != end:
                onward[start].append(end)
    outlines = []
    for start in sorted(point for point, ends in onward.items() if ends):
        # As many edges leave a point as reach it, so a walk can only end where it began.
        walk = [start]
        while onward[walk[-1]]:
            walk.append(onward[walk[-1]].pop())
        if len(walk) > 1:
            outlines.append(walk)
    return outlines
