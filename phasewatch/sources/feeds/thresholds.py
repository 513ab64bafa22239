"""CDC's own thresholds of activity for each state, from fixed commits of its package forecasttools."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from phasewatch.core.errors import InputError, NotPublished, SourceUnavailable, joined
from phasewatch.core.series import SeriesSet
from phasewatch.core.thresholds import Stated, ThresholdSource, four_rising
from phasewatch.sources.context import Fetched, Refresh
from phasewatch.sources.feeds import cdc
from phasewatch.sources.feeds.feed import Feed
from phasewatch.sources.feeds.files import fetch, table_in
from phasewatch.sources.losses import Holdings

LEVELS = ("low", "moderate", "high", "very_high")
PEOPLE_PER_RATE = 100_000
NOT_USED = "CDC's thresholds of activity are not used, so any levels come from past seasons."
# In the order of the FIPS codes.
_POSTAL = (
    "AL AK AZ AR CA CO CT DE DC FL GA HI ID IL IN IA KS KY LA ME MD MA MI MN MS MO MT NE NV NH NJ NM NY NC "
    "ND OH OK OR PA RI SC SD TN TX UT VT VA WA WV WI WY PR"
)
POSTAL_CODES = dict(zip(cdc.NAMES.values(), _POSTAL.split(), strict=True))
People = Mapping[str, float]
# By disease, state and unit.
Rows = dict[tuple[str, str, str], tuple[float, ...]]


@dataclass(frozen=True)
class Publication:
    """One file. Its levels' columns begin with `prefix`, and are in `unit` unless a column gives theirs."""

    system: str
    day: date
    commit: str
    prefix: str
    unit: str = ""

    @property
    def path(self) -> str:
        return (
            f"CDCgov/forecasttools/{self.commit}/inst/extdata/prism_thresholds/{self.system}/{self.day}.tsv"
        )

    def rows(self, fetched: Fetched) -> Rows:
        """Those that have thresholds. Raises `InputError` unless the file is whole and as expected."""
        table = table_in(fetched)
        keys = ("disease", "state_abb", *([] if self.unit else ["unit"]))
        names = (*keys, *(self.prefix + level for level in LEVELS))
        # The copy is kept for good, so a reply that broke off within a line must not pass.
        if not fetched.content.endswith(b"\n") or not {one.name for one in table.columns} >= set(names):
            raise SourceUnavailable(f"{self.day}.tsv is cut off, or its layout has changed.")
        rows: Rows = {}
        for disease, state, *cells in zip(
            *(table.column(name).cells(slice(None)) for name in names), strict=True
        ):
            with suppress(InputError):
                limits = four_rising(cells[-len(LEVELS) :])
                rows[disease, state, self.unit or cells[0]] = limits
        if not rows:
            raise SourceUnavailable(f"{self.day}.tsv holds no thresholds.")
        return rows

    def holdings(self, content: bytes) -> Holdings:
        rows = self.rows(Fetched(content))
        return Holdings(len(rows), frozenset(state for _, state, _ in rows))


ADMISSIONS = Publication("nhsn", date(2026, 8, 6), "e8c2004f8be2052bee7d1668863686727cd04cd5", "level_")
VISITS = Publication(
    "nssp", date(2026, 9, 4), "ac1390f6028ac802505b9c1aa0922f46317222ec", "perc_level_", "percent"
)


class PublishedThresholds:
    """Gives a feed's series the thresholds that are published for them. Each file is asked for once."""

    def __init__(self, feed: Feed, refresh: Refresh) -> None:
        self._feed, self._refresh = feed, refresh
        self._outcome = cache(self._fetch)

    def added_to(self, series: SeriesSet, as_of: date | None, people: Callable[[], People]) -> SeriesSet:
        """Local areas have none. Without the file, levels come from past seasons."""
        file = ADMISSIONS if series.measure.is_count else VISITS
        if self._feed is not cdc.FEED or series.counties or (as_of and as_of < file.day):
            return series
        rows = self._outcome(file)
        if isinstance(rows, NotPublished):
            # A commit's files never move, so this is a mirror that does without them.
            return series
        if isinstance(rows, InputError):
            warnings = (*series.origin.warnings, joined(NOT_USED, rows.message))
            return replace(series, origin=replace(series.origin, warnings=warnings))
        disease, people = series.indicator.pathogen, cache(people)
        by_area = tuple((area, _in_our_unit(rows, disease, area, people)) for area in series.areas)
        stated = Stated(ThresholdSource.CDC, by_area=by_area, since=file.day)
        return replace(series, indicator=replace(series.indicator, thresholds=stated))

    def _fetch(self, file: Publication) -> Rows | InputError:
        try:
            return file.rows(fetch(self._feed, file.path, file.holdings, self._refresh, immutable=True))
        except InputError as error:
            return error


def _in_our_unit(rows: Rows, disease: str, area: str, people: Callable[[], People]) -> tuple[float, ...]:
    state = POSTAL_CODES.get(area, area)
    if percentages := rows.get((disease, state, "percent")):
        # Rounded like the shares, so that a week that is exactly at a threshold stays there.
        return tuple(round(one / 100, 12) for one in percentages)
    if counts := rows.get((disease, state, "count")):
        return counts
    # The nation has only a rate.
    if (rates := rows.get((disease, state, "rate"))) and (population := people().get(area, 0)) > 0:
        return tuple(rate * population / PEOPLE_PER_RATE for rate in rates)
    return ()
