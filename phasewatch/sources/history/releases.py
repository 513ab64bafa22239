"""A history's releases, for a source that publishes only its newest."""

import sqlite3
from dataclasses import replace
from datetime import date

import pandas as pd

from phasewatch.core.cache import remembered
from phasewatch.core.releases import Releases
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.sources.history.file import HistoryFile
from phasewatch.sources.history.ledger import Entry, Ledger

# Data that end this long before they are seen may come from an archive.
ARCHIVED_AFTER_DAYS = 14


def keep_release(
    database: sqlite3.Connection, series: SeriesSet, selection: Selection, today: date
) -> Ledger:
    """Adds the series to the history as a release, unless it is there already.

    It counts as published today. A local file that ends by the as-of date counts as published on that date.
    """
    as_of, day = selection.as_of, today
    if series.releases:
        series = series.until(as_of)
        day = series.known_on
    elif as_of and as_of >= series.known_on and not series.origin.checked:
        day = min(as_of, today)
    ledger = Ledger.open(database, series, selection)
    if not (ledger.holds_current(day) or ledger.holds_current(today)):
        ledger.add_current(day)
    return ledger


@remembered
def with_releases(series: SeriesSet, selection: Selection, history: HistoryFile, today: date) -> SeriesSet:
    """The series as the newest of the history's releases. A source's own releases are left as they are."""
    with history.reading() as database:
        if series.releases or not (ledger := Ledger.find(database, series, selection)).entries:
            return series
        entries, unstored = [entry for entry in ledger.entries if entry.day <= today], None
        if not ledger.holds_current(today):
            entries.append(unstored := Entry(0, today, series.dates[-1].date()))
        by_day = _by_day_published(entries)
        if len(by_day) < 2:
            return series
        grids = (ledger.current_counts if one is unstored else ledger.counts(one) for one in by_day.values())
        releases = Releases.of(pd.DatetimeIndex(list(by_day)), grids)
    if selection.as_of and selection.as_of < max(by_day):
        # A replay needs the dates and areas that the source has since dropped.
        whole = series.regridded(ledger.dates, tuple(ledger.areas), ledger.current_counts)
        return replace(whole, releases=releases)
    first = ledger.dates.get_loc(series.dates[0])
    rows, columns = range(first, first + len(series.dates)), ledger.areas.get_indexer(series.areas)
    return replace(series, releases=releases.within(rows, columns, len(ledger.areas)))


def _by_day_published(entries: list[Entry]) -> dict[date, Entry]:
    """Each day's last release, in order, up to the last of `entries`.

    Old files that end on different dates but were all seen on one day are an archive being loaded.
    Each then counts as published on its own last date.
    """
    ends: dict[date, set[date]] = {}
    for entry in entries:
        ends.setdefault(entry.day, set()).add(entry.last_date)

    def published(entry: Entry) -> date:
        is_archived = len(ends[entry.day]) > 1 and (entry.day - entry.last_date).days > ARCHIVED_AFTER_DAYS
        return entry.last_date if is_archived else entry.day

    return {
        published(entry): entry
        for entry in sorted(entries, key=published)
        if published(entry) <= published(entries[-1])
    }
