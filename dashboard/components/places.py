"""What a search for an area looks through, in a list or in a grid. ``assets/search.js`` does the looking."""

from collections.abc import Mapping
from typing import Any

from phasewatch.core.cache import remembered
from phasewatch.core.counties import County
from phasewatch.core.names import county_words, search_words
from phasewatch.core.series import SeriesSet


def options(series: SeriesSet) -> list[dict[str, Any]]:
    """For a list. A county is offered by its own name, and leads to the area that holds it."""
    own, within = _words(series.areas, series.country, series.counties)
    return [
        *({"label": area, "value": area, "words": words} for area, words in own.items()),
        *(
            {
                "label": f"{one.name}, {one.state} (in {one.area})",
                "value": one.code,
                "words": words,
                "isWithin": True,
            }
            for one, words in within.items()
            if not one.area.startswith(f"{one.name},")
        ),
    ]


def row_words(series: SeriesSet) -> Mapping[str, str]:
    """For a grid, by area: its own words, and those of its counties."""
    own, within = _words(series.areas, series.country, series.counties)
    words = dict(own)
    for county, more in within.items():
        words[county.area] += f" {more}"
    return words


@remembered
def _words(
    areas: tuple[str, ...], country: str | None, counties: tuple[County, ...]
) -> tuple[dict[str, str], dict[County, str]]:
    own, states = search_words(areas, country), search_words(list({one.state for one in counties}), "US")
    within = county_words(list({one.code: one for one in counties if one.area in own}.values()))
    for county, words in within.items():
        own[county.area] |= states[county.state] | (
            words if county.area.startswith(f"{county.name},") else set()
        )
    return _joined(own), _joined(within)


def _joined(words: Mapping[Any, set[str]]) -> dict[Any, str]:
    return {key: " ".join(sorted(found)) for key, found in words.items()}
