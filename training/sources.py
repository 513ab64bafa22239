"""The real data that the outlook learns from."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from phasewatch.core.calendar import WEEK, WEEKLY
from phasewatch.core.measure import COUNT, SHARE_OF_VISITS, Measure, Quantity
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import window_mean, window_sum
from phasewatch.sources import LIVE_FEEDS
from training.data import Data, series_of, with_releases
from training.examples import Examples, examples_of

PATHOGENS = ("covid", "flu", "rsv")
RELEASED = {f"{pathogen}-admissions": COUNT for pathogen in PATHOGENS} | {"covid-ed-visits": SHARE_OF_VISITS}
RATE, PERCENTAGE = Measure(Quantity.RATE), Measure(Quantity.SHARE, unit="%", ceiling=100)
# Users' series are often short, so each is also learnt from in stretches of these many weeks.
SHORT_WEEKS, TWO_SEASONS = 40, 150


def paired(series: SeriesSet, companion: SeriesSet) -> SeriesSet:
    return replace(series, companion=companion)


def other_cdc_indicator(name: str) -> str:
    pathogen, _, measure = name.partition("-")
    return f"{pathogen}-{'ed-visits' if measure == 'admissions' else 'admissions'}"


def us_releases(data: Data, name: str) -> SeriesSet:
    return with_releases(data.table(f"trends/{name}.csv.gz"), RELEASED[name])


def as_released(whole: SeriesSet) -> Iterator[Examples]:
    """The newest week of each release, both with the nowcast and as a user's single file."""
    assert whole.releases
    for day in whole.releases.days.date:
        if len((then := whole.until(day)).dates) >= 3:
            yield examples_of(then, whole)
            yield examples_of(replace(then, releases=None), whole)


def whole_and_in_stretches(series: SeriesSet) -> Iterator[Examples]:
    yield examples_of(series)
    for weeks in (SHORT_WEEKS, TWO_SEASONS):
        rows = weeks * series.calendar.per_span
        if len(series.dates) > 2 * rows:
            for first in range(rows // 2, len(series.dates) - rows // 2, 3 * rows // 2):
                span = slice(first, first + rows)
                yield examples_of(series.regridded(series.dates[span], series.areas, series.counts[span]))


def in_weeks(daily: SeriesSet) -> SeriesSet:
    counts, ends = np.where(daily.counts >= 0, daily.counts, np.nan), slice(WEEK - 1, None, WEEK)
    weeks = (
        window_sum(np.nan_to_num(counts), WEEK - 1)
        if daily.measure.is_count
        else window_mean(counts, WEEK - 1)
    )
    return replace(
        daily.regridded(daily.dates[ends], daily.areas, weeks[ends]),
        calendar=WEEKLY,
        indicator=replace(daily.indicator, measure=replace(daily.measure, is_running_total=False)),
        companion=daily.companion and in_weeks(daily.companion),
    )


def europe(data: Data) -> list[SeriesSet]:
    """Some of these pairs hardly move together, which teaches the model when to ignore a companion."""
    pairs = [
        *((f"{one}-positivity", f"{one}-detections") for one in PATHOGENS),
        *((f"{one}-detections", f"{one}-positivity") for one in PATHOGENS),
        *((f"{one}-{measure}", "ili") for one in PATHOGENS for measure in ("positivity", "detections")),
        *(("ili", "flu-detections"), ("ili", "ari"), ("ari", "ili"), ("sari", "ili"), ("sari", "ari")),
    ]
    ecdc = cache(partial(data.feed, "ecdc"))
    return [paired(ecdc(name), ecdc(other)) for name, other in pairs]


def germany(data: Data) -> list[SeriesSet]:
    cases = ("covid-admissions", "flu-cases", "rsv-cases")
    pairs = [
        (data.feed("rki", name), data.feed("rki", f"{name.partition('-')[0]}-wastewater")) for name in cases
    ]
    ages = [data.feed("rki", name, ages_of="Deutschland") for name in cases[1:]]
    return [*(paired(*pair) for pair in pairs), *(paired(*pair[::-1]) for pair in pairs), *ages]


def pandemic(data: Data) -> list[SeriesSet]:
    """By day, in Italy's regions and the world's countries."""

    def regions(name: str) -> SeriesSet:
        return data.file("pcm-dpc", level="region", indicator=name)

    cases, in_hospital = regions("nuovi_positivi"), regions("totale_ospedalizzati")
    later = (in_hospital, regions("deceduti"), regions("ingressi_terapia_intensiva"))
    world = data.file("formats/jhu-confirmed-global.csv")
    return [paired(cases, in_hospital), *(paired(series, cases) for series in later), world]


def by_area(
    data: Data, path: str, measure: Measure, country: str, each: str | None = None
) -> list[SeriesSet]:
    """A series for each label in the column `each`. The values are the file's last column."""
    rows = data.table(path)
    parts = [part for _, part in rows.groupby(each)] if each else [rows]
    return [
        series_of(part.pivot(index="date", columns="area", values=rows.columns[-1]), measure, country)
        for part in parts
    ]


def real_examples(data: Data) -> dict[str, Examples]:
    cdc, daily = cache(partial(data.feed, "cdc")), pandemic(data)
    by_source = {
        "states": [
            paired(cdc(name), cdc(other_cdc_indicator(name))) for name in LIVE_FEEDS["cdc"].indicators
        ],
        "local areas": [cdc(f"{pathogen}-ed-visits", level="local") for pathogen in PATHOGENS],
        "europe": europe(data),
        "germany": germany(data),
        "older nations": [
            data.file("formats/influnet-national.csv", indicator="number_cases"),
            data.file("formats/cdc-ilinet.csv"),
            data.file("formats/who-flunet-uk.csv"),
        ],
        "older visits": by_area(data, "trends/seasons/us-ili.csv.gz", PERCENTAGE, "US"),
        "older admissions": by_area(data, "trends/seasons/us-resp-net.csv.gz", RATE, "US", "pathogen"),
        "older cases": by_area(data, "trends/seasons/germany-flu.csv.gz", COUNT, "DE"),
        "other diseases": by_area(data, "signals/states.csv.gz", COUNT, "DE", "disease"),
        "pandemic by day": daily,
        "pandemic by week": list(map(in_weeks, daily)),
    }
    in_europe = data.table("trends/seasons/europe-releases.csv.gz").groupby("indicator")
    releases = {
        "releases": [paired(us_releases(data, name), cdc(other_cdc_indicator(name))) for name in RELEASED],
        "european releases": [with_releases(rows, RATE) for _, rows in in_europe],
    }
    return {name: _joined(map(as_released, some)) for name, some in releases.items()} | {
        name: _joined(map(whole_and_in_stretches, some)) for name, some in by_source.items()
    }


def _joined(parts: Iterable[Iterable[Examples]]) -> Examples:
    return Examples.joined([part for some in parts for part in some])
