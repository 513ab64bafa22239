"""A live feed's files: fetched from GitHub or a mirror, and read as their offers say."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from phasewatch.core import checks
from phasewatch.core.cache import remembered
from phasewatch.core.errors import InputError, NotPublished, SourceUnavailable
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.sources.context import Fetched, Refresh
from phasewatch.sources.feeds.feed import Feed, Offer
from phasewatch.sources.losses import Holdings
from phasewatch.sources.tables.files import read_table
from phasewatch.sources.tables.read import read
from phasewatch.sources.tables.table import Table

GITHUB = "https://raw.githubusercontent.com"
MOST_BYTES = 200 * 10**6


def fetch(feed: Feed, path: str, check: Callable[[bytes], Holdings], refresh: Refresh, **how: Any) -> Fetched:
    """`how` holds further fields of the download."""
    base = os.environ.get("PHASEWATCH_FEEDS") or GITHUB
    if "://" in base:
        from phasewatch.sources.download import Download  # requests is slow to import.

        _, repository, branch, *_, name = path.split("/")
        name = name if branch == "main" else f"{branch}_{name}"  # Each tag has a file of the same name.
        url, kept_as = f"{base.rstrip('/')}/{path}", f"{feed.name}-{repository}-{name}"
        return Download(url, kept_as, f"{repository}/{name}", check, MOST_BYTES, **how).fetch(refresh)
    try:
        return Fetched((checks.path(base) / path).read_bytes())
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
        table = table_in(fetched, offer.aliases)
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
