"""Earlier releases, from a publisher's archive of weekly files."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date, timedelta
from math import ceil

import numpy as np
import pandas as pd

from phasewatch.core.calendar import WEEK
from phasewatch.core.errors import InputError, NotPublished, joined
from phasewatch.core.releases import Releases
from phasewatch.core.series import SeriesSet
from phasewatch.sources.context import Fetched, Refresh
from phasewatch.sources.feeds.extracts import keep_extract, kept_extract
from phasewatch.sources.feeds.feed import Archive, Feed, Offer
from phasewatch.sources.feeds.files import fetch, series_in
from phasewatch.sources.losses import holdings_of

# A release stands in for this many missing ones after it. It would be a poor replay of any later day.
MOST_WEEKS_MISSED = 2
# A recent file may yet be added to the archive. An older one that is missing will stay so.
RECENT, RECENT_ABSENCE, LASTING_ABSENCE = timedelta(weeks=4), timedelta(days=1), timedelta(days=90)


def with_archive(
    feed: Feed, offer: Offer, newest: SeriesSet, last_week: date, as_of: date | None, refresh: Refresh
) -> SeriesSet:
    """The newest series, with the releases that a run as of that day needs, as far as they can be had.

    `last_week` is that of the newest file, which an age group may not reach.
    """
    assert offer.archive
    delay = timedelta(offer.archive.delay_days)
    newest_day = last_week + delay
    known_on = min(as_of or date.max, newest_day)
    found, warnings = {newest_day: newest}, dict.fromkeys(newest.origin.warnings)
    for week in _weeks_wanted(offer.archive, last_week, known_on):
        if min(found) > known_on and (known_on - week - delay).days // WEEK > MOST_WEEKS_MISSED:
            break
        try:
            found[week + delay], said = _release(feed, offer, newest, week, refresh)
        except NotPublished:
            continue
        except InputError as error:
            # The other weeks would most likely fail alike, each after its own wait.
            left_out = "Some earlier releases are left out, so a replay or nowcast may be poorer."
            warnings[joined(left_out, error.message)] = None
            break
        warnings |= dict.fromkeys(said)
    series = replace(newest, origin=replace(newest.origin, warnings=tuple(warnings)))
    if len(found) < 2:
        return series
    if known_on < newest_day:
        series = _widened(series, found.values())
    # The newest file never says when it came out.
    guessed = frozenset([newest_day] if offer.archive.names_days else found)
    return replace(series, releases=replace(_releases_of(found, series), guessed_days=guessed))


def _widened(series: SeriesSet, releases: Collection[SeriesSet]) -> SeriesSet:
    """A replay needs the dates and areas that the publisher has since dropped."""
    first = min(one.dates[0] for one in releases)
    dates = pd.date_range(first, series.dates[-1], freq=f"{WEEK}D", unit=series.dates.unit)
    areas = tuple(dict.fromkeys(area for one in releases for area in one.areas))
    return series.regridded(dates, areas, series.aligned(series.counts, dates, areas))


def _releases_of(found: Mapping[date, SeriesSet], grid: SeriesSet) -> Releases:
    days = pd.DatetimeIndex(sorted(found)).as_unit("s")
    each = [found[day] for day in days.date]
    counts = Releases.of(days, (one.aligned(one.counts, grid.dates, grid.areas) for one in each))
    if grid.tests is None:
        return counts
    unknown = np.full(grid.counts.shape, np.nan)
    tests = (unknown if one.tests is None else one.aligned(one.tests, grid.dates, grid.areas) for one in each)
    return replace(counts, tests=Releases.of(days, tests))


def _weeks_wanted(archive: Archive, last_week: date, known_on: date) -> list[date]:
    """The last weeks of the releases up to `known_on`, from the latest back, without the newest file's."""
    latest = max(ceil(((last_week - known_on).days + archive.delay_days) / WEEK), 1)
    ago = range(latest, latest + archive.weeks_back)
    return [
        last_week - timedelta(weeks=weeks)
        for weeks in ago
        if weeks * WEEK <= (last_week - archive.since).days
    ]


def _release(
    feed: Feed, offer: Offer, newest: SeriesSet, week: date, refresh: Refresh
) -> tuple[SeriesSet, tuple[str, ...]]:
    """The release that ends with that week, and any warnings from its download."""
    assert offer.archive
    path = offer.archive.path_of(week)
    if newest.origin.checked and (kept := kept_extract(path, offer, newest)):
        return kept, ()
    # The file serves every age group, so the lack of one is no reason to refuse it.
    all_ages = feed.offers_at("nation")[offer.spec.indicator.name]
    fetched = fetch(
        feed,
        path,
        lambda content: holdings_of([series_in(feed, all_ages, Fetched(content))]),
        refresh,
        immutable=True,
        absent_for=RECENT_ABSENCE if date.today() - week < RECENT else LASTING_ABSENCE,
    )
    # A file may have been saved again after its day, with weeks that were not yet known.
    release = series_in(feed, offer, fetched).until(week)
    if fetched.checked:
        keep_extract(path, offer, release)
    return release, fetched.warnings
