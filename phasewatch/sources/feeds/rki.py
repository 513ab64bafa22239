"""The Robert Koch-Institut's weekly admissions and notified cases by German state, and its wastewater."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import MONDAY, WEEKLY
from phasewatch.core.errors import InputError
from phasewatch.core.measure import COUNT, Measure, Quantity
from phasewatch.core.series import SeriesSet
from phasewatch.core.translation import N_
from phasewatch.sources.feeds.feed import Archive, Feed, Offer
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
LOAD = Measure(Quantity.CONCENTRATION, unit=N_("gene copies per litre"))
DATED_BY_NOTIFICATION = "Admissions are dated by when the case was notified, and not by the day of admission."
DAYS_WITHOUT_NOWCAST = 2
# The network of plants grows and shrinks for good, so a week is judged against this many before it.
WEEKS_OF_PLANTS = 8
AGE_COLUMN = "Altersgruppe"
ALL_AGES = ((AGE_COLUMN, "00+"),)


def _state(key: Key) -> str:
    return TOTAL if key[0] == "Bundesgebiet" else key[0]


def _weeks(sums: SeriesSet, *nowcasts: SeriesSet) -> SeriesSet:
    """A day's sum covers the seven days before it, so a Monday's is the count of the week to that Sunday."""
    mondays = sums.dates[sums.dates.day_of_week == MONDAY]
    if not len(mondays):
        raise InputError("It holds no whole week.")
    daily = (sums.counts, *(_carried_on(sums, one) for one in nowcasts))
    counts, *late = (sums.aligned(values, mondays, sums.areas) for values in daily)
    sundays = mondays - pd.Timedelta(days=1).as_unit("s")
    nowcast = np.array(late) if late else None
    weeks = replace(sums, dates=sundays, counts=counts, calendar=WEEKLY, publishers_nowcast=nowcast)
    return replace(weeks, origin=replace(sums.origin, understood=(DATED_BY_NOTIFICATION,)))


def _carried_on(sums: SeriesSet, nowcast: SeriesSet) -> Floats:
    """The nowcast, in which each of the last days has the same ratio to its sum as the day before.

    Those sums share most of their days with that one. They lack a little more, so this errs on the low side.
    """
    values = nowcast.aligned(nowcast.counts, sums.dates, sums.areas)
    # Half a case keeps the ratio to a sum of zero finite.
    ratios = pd.DataFrame((values + 0.5) / (sums.counts + 0.5))
    carried = ratios.ffill(limit=DAYS_WITHOUT_NOWCAST).to_numpy() * (sums.counts + 0.5) - 0.5
    return np.where(np.isnan(values), np.maximum(carried, 0), values)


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
    plants = replace(spec, layout=replace(layout, values=("n",)))
    return Offer(WASTEWATER, LICENCE, spec, beside=(plants,), finish=_with_plants)


def _with_plants(loads: SeriesSet, plants: SeriesSet | None = None) -> SeriesSet:
    """The file gives a weighted mean of the plants to sixteen digits, of which one decimal is kept."""
    loads = replace(loads, counts=loads.counts.round(1))
    if plants is None:
        return loads
    sampled = pd.DataFrame(plants.aligned(plants.counts, loads.dates, loads.areas))
    sampled = sampled.where((sampled > 0) & ~np.isnan(loads.counts))
    usual = sampled.rolling(WEEKS_OF_PLANTS + 1, min_periods=1).median()
    return replace(loads, coverage=np.minimum(sampled / usual, 1).to_numpy())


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
    offers=(_admissions(), *map(_cases, CASES), *map(_wastewater, VIRUSES)),
    country="DE",
    populations=(ADMISSIONS, _people),
)
