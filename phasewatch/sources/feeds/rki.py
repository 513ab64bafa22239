"""The Robert Koch-Institut's weekly admissions and notified cases by German state, and its wastewater."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from phasewatch.core.calendar import MONDAY, WEEKLY
from phasewatch.core.errors import InputError
from phasewatch.core.measure import COUNT, Measure, Quantity
from phasewatch.core.series import SeriesSet
from phasewatch.sources.feeds.feed import Archive, Feed, Offer, paired
from phasewatch.sources.feeds.pathogens import indicator_of
from phasewatch.sources.tables.numbers import number
from phasewatch.sources.tables.spec import Key, Layout, TableSpec
from phasewatch.sources.tables.table import Table

OWNER, LICENCE, TOTAL = "robert-koch-institut", "CC BY 4.0", "Deutschland"
ADMISSIONS = (
    f"{OWNER}/COVID-19-Hospitalisierungen_in_Deutschland/main/"
    "Aktuell_Deutschland_adjustierte-COVID-19-Hospitalisierungen.csv"
)
CASES = {
    "flu": f"{OWNER}/Influenzafaelle_in_Deutschland/main/IfSG_Influenzafaelle.tsv",
    "rsv": f"{OWNER}/Respiratorische_Synzytialvirusfaelle_in_Deutschland/main/IfSG_RSVfaelle.tsv",
}
FIRST_TAGS_WEEK, SUNDAY_TO_THURSDAY = date(2023, 9, 1), 4
WASTEWATER = f"{OWNER}/Abwassersurveillance_AMELAG/main/amelag_aggregierte_kurve.tsv"
VIRUSES = {"covid": "SARS-CoV-2", "flu": "Influenza A+B", "rsv": "RSV A+B"}
LOAD = Measure(Quantity.CONCENTRATION, unit="gene copies per litre")
AGE_COLUMN = "Altersgruppe"
ALL_AGES = ((AGE_COLUMN, "00+"),)
# These lower the Brier score by 2% or more in `benchmarks.companions`.
COMPANIONS = {"covid-wastewater": "covid-admissions", "flu-wastewater": "flu-cases"}


def _state(key: Key) -> str:
    return TOTAL if key[0] == "Bundesgebiet" else key[0]


def _weeks(sums: SeriesSet, *nowcasts: SeriesSet) -> SeriesSet:
    """A day's sum covers the seven days before it, so a Monday's is the count of the week to that Sunday."""
    mondays = sums.dates[sums.dates.day_of_week == MONDAY]
    if not len(mondays):
        raise InputError("It holds no whole week.")
    counts, *late = (one.aligned(one.counts, mondays, sums.areas) for one in (sums, *nowcasts))
    sundays = mondays - pd.Timedelta(days=1).as_unit("s")
    nowcast = np.array(late) if late else None
    return replace(sums, dates=sundays, counts=counts, calendar=WEEKLY, publishers_nowcast=nowcast)


def _admissions() -> Offer:
    def spec(prefix: str) -> TableSpec:
        values = (f"{prefix}_7T_Hospitalisierung_Faelle",)
        layout = Layout(dates=("Datum",), values=values, keys=("Bundesland",), where=ALL_AGES)
        return TableSpec(layout, indicator_of("covid-admissions", "admissions", COUNT), _state)

    nowcast = tuple(spec(f"{part}_adjustierte") for part in ("PS", "UG_PI", "OG_PI"))
    return Offer(ADMISSIONS, LICENCE, spec("aktualisierte"), beside=nowcast, finish=_weeks)


def _cases(pathogen: str) -> Offer:
    layout = Layout(
        dates=("Meldewoche",), weeks="iso", values=("Fallzahl",), keys=("Region",), where=ALL_AGES
    )
    # A week without cases may have no row.
    spec = TableSpec(layout, indicator_of(f"{pathogen}-cases", "cases", COUNT), absent="zero")
    # Each release is tagged with its day, and a tag can stand in the branch's place.
    archive = Archive(CASES[pathogen].replace("/main/", "/{day}/"), FIRST_TAGS_WEEK, SUNDAY_TO_THURSDAY)
    return Offer(CASES[pathogen], LICENCE, spec, age_column=AGE_COLUMN, archive=archive)


def _wastewater(pathogen: str) -> Offer:
    """The load is normalised by the flow, so that rain does not read as a fall."""
    where = (("typ", VIRUSES[pathogen]),)
    layout = Layout(dates=("datum",), values=("viruslast_normalisiert",), keys=("typ",), where=where)
    indicator = indicator_of(f"{pathogen}-wastewater", "load in wastewater", LOAD)
    spec = TableSpec(layout, indicator, lambda key: TOTAL)
    return Offer(WASTEWATER, LICENCE, spec, finish=_in_tenths)


def _in_tenths(loads: SeriesSet) -> SeriesSet:
    """The file gives a weighted mean of the plants to sixteen digits."""
    return replace(loads, counts=loads.counts.round(1))


def _people(table: Table) -> dict[str, float]:
    """Each state's latest figure."""
    names = ("Datum", "Bundesland", AGE_COLUMN, "Bevoelkerung")
    rows = sorted(zip(*(table.column(name).cells(slice(None)) for name in names), strict=True))
    latest = {state: people for _, state, ages, people in rows if ages == ALL_AGES[0][1]}
    return {_state((state,)): number(people, ".") for state, people in latest.items()}


FEED = Feed(
    name="rki",
    publisher="Robert Koch-Institut",
    region="Germany",
    total=TOTAL,
    offers=paired(COMPANIONS, _admissions(), *map(_cases, CASES), *map(_wastewater, VIRUSES)),
    country="DE",
    populations=(ADMISSIONS, _people),
)
