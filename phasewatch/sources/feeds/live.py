"""A live feed as a source: the indicator, level and age group that a selection asks for."""

from dataclasses import replace
from datetime import date
from functools import cache, lru_cache, partial

import numpy as np

from phasewatch.core import checks
from phasewatch.core.arrays import Floats
from phasewatch.core.countries import country_named
from phasewatch.core.errors import InputError, Message, joined, listed, quoted
from phasewatch.core.releases import Releases
from phasewatch.core.selection import OnlyCompanion, Selection
from phasewatch.core.series import SeriesSet
from phasewatch.sources.context import NO_LEVELS, Fetched, Populations, Refresh
from phasewatch.sources.feeds.archive import with_archive
from phasewatch.sources.feeds.feed import Feed, Offer
from phasewatch.sources.feeds.files import fetch, series_in, table_in
from phasewatch.sources.feeds.outages import without_shared_zeros
from phasewatch.sources.feeds.thresholds import PublishedThresholds
from phasewatch.sources.interface import Source
from phasewatch.sources.losses import Holdings, holdings_of
from phasewatch.sources.tables.rows import dated_rows


class LiveSource(Source):
    def __init__(self, feed: Feed, refresh: Refresh) -> None:
        self.feed, self._refresh = feed, refresh
        self.levels = ("nation", "local") if feed.local_offers else ()
        self._outcome = cache(self._fetch)
        self._thresholds = PublishedThresholds(feed, refresh)
        self._age_groups = cache(self._read_age_groups)
        # An indicator is asked for again as another's companion, and its archive is slow to go through.
        self._series = lru_cache(len(feed.offers))(self._build_without_outages)

    def indicators(self, selection: Selection) -> dict[str, str]:
        return {name: one.spec.indicator.label for name, one in self.feed.offers_at(selection.level).items()}

    def pathogens(self, selection: Selection) -> list[str]:
        first: dict[str, str] = {}
        for name, offer in self.feed.offers_at(selection.level).items():
            first.setdefault(offer.spec.indicator.pathogen, name)
        return [name for pathogen, name in first.items() if pathogen]

    def bulletin(self, selection: Selection) -> list[str]:
        return self.pathogens(selection)

    def default_companion(self, selection: Selection) -> str | None:
        return self._offer(selection).companion

    def series(self, selection: Selection) -> SeriesSet:
        selection.refuse_table_options(but="where")
        offer = self._offer(selection)
        if selection.where:
            offer = offer.for_age(self._age_group(offer, selection))
        series = self._series(offer, selection.level, selection.as_of)
        if isinstance(selection, OnlyCompanion):
            return series
        return self._thresholds.added_to(
            series, selection.as_of, lambda: self.populations(Selection()).people
        )

    def _build_without_outages(self, offer: Offer, level: str, as_of: date | None) -> SeriesSet:
        def witnesses() -> list[SeriesSet]:
            others = (self.feed.offers_at(level)[name] for name in offer.witnesses)
            return [series_in(self.feed, one, self._fetched(one.path)) for one in others]

        series = self._build(offer, level, as_of)
        return without_shared_zeros(series, witnesses) if offer.witnesses else series

    def _build(self, offer: Offer, level: str, as_of: date | None) -> SeriesSet:
        fetched = self._fetched(offer.path)
        series = series_in(self.feed, offer, fetched)
        has_level = level == "nation" or (level == "local" and self.feed.local_offers)
        warnings = (*fetched.warnings, *series.origin.warnings, *([] if has_level else [NO_LEVELS]))
        series = replace(series, origin=replace(series.origin, checked=fetched.checked, warnings=warnings))
        if offer.archive:
            all_ages = self.feed.offers_at(level)[offer.spec.indicator.name]
            last_week = series_in(self.feed, all_ages, fetched).dates[-1].date()
            return with_archive(self.feed, offer, series, last_week, as_of, self._refresh)
        return series

    def age_groups(self, selection: Selection) -> list[str]:
        offer = self._offer(selection)
        return self._age_groups(offer) if offer.age_column else []

    def by_age(self, selection: Selection, area: str) -> SeriesSet:
        offer, whole = self._offer(selection), self.series(replace(selection, where=()))
        groups, place = self._age_groups(offer), whole.areas[whole.columns([area])[0]]
        each = [self.series(replace(selection, where=(f"age={group}",))) for group in groups]

        def side_by_side(day: date | None) -> Floats:
            grids = (
                one.releases.counts(one.counts.shape, day) if one.releases else one.counts for one in each
            )
            pairs = zip(each, grids, strict=True)
            return np.hstack([one.aligned(grid, whole.dates, [place]) for one, grid in pairs])

        counts, releases = side_by_side(None), None
        # A country may report some of the groups, or none, and may have reported others in the past.
        (reported,) = np.nonzero(~(np.isnan(counts) & np.isnan(side_by_side(selection.as_of))).all(axis=0))
        if whole.releases and all(each[column].releases for column in reported):
            days = whole.releases.days
            releases = Releases.of(days, (side_by_side(day)[:, reported] for day in days.date))
            releases = replace(releases, guessed_days=whole.releases.guessed_days)
        return replace(
            whole.regridded(whole.dates, tuple(groups[column] for column in reported), counts[:, reported]),
            indicator=replace(whole.indicator, part=f"{place}, by age"),
            known_totals=frozenset({offer.all_ages}),
            releases=releases,
            country=whole.country or country_named(place),
        )

    def populations(self, selection: Selection) -> Populations:
        """Those of all ages only. A briefing can do without them."""
        if not self.feed.populations or selection.where:
            return Populations()
        path, people_in = self.feed.populations
        try:
            fetched = self._fetched(path)
            return Populations(people_in(table_in(fetched)), warnings=fetched.warnings)
        except InputError:
            return Populations()

    def hub_names(self, selection: Selection, series: SeriesSet) -> tuple[str, tuple[str, ...]]:
        if target := self._offer(selection).hub_target:
            return target, tuple(map(self.feed.hub_location, series.areas))
        return super().hub_names(selection, series)

    def _offer(self, selection: Selection) -> Offer:
        offers = self.feed.offers_at(selection.level)
        name = selection.indicator or next(iter(offers))
        if name in self.feed.indicators and name not in offers:
            raise InputError(f"{name} is not published for local areas. Choose from {listed(offers)}.")
        return offers[checks.choice("indicator", name, offers)]

    def _read_age_groups(self, offer: Offer) -> list[str]:
        """The publisher's labels, with that for all ages last."""
        if not offer.age_column:
            raise InputError(f"{offer.spec.indicator.name} is not published by age group.")
        fetched, layout = self._fetched(offer.path), offer.spec.layout
        series_in(self.feed, offer, fetched)  # It says so if the file's layout has changed.
        table = table_in(fetched, offer.aliases)
        any_age = tuple(pair for pair in layout.where if pair[0] != offer.age_column)
        rows = dated_rows(table, replace(layout, where=any_age)).rows
        groups = set(table.column(offer.age_column).cells(rows)) - {offer.all_ages, ""}
        # By their first age, which puts 5-14 before 15-64. Unknown ages go after those.
        return [
            *sorted(groups, key=lambda group: group.partition("-")[0].rstrip("+").zfill(3)),
            offer.all_ages,
        ]

    def _age_group(self, offer: Offer, selection: Selection) -> str:
        column, _, group = selection.where[0].partition("=")
        if selection.where[1:] or checks.folded(column) not in (
            "age",
            checks.folded(offer.age_column or "age"),
        ):
            raise InputError(
                joined(
                    Message(
                        "For a feed, --where takes one age group, as in age=60+.",
                        "A feed can be narrowed to one age group.",
                    ),
                    f"Other filters, such as {quoted(selection.where[-1])}, are for a table file.",
                )
            )
        return checks.choice("age group", group.strip(), self._age_groups(offer))

    def _fetched(self, path: str) -> Fetched:
        if isinstance(outcome := self._outcome(path), InputError):
            raise outcome
        return outcome

    def _fetch(self, path: str) -> Fetched | InputError:
        """A failure is kept too, so that a file that two indicators share is asked for once."""
        try:
            return fetch(self.feed, path, partial(self._holdings, path), self._refresh)
        except InputError as error:
            return error

    def _holdings(self, path: str, content: bytes) -> Holdings:
        """Raises `InputError` if nothing that the file is used for can be read from it."""
        fetched = Fetched(content)
        if offers := [offer for offer in (*self.feed.offers, *self.feed.local_offers) if offer.path == path]:
            found = []
            for offer in offers:
                try:
                    found.append(series_in(self.feed, offer, fetched))
                except InputError:
                    if offer is offers[-1] and not found:
                        raise
            return holdings_of(found)
        assert self.feed.populations
        people = self.feed.populations[1](table_in(fetched))
        return Holdings(len(people), frozenset(people))
