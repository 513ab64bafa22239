"""What a live feed declares: its files, and how each indicator is read from them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Self

from phasewatch.core.counties import County
from phasewatch.core.indicator import Indicator
from phasewatch.core.series import SeriesSet
from phasewatch.sources.feeds.query import Query
from phasewatch.sources.tables.spec import TableSpec
from phasewatch.sources.tables.table import Table


@dataclass(frozen=True)
class Archive:
    """A file for each past release, laid out like the newest.

    `path` holds ``{week}``, which stands for the release's last week, or ``{day}``, the day it came out.
    The first such week is `since`, and a release is due `delay_days` after its week. A run takes
    `weeks_back` releases: twelve hold most of what a nowcast can learn.
    """

    path: str
    since: date
    delay_days: int
    weeks_back: int = 12

    @property
    def names_days(self) -> bool:
        """If not, the day of each release is a guess."""
        return "{day}" in self.path

    def path_of(self, week: date) -> str:
        return self.path.format(week=week, day=week + timedelta(self.delay_days))


@dataclass(frozen=True)
class Offer:
    """One indicator at one geographic level.

    Attributes
    ----------
    path
        OWNER/REPOSITORY/BRANCH/FILE.
    aliases
        For a column whose name the publisher writes in two ways: the spec's name, and the other.
    beside, finish
        `finish` does what a spec cannot say. It is given the series of `spec`, and then those of `beside`
        if the file still has them all.
    age_column
        The column of age groups, if there is one. The specs keep its rows for all ages.
    counties
        Reads the counties that make up the areas.
    prepare
        Mends the file's cells before they are read.
    witnesses
        Other indicators from the same reports. A zero is an outage if they are all zero too.
    hub_target
        Its name in a forecast hub, if one takes forecasts of it for these areas.
    companion
        The name of another indicator of the feed that moves with this one.
    """

    path: str
    licence: str
    spec: TableSpec
    aliases: tuple[tuple[str, str], ...] = ()
    beside: tuple[TableSpec, ...] = ()
    finish: Callable[..., SeriesSet] = lambda series: series
    age_column: str | None = None
    archive: Archive | None = None
    counties: Callable[[Table], tuple[County, ...]] = lambda table: ()
    hub_target: str = ""
    prepare: Callable[[Table], Table] = lambda table: table
    witnesses: tuple[str, ...] = ()
    companion: str | None = None

    @property
    def all_ages(self) -> str:
        """The publisher's label."""
        return dict(self.spec.layout.where)[str(self.age_column)]

    def for_age(self, group: str) -> Self:
        def narrowed(spec: TableSpec) -> TableSpec:
            where = tuple((dict(spec.layout.where) | {str(self.age_column): group}).items())
            indicator = replace(spec.indicator, part=f"age {group}", age=group)
            return replace(spec, layout=replace(spec.layout, where=where), indicator=indicator)

        if group == self.all_ages:
            return self
        return replace(self, spec=narrowed(self.spec), beside=tuple(map(narrowed, self.beside)))


def paired(companions: Mapping[str, str], *offers: Offer) -> tuple[Offer, ...]:
    """The offers, each with the companion that `companions` gives for the name of its indicator."""
    return tuple(replace(offer, companion=companions.get(offer.spec.indicator.name)) for offer in offers)


@dataclass(frozen=True, eq=False)
class Feed:
    """The first offer is the default, and the first for each pathogen leads a bulletin.

    `local_offers` serve the level ``local``. `populations` names a file, and gives the function that reads
    people by area from it. `hub_location` gives an area's code in the forecast hubs. `queries` gives,
    by its path, the query that has taken the place of a file.
    """

    name: str
    publisher: str
    region: str
    total: str
    offers: tuple[Offer, ...]
    country: str | None = None
    populations: tuple[str, Callable[[Table], dict[str, float]]] | None = None
    local_offers: tuple[Offer, ...] = ()
    hub_location: Callable[[str], str] = lambda area: area
    queries: Mapping[str, Query] = field(default_factory=dict)

    @property
    def indicators(self) -> dict[str, Indicator]:
        return {offer.spec.indicator.name: offer.spec.indicator for offer in self.offers}

    def offers_at(self, level: str) -> dict[str, Offer]:
        """By the name of the indicator."""
        offers = (level == "local" and self.local_offers) or self.offers
        return {offer.spec.indicator.name: offer for offer in offers}
