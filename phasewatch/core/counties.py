"""The counties that make up a source's areas."""

from typing import NamedTuple


class County(NamedTuple):
    """`code` is the five-digit FIPS code, and `area` names the area of the series that holds the county."""

    code: str
    name: str
    state: str
    area: str
