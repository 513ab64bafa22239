"""ECDC's weekly sentinel tests and rates by country. Samples have no population."""

from dataclasses import replace
from datetime import date

import numpy as np

from phasewatch.core.indicator import Indicator, Noun
from phasewatch.core.measure import COUNT, TEST_POSITIVITY, Measure, Quantity
from phasewatch.core.series import SeriesSet
from phasewatch.core.thresholds import Stated, ThresholdSource
from phasewatch.core.translation import N_
from phasewatch.sources.feeds.feed import Archive, Feed, Offer, paired
from phasewatch.sources.feeds.pathogens import INFLUENZA, indicator_of
from phasewatch.sources.tables.spec import Layout, TableSpec

DATA = "EU-ECDC/Respiratory_viruses_weekly_data/main/data"
FIRST_SNAPSHOTS_WEEK, SUNDAY_TO_FRIDAY = date(2023, 11, 19), 5
# A week's three files come to 7 MB, so fewer are taken than of other archives.
SNAPSHOTS = 8
# Influenza also has a row for each subtype.
SUBTYPES = {"covid": ("SARS-CoV-2", "SARS-CoV-2"), "flu": ("Influenza", "total"), "rsv": ("RSV", "RSV")}
# Cyprus, Finland, Luxembourg and Malta use other denominators, so rates do not compare across countries.
RATE = Measure(Quantity.RATE, unit=N_("consultation rate"))
# The positivity, in percent, from which ECDC customarily speaks of an influenza epidemic.
INFLUENZA_EPIDEMIC = Stated(ThresholdSource.ECDC, (10.0,))
# These lower the Brier score by 2% or more in `benchmarks.companions`.
COMPANIONS = {"ili": "sari", "sari": "ari"}


def _offer(file: str, indicator: Indicator, where: dict[str, str]) -> Offer:
    rows = (("age", "total"), *where.items())
    layout = Layout(dates=("yearweek",), weeks="iso", values=("value",), keys=("countryname",), where=rows)
    archive = Archive(f"{DATA}/snapshots/{{day}}_{file}", FIRST_SNAPSHOTS_WEEK, SUNDAY_TO_FRIDAY, SNAPSHOTS)
    return Offer(
        f"{DATA}/{file}", "EUPL-1.2", TableSpec(layout, indicator), age_column="age", archive=archive
    )


def _sentinel(pathogen: str, measure: str) -> Offer:
    name, (virus, subtype) = f"{pathogen}-{measure}", SUBTYPES[pathogen]
    indicator = (
        indicator_of(name, "test positivity", TEST_POSITIVITY)
        if measure == "positivity"
        else indicator_of(name, "sentinel detections", COUNT)
    )
    if name == "flu-positivity":
        indicator = replace(indicator, thresholds=INFLUENZA_EPIDEMIC)
    rows = {"pathogen": virus, "pathogensubtype": subtype, "indicator": measure}
    file = "sentinelTestsDetectionsPositivity.csv"
    tests = _offer(file, indicator, rows | {"indicator": "tests"}).spec
    return replace(_offer(file, indicator, rows), beside=(tests,), finish=_with_tests, age_column=None)


def _with_tests(series: SeriesSet, tested: SeriesSet | None = None) -> SeriesSet:
    """The file gives no detections as zero even in a week without tests, which is a week without a report."""
    if tested is None:
        return series
    tests = tested.aligned(tested.counts, series.dates, series.areas)
    counts = np.where(tests == 0, np.nan, series.counts)
    return replace(series, counts=counts, tests=tests if series.measure.denominator == "tests" else None)


ILI = Indicator(
    "ili", N_("Influenza-like illness"), RATE, INFLUENZA, is_plural=False, noun=Noun.CONSULTATION_RATE
)
ARI = Indicator("ari", N_("Acute respiratory infection"), RATE, is_plural=False, noun=Noun.CONSULTATION_RATE)
SARI = Indicator(
    "sari",
    N_("Severe acute respiratory infection"),
    Measure(Quantity.RATE, unit=N_("hospital rate")),
    is_plural=False,
    noun=Noun.HOSPITAL_RATE,
)
FEED = Feed(
    name="ecdc",
    publisher="European Centre for Disease Prevention and Control (ERVISS)",
    region="Europe",
    total="EU/EEA",
    offers=paired(
        COMPANIONS,
        *(_sentinel(pathogen, measure) for measure in ("positivity", "detections") for pathogen in SUBTYPES),
        *(
            _offer("ILIARIRates.csv", one, {"indicator": f"{one.name.upper()}consultationrate"})
            for one in (ILI, ARI)
        ),
        _offer("SARIRates.csv", SARI, {"indicator": "SARIrate"}),
    ),
)
