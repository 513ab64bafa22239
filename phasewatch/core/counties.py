"""The counties that make up a source's areas."""

import re
from typing import NamedTuple

from phasewatch.core.checks import folded
from phasewatch.core.countries import spelling

KIND = re.compile(r" (county|parish|city and borough|borough|census area|municipality|municipio)$")


class County(NamedTuple):
    """`code` is the five-digit FIPS code, and `area` names the area of the series that holds the county."""

    code: str
    name: str
    state: str
    area: str


def county_spelling(name: str) -> str:
    """What the ways of writing a county's name have in common.

    >>> county_spelling("Saint Louis County"), county_spelling("St. Louis")
    ('stlouis', 'stlouis')
    """
    return spelling(re.sub(r"^saint(e?) ", r"st\1 ", KIND.sub("", folded(name))))
