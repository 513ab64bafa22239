"""Italy's COVID-19 series, as published by the Dipartimento della Protezione Civile."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from phasewatch.core import checks
from phasewatch.core.arrays import Floats
from phasewatch.core.errors import InputError, joined
from phasewatch.core.indicator import Indicator
from phasewatch.core.measure import COUNT, HEAD_COUNT, RUNNING_TOTAL, TEST_POSITIVITY
from phasewatch.core.selection import Selection
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.core.translation import N_
from phasewatch.core.windows import lagged, ratio, window_mean
from phasewatch.sources.context import Fetched, Populations, Refresh, no_notes
from phasewatch.sources.feeds.dpc.context import NOTE_COLUMNS, notes_in, populations_in
from phasewatch.sources.feeds.dpc.files import FILES, NOTES, POPULATION, fetch
from phasewatch.sources.feeds.pathogens import COVID_IN_ITALY
from phasewatch.sources.interface import Source
from phasewatch.sources.tables.files import read_table
from phasewatch.sources.tables.numbers import number
from phasewatch.sources.tables.read import read
from phasewatch.sources.tables.spec import Layout, TableSpec
from phasewatch.sources.tables.table import Column, Table

TITLE = "Dipartimento della Protezione Civile (pcm-dpc/COVID-19)"
LICENCE = "CC BY 4.0"
NATION, COUNTRY = "Italia", "IT"
NEW_POSITIVES = Indicator("nuovi_positivi", N_("New positives"), COUNT, is_plural=True)
POSITIVITY = Indicator(
    "positivity", N_("Test positivity"), TEST_POSITIVITY, generation_time=COVID_IN_ITALY, is_plural=False
)
MAIN_INDICATORS = (
    NEW_POSITIVES,
    Indicator("totale_ospedalizzati", N_("People in hospital"), HEAD_COUNT, is_plural=True),
    Indicator("ingressi_terapia_intensiva", N_("Intensive-care admissions"), COUNT, is_plural=True),
    Indicator("terapia_intensiva", N_("People in intensive care"), HEAD_COUNT, is_plural=True),
    Indicator("deceduti", N_("Deaths"), RUNNING_TOTAL, is_plural=True),
    POSITIVITY,
)
TOTAL_CASES = Indicator("totale_casi", N_("New cases"), RUNNING_TOTAL, is_plural=True)
OTHER_INDICATORS = (
    TOTAL_CASES,
    Indicator("tamponi", N_("Tests"), RUNNING_TOTAL, is_plural=True),
    Indicator("casi_testati", N_("People tested"), RUNNING_TOTAL, is_plural=True),
    Indicator("dimessi_guariti", N_("Recoveries"), RUNNING_TOTAL, is_plural=True),
    Indicator("totale_positivi", N_("People currently positive"), HEAD_COUNT, is_plural=True),
    Indicator("ricoverati_con_sintomi", N_("People on ordinary wards"), HEAD_COUNT, is_plural=True),
    Indicator("isolamento_domiciliare", N_("People isolating at home"), HEAD_COUNT, is_plural=True),
)
INDICATORS = {indicator.name: indicator for indicator in MAIN_INDICATORS + OTHER_INDICATORS}
TESTS = ("tamponi", "casi_testati")
AREA_COLUMNS = {"region": "denominazione_regione", "province": "denominazione_provincia"}
# Higher codes hold cases that were not assigned to any province.
LAST_PROVINCE_CODE = 800
# A day's tests this many times above or below the usual number are a recount or a partial report.
TEST_SURGE = 10


class DpcSource(Source):
    levels: tuple[str, ...] = tuple(FILES)
    level_of_areas = "region"
    has_ended = True

    def __init__(self, folder: Path | None = None, refresh: Refresh = Refresh()) -> None:
        self._fetch = cache(lambda file: fetch(file, folder, refresh))
        self._table = cache(lambda file, columns: read_table(self._fetch(file).content, only=columns))
        self._series = cache(self._build)
        self._notes, self._populations = cache(self._read_notes), cache(self._read_populations)

    def indicators(self, selection: Selection) -> dict[str, str]:
        offered = (TOTAL_CASES,) if selection.level == "province" else MAIN_INDICATORS
        return {indicator.name: indicator.label for indicator in offered}

    def series(self, selection: Selection) -> SeriesSet:
        selection.refuse_table_options()
        checks.choice("level", selection.level, self.levels)
        by_label = {checks.folded(indicator.label): name for name, indicator in INDICATORS.items()}
        by_label[checks.folded(POSITIVITY.title)] = POSITIVITY.name
        wanted = selection.indicator or NEW_POSITIVES.name
        if checks.folded(wanted) == "variazione totale positivi":
            raise InputError(
                "variazione_totale_positivi is the change in people currently positive, not new cases. "
                "Use nuovi_positivi for new cases, or totale_positivi for people currently positive."
            )
        name = checks.choice("indicator", by_label.get(checks.folded(wanted), wanted), INDICATORS)
        if selection.level == "province":
            if name not in (NEW_POSITIVES.name, TOTAL_CASES.name):
                raise InputError(f"Provinces publish only cases (totale_casi). For {name}, use level region.")
            name = TOTAL_CASES.name
        return self._series(selection.level, name)

    def notes(self, selection: Selection) -> pd.DataFrame:
        return self._notes(selection.level)

    def populations(self, selection: Selection) -> Populations:
        return self._populations(selection.level)

    def _read_notes(self, level: str) -> pd.DataFrame:
        file, area_column = NOTES if level == "nation" else FILES[level], AREA_COLUMNS.get(level)
        try:
            return notes_in(
                self._table(file, ("data", area_column or "data", *NOTE_COLUMNS)), area_column, NATION
            )
        except InputError:
            return no_notes()  # A copy without the notes still gives its phases.

    def _read_populations(self, level: str) -> Populations:
        if level != "region":
            return Populations()
        try:
            found = populations_in(self._table(POPULATION, ()), self._main_table(level))
            return replace(found, warnings=self._fetch(POPULATION).warnings)
        except InputError:
            return Populations()

    def _main_table(self, level: str) -> Table:
        """Parsed once, for all indicators."""
        more = () if level == "province" else ("codice_regione", *INDICATORS)
        return self._table(FILES[level], (*FILES[level].required, *more))

    def _build(self, level: str, name: str) -> SeriesSet:
        if name == POSITIVITY.name:
            cases, tests = self._series(level, NEW_POSITIVES.name), self._series(level, "tamponi")
            counts = _positivity(cases.counts, tests.counts)
            believed = np.where(np.isnan(counts), np.nan, tests.counts)
            return replace(cases, counts=counts, indicator=POSITIVITY, is_paper_series=False, tests=believed)
        fetched = self._fetch(FILES[level])
        try:
            series = _read(self._main_table(level), fetched, level, INDICATORS[name])
        except InputError as error:
            raise InputError(joined(f"Could not read {FILES[level].name}.", error.message)) from None
        return replace(series, is_paper_series=level == "nation" and name == NEW_POSITIVES.name)


def _positivity(cases: Floats, tests: Floats) -> Floats:
    """Positives per 100 tests, without the days on which the number of tests cannot be believed."""
    rebound = lagged(tests, 1) < 0
    usual = lagged(window_mean(np.where((tests > 0) & ~rebound, tests, np.nan), 13), 1)
    unusual = (tests > TEST_SURGE * usual) | (tests < usual / TEST_SURGE)
    believable = (cases >= 0) & (cases < tests) & ~rebound & ~unusual
    return 100 * ratio(cases, tests, believable)


def _read(table: Table, fetched: Fetched, level: str, indicator: Indicator) -> SeriesSet:
    layout = Layout(
        dates=("data",),
        values=(indicator.name,),
        keys=() if level == "nation" else (AREA_COLUMNS[level],),
        where=_real_provinces(table.column("codice_provincia")) if level == "province" else (),
    )
    indicator = replace(indicator, generation_time=None if indicator.name in TESTS else COVID_IN_ITALY)
    spec = TableSpec(layout, indicator, lambda key: NATION if level == "nation" else key[0])
    origin = Origin(TITLE, fetched.fingerprint, LICENCE, checked=fetched.checked, warnings=fetched.warnings)
    return replace(read(table, spec, origin), country=COUNTRY)


def _real_provinces(codes: Column) -> tuple[tuple[str, str], ...]:
    return tuple((codes.name, text) for text in codes.texts if not number(text, ".") > LAST_PROVINCE_CODE)
