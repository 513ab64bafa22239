"""CDC's weekly admissions and emergency visits by state and local area, from its hubs and its portal."""

from dataclasses import replace
from datetime import date

import numpy as np

from phasewatch.core.cache import remembered
from phasewatch.core.counties import County
from phasewatch.core.indicator import Indicator
from phasewatch.core.measure import SHARE_OF_VISITS, Measure
from phasewatch.core.series import SeriesSet
from phasewatch.sources.feeds.feed import Archive, Feed, Offer
from phasewatch.sources.feeds.outages import without_flagged_zeros, without_silent_years
from phasewatch.sources.feeds.pathogens import indicator_of
from phasewatch.sources.feeds.query import Query
from phasewatch.sources.tables.numbers import number
from phasewatch.sources.tables.spec import Key, Layout, TableSpec
from phasewatch.sources.tables.table import Table

HUBS = {"covid": "CDCgov/covid19-forecast-hub/main", "rsv": "CDCgov/rsv-forecast-hub/main"}
# Its file of all releases is about 100 MB, so influenza's come from its archive of weekly files.
FLUSIGHT = "cdcepi/FluSight-forecast-hub/main"
FLU_FILES = {
    False: ("target-hospital-admissions", date(2023, 9, 1)),
    True: ("target-ed-visits-prop", date(2025, 11, 1)),
}
SATURDAY_TO_WEDNESDAY = 4
# The hub has withdrawn this file for the portal's data set, but mirrors and caches may still hold it.
LOCAL_VISITS = f"{HUBS['covid']}/auxiliary-data/nssp-raw-data/latest.parquet"
# In place of a county or a health service area, this marks a state's own rows.
WHOLE_STATE = "All"
LOCAL_NAMES = {"covid": "covid", "flu": "influenza", "rsv": "rsv"}
PERCENTAGES = tuple(f"percent_visits_{name}" for name in LOCAL_NAMES.values())
TRENDS = tuple(f"ed_trends_{name}" for name in LOCAL_NAMES.values())
COUNTY_COLUMNS = ("fips", "county", "geography", "hsa")
# In place of a trend, these say that the row's zeros are no data.
OUTAGES = ("Data Unavailable", "No Data")
LOCAL_QUERY = Query(
    "data.cdc.gov",
    "rdmq-nq56",
    ("week_end", *COUNTY_COLUMNS, *PERCENTAGES, *TRENDS),
    f"hsa != '{WHOLE_STATE}' AND ({' OR '.join(f'{name} IS NOT NULL' for name in PERCENTAGES)})",
)
# By FIPS code, from 01. The hubs' files hold only the codes.
STATES = (
    "Alabama,Alaska,,Arizona,Arkansas,California,,Colorado,Connecticut,Delaware,District of Columbia,Florida,"
    "Georgia,,Hawaii,Idaho,Illinois,Indiana,Iowa,Kansas,Kentucky,Louisiana,Maine,Maryland,Massachusetts,"
    "Michigan,Minnesota,Mississippi,Missouri,Montana,Nebraska,Nevada,New Hampshire,New Jersey,New Mexico,"
    "New York,North Carolina,North Dakota,Ohio,Oklahoma,Oregon,Pennsylvania,,Rhode Island,South Carolina,"
    "South Dakota,Tennessee,Texas,Utah,Vermont,Virginia,,Washington,West Virginia,Wisconsin,Wyoming"
)
NAMES = {f"{code:02}": name for code, name in enumerate(STATES.split(","), 1) if name} | {"72": "Puerto Rico"}
CODES = {name: code for code, name in NAMES.items()}


# Hospitals did not have to report in the summer of 2024, nor for RSV before it. COVID-19's pandemic is
# taken to have ended with the federal emergency.
VOLUNTARY = (date(2024, 5, 1), date(2024, 10, 31))
ADMISSIONS = {
    "covid": Measure(incomparable=((date(2020, 1, 1), date(2023, 5, 11)), VOLUNTARY)),
    # Influenza's voluntary weeks lie between two seasons. Its thresholds and forecasts are better with them.
    "flu": Measure(),
    "rsv": Measure(incomparable=((date(2020, 1, 1), VOLUNTARY[1]),)),
}


def _state(key: Key) -> str:
    return NAMES.get(key[0].zfill(2), key[0])


def _from_first_value(series: SeriesSet) -> SeriesSet:
    """RSV's admissions begin with three years of empty rows, which would only cost time."""
    if not series.releases:
        return series
    first = int(series.releases.row[~np.isnan(series.releases.value)].min(initial=len(series.dates)))
    if first in (0, len(series.dates)):
        return series
    rows, width = range(first, len(series.dates)), len(series.areas)
    later = series.regridded(series.dates[first:], series.areas, series.counts[first:])
    return replace(later, releases=series.releases.within(rows, np.arange(width), width))


