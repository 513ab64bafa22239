"""Whether the live feeds' files can still be downloaded and read."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial

import pandas as pd

from phasewatch.core.errors import InputError
from phasewatch.core.series import SeriesSet
from phasewatch.sources.context import Fetched, Refresh
from phasewatch.sources.feeds.feed import Feed, Offer
from phasewatch.sources.feeds.files import fetch, series_in, table_in
from phasewatch.sources.losses import Holdings, holdings_of

OK, FAILED = "ok", "failed"
COLUMNS = ("feed", "file", "holds", "status", "last_date", "age_days", "problem")


@dataclass(frozen=True)
class _File:
    """`last_day` is that of the indicator that ends first, since one may stop while the rest go on."""

    path: str
    holds: str
    holdings: Callable[[Fetched], Holdings]
    last_day: Callable[[Fetched], date | None] = lambda fetched: None


def checked_files(feeds: Iterable[Feed], today: date) -> pd.DataFrame:
    """A row for each file. The cache neither answers for a file nor is changed by it."""
    rows = [_row(feed, file, today) for feed in feeds for file in _files(feed)]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"last_date": "datetime64[s]", "age_days": "Int64"})


def _row(feed: Feed, file: _File, today: date) -> tuple[object, ...]:
    query = feed.queries.get(file.path)
    named = (feed.name, query.path if query else file.path, file.holds)
    try:
        fetched = fetch(
            feed, file.path, lambda content: file.holdings(Fetched(content)), Refresh(is_trial=True)
        )
        file.holdings(fetched)  # A folder's files have not been vetted yet.
    except InputError as error:
        return (*named, FAILED, None, None, str(error))
    last = file.last_day(fetched)
    return (*named, OK, last, (today - last).days if last else None, "")


def _files(feed: Feed) -> Iterator[_File]:
    by_path: dict[str, list[Offer]] = {}
    for offer in (*feed.offers, *feed.local_offers):
        by_path.setdefault(offer.path, []).append(offer)
    for path, offers in by_path.items():
        yield _of_offers(path, offers, partial(series_in, feed))
    if feed.populations:
        path, people_in = feed.populations

        def people(fetched: Fetched) -> Holdings:
            areas = frozenset(people_in(table_in(fetched)))
            return Holdings(len(areas), areas)

        yield _File(path, "populations", people)


def _of_offers(path: str, offers: list[Offer], read: Callable[[Offer, Fetched], SeriesSet]) -> _File:
    return _File(
        path,
        " ".join(offer.spec.indicator.name for offer in offers),
        lambda fetched: holdings_of(read(offer, fetched) for offer in offers),
        lambda fetched: min(read(offer, fetched).ends[-1].date() for offer in offers),
    )
