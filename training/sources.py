"""The real data that the outlook learns from, all from before October 2025."""

import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any

import numpy as np

from phasewatch import load
from phasewatch.core.calendar import WEEK, WEEKLY
from phasewatch.core.series import SeriesSet
from phasewatch.core.windows import window_mean, window_sum
from phasewatch.sources import LIVE_FEEDS
from tests.support import SHARED
from tests.support.questions import WEEKLY_KINDS, with_releases
from training.examples import LAST_DAY, Examples, examples_of

PATHOGENS = ("covid", "flu", "rsv")
# Users' series are often short, so each is also learnt from in stretches of this many weeks.
SHORT_WEEKS = 40


def read(source: Any, **options: Any) -> SeriesSet:
    """The settled values, with neither releases nor a companion."""
    os.environ["PHASEWATCH_FEEDS"] = str(SHARED / "feeds")
    with warnings.catch_warnings(action="ignore"):
        series = load(source, **options)
    return replace(series, releases=None, publishers_nowcast=None, companion=None).until(LAST_DAY)


@cache
def feed(name: str, indicator: str, level: str = "nation") -> SeriesSet:
    return read(name, indicator=indicator, level=level)


def paired(series: SeriesSet, companion: SeriesSet) -> SeriesSet:
    return replace(series, companion=companion)


def other_cdc_indicator(name: str) -> str:
    pathogen, _, measure = name.partition("-")
    return f"{pathogen}-{'ed-visits' if measure == 'admissions' else 'admissions'}"


def published_by(series: SeriesSet, day: date, keeps_releases: bool) -> SeriesSet:
    then = series.until(day)
    return then if keeps_releases else replace(then, releases=None)


def as_released() -> Iterator[Examples]:
    """The newest week of each of CDC's releases, both with the nowcast and as a user's single file."""
    for name in WEEKLY_KINDS:
        whole = paired(with_releases(name), feed("cdc", other_cdc_indicator(name)))
        assert whole.releases
        for day in whole.releases.days.date:
            for keeps_releases in (True, False):
                then = published_by(whole, day, keeps_releases)
                if len(then.dates) >= 3:
                    yield examples_of(then, whole)


def whole_and_in_stretches(series: SeriesSet) -> Iterator[Examples]:
    yield examples_of(series)
    rows = series.calendar.rows(SHORT_WEEKS * WEEK)
    for first in range(rows // 2, len(series.dates) - rows // 2, 3 * rows // 2):
        span = slice(first, first + rows)
        yield examples_of(series.regridded(series.dates[span], series.areas, series.counts[span]))


def in_weeks(daily: SeriesSet) -> SeriesSet:
    counts = np.where(daily.counts >= 0, daily.counts, np.nan)
    is_level, ends = not daily.measure.is_count, slice(WEEK - 1, None, WEEK)
    weeks = window_mean(counts, WEEK - 1) if is_level else window_sum(np.nan_to_num(counts), WEEK - 1)
    return replace(
        daily.regridded(daily.dates[ends], daily.areas, weeks[ends]),
        calendar=WEEKLY,
        indicator=replace(daily.indicator, measure=replace(daily.measure, is_running_total=False)),
        companion=daily.companion and in_weeks(daily.companion),
    )


def states() -> list[SeriesSet]:
    names = LIVE_FEEDS["cdc"].indicators
    return [paired(feed("cdc", name), feed("cdc", other_cdc_indicator(name))) for name in names]


def local_areas() -> list[SeriesSet]:
    return [feed("cdc", f"{pathogen}-ed-visits", "local") for pathogen in PATHOGENS]


def europe() -> list[SeriesSet]:
    """Some of these pairs hardly move together, which teaches the model when to ignore a companion."""
    pairs = [
        *((f"{one}-positivity", f"{one}-detections") for one in PATHOGENS),
        *((f"{one}-detections", f"{one}-positivity") for one in PATHOGENS),
        *((f"{one}-{measure}", "ili") for one in PATHOGENS for measure in ("positivity", "detections")),
        *(("ili", "flu-detections"), ("ili", "ari"), ("ari", "ili"), ("sari", "ili"), ("sari", "ari")),
    ]
    return [paired(feed("ecdc", name), feed("ecdc", other)) for name, other in pairs]


def germany() -> list[SeriesSet]:
    cases = ("covid-admissions", "flu-cases", "rsv-cases")
    pairs = [(feed("rki", name), feed("rki", f"{name.partition('-')[0]}-wastewater")) for name in cases]
    ages = [read("rki", indicator=name, ages_of="Deutschland") for name in cases[1:]]
    return [*(paired(*pair) for pair in pairs), *(paired(*pair[::-1]) for pair in pairs), *ages]


def italy() -> list[SeriesSet]:
    def regions(name: str) -> SeriesSet:
        return read(SHARED / "pcm-dpc", level="region", indicator=name)

    cases, in_hospital = regions("nuovi_positivi"), regions("totale_ospedalizzati")
    later = (in_hospital, regions("deceduti"), regions("ingressi_terapia_intensiva"))
    return [paired(cases, in_hospital), *(paired(series, cases) for series in later)]


def world() -> list[SeriesSet]:
    return [read(SHARED / "formats/jhu-confirmed-global.csv")]


def older_seasons() -> list[SeriesSet]:
    """Influenza in many more years than the feeds hold."""
    return [
        read(SHARED / "formats/influnet-national.csv", indicator="number_cases"),
        read(SHARED / "formats/cdc-ilinet.csv"),
        read(SHARED / "formats/who-flunet-uk.csv"),
    ]


def real_examples() -> dict[str, Examples]:
    daily = [*italy(), *world()]
    by_source = {
        "states": states(),
        "local areas": local_areas(),
        "europe": europe(),
        "germany": germany(),
        "older seasons": older_seasons(),
        "pandemic by day": daily,
        "pandemic by week": list(map(in_weeks, daily)),
    }
    return {"releases": Examples.joined(list(as_released()))} | {
        name: Examples.joined([part for series in some for part in whole_and_in_stretches(series)])
        for name, some in by_source.items()
    }