def _visits(pathogen: str) -> Indicator:
    return indicator_of(f"{pathogen}-ed-visits", "emergency visits", SHARE_OF_VISITS)


def _offer(pathogen: str, is_visits: bool) -> Offer:
    indicator = (
        _visits(pathogen)
        if is_visits
        else indicator_of(f"{pathogen}-admissions", "admissions", ADMISSIONS[pathogen])
    )
    companion = f"{pathogen}-{'admissions' if is_visits else 'ed-visits'}"
    target = f"wk inc {pathogen} {'prop ed visits' if is_visits else 'hosp'}"
    # FluSight's file is no witness: it is not dated, and may have had an outage filled in before the others.
    witnesses = tuple(f"{other}-ed-visits" for other in HUBS if is_visits and other != pathogen)
    if pathogen == "flu":
        file, since = FLU_FILES[is_visits]
        weekly = f"{FLUSIGHT}/auxiliary-data/target-data-archive/{file}_{{week}}.csv"
        layout = Layout(dates=("date",), values=("value",), keys=("location",))
        return Offer(
            f"{FLUSIGHT}/target-data/{file}.csv",
            "MIT",
            TableSpec(layout, indicator, _state),
            archive=Archive(weekly, since, SATURDAY_TO_WEDNESDAY),
            companion=companion,
            hub_target=target,
            witnesses=witnesses,
        )
    layout = Layout(
        dates=("target_end_date",),
        values=("observation",),
        keys=("location",),
        release="as_of",
        where=(("target", target),),
    )
    path = f"{HUBS[pathogen]}/target-data/time-series.parquet"
    spec, aliases = TableSpec(layout, indicator, _state), (("target_end_date", "date"),)
    return Offer(
        path,
        "Apache-2.0",
        spec,
        aliases,
        finish=_from_first_value,
        companion=companion,
        hub_target=target,
        witnesses=witnesses,
    )


def _local_spec(pathogen: str) -> TableSpec:
    """Every county's row carries the value of its whole health service area."""
    column = f"percent_visits_{LOCAL_NAMES[pathogen]}"
    layout = Layout(dates=("week_end",), values=(column,), keys=("hsa",))
    return TableSpec(layout, _visits(pathogen), lambda key: None if key[0] in (WHOLE_STATE, "") else key[0])


def _local_offer(pathogen: str) -> Offer:
    return Offer(
        LOCAL_VISITS,
        "public domain",
        _local_spec(pathogen),
        beside=tuple(_local_spec(other) for other in LOCAL_NAMES if other != pathogen),
        prepare=_without_outages,
        finish=lambda own, *others: _as_shares(without_silent_years(own, others) if others else own),
        counties=_counties,
    )


@remembered
def _without_outages(table: Table) -> Table:
    return without_flagged_zeros(table, PERCENTAGES, TRENDS, OUTAGES)


def _as_shares(percentages: SeriesSet) -> SeriesSet:
    """Like the states' values. Rounding takes off what the division adds to the published digits."""
    return replace(percentages, counts=(percentages.counts / 100).round(12))


def _counties(table: Table) -> tuple[County, ...]:
    _, rows = np.unique(table.column("fips").codes, return_index=True)
    cells = (table.column(name).cells(rows) for name in COUNTY_COLUMNS)
    counties = (County(code.zfill(5), *names) for code, *names in zip(*cells, strict=True))
    return tuple(sorted(county for county in counties if county.area not in (WHOLE_STATE, "")))


def _people(table: Table) -> dict[str, float]:
    codes, people = (table.column(name).cells(slice(None)) for name in ("location", "population"))
    return {_state((code,)): number(count, ".") for code, count in zip(codes, people, strict=True)}


FEED = Feed(
    name="cdc",
    publisher="US Centers for Disease Control and Prevention (forecast hubs)",
    region="United States",
    total="US",
    offers=tuple(
        _offer(pathogen, is_visits) for is_visits in (False, True) for pathogen in ("covid", "flu", "rsv")
    ),
    country="US",
    populations=(f"{FLUSIGHT}/auxiliary-data/locations.csv", _people),
    local_offers=tuple(map(_local_offer, ("covid", "flu", "rsv"))),
    hub_location=lambda area: CODES.get(area, area),
    queries={LOCAL_VISITS: LOCAL_QUERY},
)
