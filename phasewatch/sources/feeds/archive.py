"""Earlier releases, from a publisher's archive of weekly files."""

from dataclasses import replace
from datetime import date, timedelta
from math import ceil

import pandas as pd

from phasewatch.core.calendar import WEEK
from phasewatch.core.errors import InputError, NotPublished, joined
from phasewatch.core.releases import Releases
from phasewatch.core.series import SeriesSet
from phasewatch.sources.context import Fetched, Refresh
from phasewatch.sources.feeds.feed import Archive, Feed, Offer
from phasewatch.sources.feeds.files import fetch, series_in
from phasewatch.sources.losses import holdings_of

# These hold most of what a nowcast can learn, and keep a first run's downloads under 15 MB.
WEEKS_BACK = 12
# A release stands in for this many missing ones after it. It would be a poor replay of any later day.
MOST_WEEKS_MISSED = 2
# A recent file may yet be added to the archive. An older one that is missing will stay so.
RECENT, RECENT_ABSENCE, LASTING_ABSENCE = timedelta(weeks=4), timedelta(days=1), timedelta(days=90)


def with_archive(
    feed: Feed, offer: Offer, newest: SeriesSet, as_of: date | None, refresh: Refresh
) -> SeriesSet:
    """The newest series, with the releases that a run as of that day needs, as far as they can be had."""
    assert offer.archive
    delay, last_week = timedelta(offer.archive.delay_days), newest.dates[-1].date()
    known_on = min(as_of or date.max, last_week + delay)
    found, warnings = {last_week + delay: newest}, dict.fromkeys(newest.origin.warnings)
    for week in _weeks_wanted(offer.archive, last_week, known_on):
        if min(found) > known_on and (known_on - week - delay).days // WEEK > MOST_WEEKS_MISSED:
            break
        try:
            fetched = _fetch_week(feed, offer, week, refresh)
            found[week + delay] = series_in(feed, offer, fetched)
        except NotPublished:
            continue
        except InputError as error:
            # The other weeks would most likely fail alike, each after its own wait.
            left_out = "Some earlier releases are left out, so a replay or nowcast may be poorer."
            warnings[joined(left_out, error.message)] = None
            break
        warnings |= dict.fromkeys(fetched.warnings)
    series = replace(newest, origin=replace(newest.origin, warnings=tuple(warnings)))
    if len(found) < 2:
        return series
    days = sorted(found)
    # A file may have been saved again after its day, with weeks that were not yet known.
    known = (found[day].until(day - delay) for day in days)
    grids = (one.aligned(one.counts, newest.dates, newest.areas) for one in known)
    return replace(series, releases=Releases.of(pd.DatetimeIndex(days).as_unit("s"), grids))


def _weeks_wanted(archive: Archive, last_week: date, known_on: date) -> list[date]:
    """The last weeks of the releases up to `known_on`, from the latest back, without the newest file's."""
    latest = max(ceil(((last_week - known_on).days + archive.delay_days) / WEEK), 1)
    ago = range(latest, latest + WEEKS_BACK)
    return [
        last_week - timedelta(weeks=weeks)
        for weeks in ago
        if weeks * WEEK <= (last_week - archive.since).days
    ]


def _fetch_week(feed: Feed, offer: Offer, week: date, refresh: Refresh) -> Fetched:
    assert offer.archive
    return fetch(
        feed,
        offer.archive.path.format(week=week),
        lambda content: holdings_of([series_in(feed, offer, Fetched(content))]),
        refresh,
        immutable=True,
        absent_for=RECENT_ABSENCE if date.today() - week < RECENT else LASTING_ABSENCE,
    )
