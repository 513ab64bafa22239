"""A live feed's files: fetched from GitHub, a portal or a mirror, and read as their offers say."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any

from phasewatch.core import checks
from phasewatch.core.cache import remembered
from phasewatch.core.errors import InputError, NotPublished, SourceUnavailable
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.sources.context import Fetched, Refresh
from phasewatch.sources.feeds.feed import Feed, Offer
from phasewatch.sources.feeds.query import Query
from phasewatch.sources.losses import Holdings
from phasewatch.sources.tables.files import read_table
from phasewatch.sources.tables.read import read
from phasewatch.sources.tables.table import Table

if TYPE_CHECKING:
    from phasewatch.sources.download import Download

GITHUB = "https://raw.githubusercontent.com"
MOST_BYTES = 200 * 10**6


def fetch(feed: Feed, path: str, check: Callable[[bytes], Holdings], refresh: Refresh, **how: Any) -> Fetched:
    """`how` holds further fields of the download."""
    mirror, query = os.environ.get("PHASEWATCH_FEEDS"), feed.queries.get(path)
    if mirror and "://" not in mirror:
        if query:
            with suppress(NotPublished):
                return _from_folder(mirror, f"{query.path}.csv")
        return _from_folder(mirror, path)
    from phasewatch.sources.download import Download  # requests is slow to import.

    _, repository, branch, *_, name = path.split("/")
    name = name if branch == "main" else f"{branch}_{name}"  # Each tag has a file of the same name.
    url, kept_as = f"{(mirror or GITHUB).rstrip('/')}/{path}", f"{feed.name}-{repository}-{name}"
    file = Download(url, kept_as, f"{repository}/{name}", check, MOST_BYTES, **how)
    return _from_portal(query, mirror, file, refresh) if query else file.fetch(refresh)


def _from_portal(query: Query, mirror: str | None, former: "Download", refresh: Refresh) -> Fetched:
    """`former` is the file that held these data before. A mirror or the cache may still have it."""
    from phasewatch.sources.download.socrata import get_rows

    portal = replace(
        former,
        url=query.url(mirror),
        name=f"{query.host}-{query.dataset}",
        title=f"{query.host}/{query.dataset}",
        transfer=partial(get_rows, query.columns),
    )
    try:
        return portal.fetch(refresh)
    except SourceUnavailable as error:
        if mirror and isinstance(error, NotPublished):
            with suppress(NotPublished):
                return former.fetch(refresh)
        if not refresh.is_trial and (kept := former.kept(error.message)):
            return kept
        raise


def _from_folder(folder: str, path: str) -> Fetched:
    try:
        return Fetched((checks.path(folder) / path).read_bytes())
    except OSError as error:
        kind = NotPublished if isinstance(error, FileNotFoundError) else SourceUnavailable
        raise kind(
            f"Could not read {path} in the folder that PHASEWATCH_FEEDS names: {error.strerror}."
        ) from None


@remembered
def table_in(fetched: Fetched, aliases: tuple[tuple[str, str], ...] = ()) -> Table:
    table = read_table(fetched.content, encoding="utf-8")
    names = {column.name for column in table.columns}
    for column in table.columns:
        column.name = next(
            (ours for ours, other in aliases if other == column.name and ours not in names), column.name
        )
    return replace(table, fingerprint=(fetched.fingerprint, aliases))


@remembered
def series_in(feed: Feed, offer: Offer, fetched: Fetched) -> SeriesSet:
    origin = Origin(feed.publisher, fetched.fingerprint, offer.licence)
    try:
        table = offer.prepare(table_in(fetched, offer.aliases))
        main, beside = read(table, offer.spec, origin), []
        with suppress(InputError):
            beside = [read(table, spec, origin) for spec in offer.beside]
        series = offer.finish(main, *beside)
        counties = offer.counties(table)
    except InputError as error:
        # What follows the first sentence is advice on options, which a feed does not take.
        name, fault = PurePosixPath(offer.path).name, str(error).partition(". ")[0].rstrip(".")
        raise SourceUnavailable(
            f"{name} is not as expected: it is damaged, or its layout has changed. {fault}."
        ) from None
    return replace(series, country=feed.country, known_totals=frozenset({feed.total}), counties=counties)
