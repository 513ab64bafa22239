"""A live feed: files that a publisher keeps on GitHub, with a spec for each indicator."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import PurePosixPath

from phasewatch.core import checks
from phasewatch.core.cache import remembered
from phasewatch.core.errors import InputError, SourceUnavailable
from phasewatch.core.selection import Selection
from phasewatch.core.series import Indicator, Origin, SeriesSet
from phasewatch.sources.context import NO_LEVELS, Fetched, Populations, Refresh
from phasewatch.sources.interface import Source
from phasewatch.sources.losses import Holdings, holdings_of
from phasewatch.sources.tables.files import read_table
from phasewatch.sources.tables.read import read
from phasewatch.sources.tables.spec import TableSpec
from phasewatch.sources.tables.table import Table

GITHUB = "https://raw.githubusercontent.com"
MOST_BYTES = 200 * 10**6


@dataclass(frozen=True, eq=False)
class Offer:
    """One indicator. `path` is OWNER/REPOSITORY/BRANCH/FILE.

    `finish` does what a spec cannot say. It is given the series of `spec`, and then those of `beside`.
    """

    path: str
    licence: str
    spec: TableSpec
    # For a column whose name the publisher writes in two ways: the spec's name, and the other.
    aliases: tuple[tuple[str, str], ...] = ()
    beside: tuple[TableSpec, ...] = ()
    finish: Callable[..., SeriesSet] = lambda series: series


@dataclass(frozen=True, eq=False)
class Feed:
    """The first offer is the default, and the first for each pathogen leads a bulletin.

    `populations` names a file, and gives the function that reads people by area from it.
    """

    name: str
    publisher: str
    region: str
    total: str
    offers: tuple[Offer, ...]
    country: str | None = None
    populations: tuple[str, Callable[[Table], dict[str, float]]] | None = None

    @property
    def indicators(self) -> dict[str, Indicator]:
        return {offer.spec.indicator.name: offer.spec.indicator for offer in self.offers}


class LiveSource(Source):
    def __init__(self, feed: Feed, refresh: Refresh) -> None:
        self.feed, self._refresh = feed, refresh
        self._fetched = cache(self._fetch)

    def indicators(self, selection: Selection) -> dict[str, str]:
        return {name: indicator.label for name, indicator in self.feed.indicators.items()}

    def pathogens(self, selection: Selection) -> list[str]:
        first = {one.pathogen: name for name, one in reversed(self.feed.indicators.items()) if one.pathogen}
        return [name for name in self.feed.indicators if name in first.values()]

    def bulletin(self, selection: Selection) -> list[str]:
        return self.pathogens(selection)

    def series(self, selection: Selection) -> SeriesSet:
        selection.refuse_table_options()
        names = list(self.feed.indicators)
        offer = self.feed.offers[
            names.index(checks.choice("indicator", selection.indicator or names[0], names))
        ]
        fetched = self._fetched(offer.path)
        if isinstance(fetched, InputError):
            raise fetched
        series = _read(self.feed, offer, fetched)
        warnings = (*fetched.warnings, *series.origin.warnings, *[NO_LEVELS] * (selection.level != "nation"))
        return replace(series, origin=replace(series.origin, checked=fetched.checked, warnings=warnings))

    def populations(self, selection: Selection) -> Populations:
        """A briefing can do without them."""
        if self.feed.populations and isinstance(fetched := self._fetched(self.feed.populations[0]), Fetched):
            try:
                return Populations(self.feed.populations[1](_table(fetched, ())))
            except InputError:
                pass
        return Populations()

    def _fetch(self, path: str) -> Fetched | InputError:
        """A failure is kept too, so that a file that two indicators share is asked for once."""
        base = os.environ.get("PHASEWATCH_FEEDS") or GITHUB
        _, repository, *_, name = path.split("/")
        try:
            if "://" not in base:
                return Fetched((checks.path(base) / path).read_bytes())
            from phasewatch.sources.download import Download  # requests is slow to import.

            kept_as = f"{self.feed.name}-{repository}-{name}"
            url, check = f"{base.rstrip('/')}/{path}", partial(self._holdings, path)
            return Download(url, kept_as, f"{repository}/{name}", check, MOST_BYTES).fetch(self._refresh)
        except OSError as error:
            return SourceUnavailable(
                f"Could not read {path} in the folder that PHASEWATCH_FEEDS names: {error.strerror}."
            )
        except InputError as error:
            return error

    def _holdings(self, path: str, content: bytes) -> Holdings:
        """Raises `InputError` if nothing that the file is used for can be read from it."""
        fetched = Fetched(content)
        if offers := [offer for offer in self.feed.offers if offer.path == path]:
            found = []
            for offer in offers:
                try:
                    found.append(_read(self.feed, offer, fetched))
                except InputError:
                    if offer is offers[-1] and not found:
                        raise
            return holdings_of(found)
        assert self.feed.populations
        people = self.feed.populations[1](_table(fetched, ()))
        return Holdings(len(people), frozenset(people))


@remembered
def _table(fetched: Fetched, aliases: tuple[tuple[str, str], ...]) -> Table:
    table = read_table(fetched.content)
    names = {column.name for column in table.columns}
    for column in table.columns:
        column.name = next(
            (ours for ours, other in aliases if other == column.name and ours not in names), column.name
        )
    return replace(table, fingerprint=(fetched.fingerprint, aliases))


@remembered
def _read(feed: Feed, offer: Offer, fetched: Fetched) -> SeriesSet:
    origin = Origin(feed.publisher, fetched.fingerprint, offer.licence)
    try:
        table = _table(fetched, offer.aliases)
        series = offer.finish(*(read(table, spec, origin) for spec in (offer.spec, *offer.beside)))
    except InputError as error:
        # What follows the first sentence is advice on options, which a feed does not take.
        name, fault = PurePosixPath(offer.path).name, str(error).partition(". ")[0].rstrip(".")
        raise SourceUnavailable(
            f"{name} is not as expected: it is damaged, or its layout has changed. {fault}."
        ) from None
    return replace(series, country=feed.country, known_totals=frozenset({feed.total}))
