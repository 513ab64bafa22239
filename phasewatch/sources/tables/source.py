"""A user's table as a source."""

import hashlib
import sys
from collections.abc import Collection
from contextlib import nullcontext, suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from math import isinf
from pathlib import Path

import numpy as np
import pandas as pd

from phasewatch.core.cache import remembered
from phasewatch.core.calendar import WEEK, Period
from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError, counted, joined, listed, quoted
from phasewatch.core.measure import Measure, Quantity
from phasewatch.core.questions import Choice, Guess, OpenQuestion
from phasewatch.core.selection import Selection
from phasewatch.core.series import Origin, SeriesSet
from phasewatch.sources.companions import Reader
from phasewatch.sources.context import Populations, no_notes
from phasewatch.sources.grid import MOST_CELLS, area_in_words
from phasewatch.sources.interface import Source
from phasewatch.sources.spool import Spool
from phasewatch.sources.tables.crosstab import unfolded
from phasewatch.sources.tables.files import MOST_BYTES, read_table, too_large
from phasewatch.sources.tables.guesses.keys import MOST_PATHOGENS, pathogen_column, pathogens_in
from phasewatch.sources.tables.guesses.quantities import KINDS
from phasewatch.sources.tables.guesses.renamed import renamings
from phasewatch.sources.tables.infer import infer
from phasewatch.sources.tables.labels import keys_of, labels_of
from phasewatch.sources.tables.read import read
from phasewatch.sources.tables.rows import dated_rows, exact_where, meeting
from phasewatch.sources.tables.spec import TableSpec
from phasewatch.sources.tables.table import Table
from phasewatch.sources.tables.values import read_numbers
from phasewatch.sources.tables.vocabulary import POPULATION

NOTES = frozenset({"note", "notes", "comment", "comments", "remark", "remarks"})
RHYTHMS = {Period.DAY: "daily", Period.WEEK: "weekly", Period.MONTH: "monthly"}


class TableSource(Source):
    is_private = True

    def __init__(
        self,
        content: bytes,
        title: str,
        most_cells: int = MOST_CELLS,
        checked: datetime | None = None,
        warnings: tuple[str, ...] = (),
        most_bytes: int = MOST_BYTES,
    ) -> None:
        self.origin = Origin(title, hashlib.sha256(content).hexdigest(), checked=checked, warnings=warnings)
        self.fingerprint = (self.origin, most_cells, most_bytes)
        self._content, self._most_cells, self._most_bytes = Spool(content), most_cells, most_bytes

    def __sizeof__(self) -> int:
        return self._content.bytes_in_memory

    @remembered
    def table(self, sheet: str | None, encoding: str | None) -> Table:
        table = unfolded(read_table(self._content.read(), sheet, encoding, most_bytes=self._most_bytes))
        return replace(table, most_cells=self._most_cells, fingerprint=(self.fingerprint, sheet, encoding))

    def spec(self, selection: Selection) -> TableSpec:
        return self._read(self._options(selection))[0]

    def series(self, selection: Selection) -> SeriesSet:
        return self._with_people(self._options(selection))

    @remembered
    def _with_people(self, options: Selection) -> SeriesSet:
        series, people = self._read(options)[1], self.populations(options).people
        return replace(series, people=tuple(people.items())) if people else series

    def accompanied(self, read: Reader, selection: Selection, also_run: Collection[str] = ()) -> SeriesSet:
        series = super().accompanied(read, selection, also_run)
        # In a line list, or with an area in each column, any name gives the table's one indicator.
        other = selection.for_companion(selection.companion)
        if series.companion and self.spec(other).layout == self.spec(selection).layout:
            name = quoted(selection.companion)
            raise InputError(f"This table holds one indicator, so {name} cannot be its companion.")
        return series

    def indicators(self, selection: Selection) -> dict[str, str]:
        return {name: name for name in self.pathogens(selection) or self.spec(selection).measures}

    def pathogens(self, selection: Selection) -> list[str]:
        """The labels of a column of pathogens, unless an option already says what to do with that column."""
        table = self.table(selection.sheet, selection.encoding)
        column = pathogen_column(table, selection.pathogen_column)
        if not column or folded(column.name) in map(folded, [*selection.sum_over, selection.area_column]):
            return []
        kept = [label for name, label in exact_where(table, selection.where) if name == column.name]
        if len(names := kept or pathogens_in(column)) > MOST_PATHOGENS:
            raise InputError(
                f"{quoted(column.name)} names {len(names):,} diseases, and the limit is {MOST_PATHOGENS}.",
                f"Keep some of them, as with {Choice('', 'where', f'{column.name}={names[0]}').flag}.",
            )
        return [] if len(kept) == 1 else names

    def defaults(self, selection: Selection) -> list[str]:
        """All the pathogens, unless the file reads without choosing one."""
        if (names := self.pathogens(selection)) and not selection.pathogen_column:
            with suppress(OpenQuestion):
                self.spec(selection)
                return []
        return names

    def notes(self, selection: Selection) -> pd.DataFrame:
        """From a text column called "notes" or the like."""
        if (rows := self._beside_areas(selection, NOTES)) is None:
            return no_notes()
        series, rows = self.series(selection), rows[rows["text"] != ""]
        days = series.calendar.shifted(pd.DatetimeIndex(rows["date"]), 0)
        nearest = series.dates[series.dates.get_indexer(days, method="nearest")]
        return rows.assign(date=nearest)[["area", "date", "text"]].drop_duplicates()

    def populations(self, selection: Selection) -> Populations:
        """From a column called "population", where it is the same in all of an area's rows."""
        if (rows := self._beside_areas(selection, POPULATION)) is None:
            return Populations()
        ends = rows[rows["number"] > 0].groupby("area")["number"].agg(["min", "max"])
        return Populations(ends["max"][ends["min"] == ends["max"]].to_dict())

    def _beside_areas(self, selection: Selection, headings: frozenset[str]) -> pd.DataFrame | None:
        """Each row's area and date, with its cell in a column that has one of the headings."""
        table, spec = self.table(selection.sheet, selection.encoding), self.spec(selection)
        column = next((one for one in table.edges if folded(one.name) in headings), None)
        if column is None or spec.layout.shape not in ("long", "dates-across"):
            return None
        dated = dated_rows(table, spec.layout.whole)
        labels = [labels_of(table.column(name), dated) for name in spec.layout.keys]
        (codes, keys), days = keys_of(labels, len(dated.codes)), dated.days[dated.codes]
        is_own = meeting(table, spec.layout.where)[dated.rows] & (spec.layout.shape == "long")
        texts = np.where(is_own, np.array(column.texts, dtype=object)[column.codes[dated.rows]], "")
        numbers, _ = read_numbers([column], dated.rows, spec.layout.decimal)
        areas = np.array([spec.area_of(key) for key in keys], dtype=object)[codes]
        return pd.DataFrame({"area": areas, "date": days, "text": texts, "number": numbers})

    def _options(self, selection: Selection) -> Selection:
        """Diseases that are asked for as areas are read as such, apart from the other diseases."""
        options = selection.for_reading
        if not selection.area or selection.area_column:
            return options
        names = {folded(name): name for name in self.pathogens(selection)}
        if folded(selection.indicator) in names or not all(folded(area) in names for area in selection.area):
            return options
        column = pathogen_column(self.table(options.sheet, options.encoding), options.pathogen_column)
        assert column
        kept = (f"{column.name}={names[folded(area)]}" for area in selection.area)
        return replace(options, area_column=column.name, where=(*options.where, *kept))

    @remembered
    def _read(self, options: Selection) -> tuple[TableSpec, SeriesSet]:
        table = self.table(options.sheet, options.encoding)
        pathogen = {folded(name): name for name in self.pathogens(options)}.get(folded(options.indicator))
        try:
            spec = _for_pathogen(table, options, pathogen) if pathogen else infer(table, options)
            series = read(table, spec, self.origin)
            _require_within_ceiling(series)
        except InputError as error:
            error.args = (joined(error.message, *table.warnings),)
            raise
        guesses, rivals = spec.guesses, [Choice(f"read {quoted(one)}", "sheet", one) for one in table.sheets]
        if len(rivals) > 1 and not options.sheet:
            guesses += (Guess("It is the first sheet with a series.", tuple(rivals[1:3])),)
        unused = _unused(replace(options, indicator=None) if pathogen else options, table, spec)
        warnings = (*series.origin.warnings, *table.warnings, *unused, *_still_to_come(series, date.today()))
        understood = (_summary(table, spec, series), *table.remarks)
        origin = replace(series.origin, understood=understood, warnings=warnings, guesses=guesses)
        return spec, replace(series, origin=origin)


class FileSource(TableSource):
    """Holds on to its table. The shared cache would drop a large one half-way through its reading."""

    _last: Table | None = None

    def table(self, sheet: str | None, encoding: str | None) -> Table:
        last = self._last
        if last is None or last.fingerprint != (self.fingerprint, sheet, encoding):
            last = self._last = super().table(sheet, encoding)
        return last


def _require_within_ceiling(series: SeriesSet) -> None:
    if (above := series.counts > series.measure.ceiling).any():
        row, column = np.argwhere(above)[0]
        raise InputError(
            f"The value {series.counts[row, column]:.15g} of {area_in_words(series.areas[column])} on "
            f"{series.dates[row].date()} is above the ceiling of {series.measure.ceiling:.15g}. "
            "Correct the value, or raise the ceiling."
        )


def _still_to_come(series: SeriesSet, today: date) -> list[str]:
    last, is_monthly = series.dates[-1].date(), series.calendar.is_monthly
    if series.starts[-1].date() > today if is_monthly else last > today + timedelta(WEEK):
        return [f"The last date, {last}, is in the future. Look for a mistyped year."]
    if is_monthly and series.measure.is_count and series.ends[-1].date() > today:
        return [f"The last month, {last:%Y-%m}, has not ended, so its count may be short."]
    return []


def _for_pathogen(table: Table, options: Selection, pathogen: str) -> TableSpec:
    column = pathogen_column(table, options.pathogen_column)
    assert column
    others = [one for one in options.where if table.column(one.partition("=")[0]) is not column]
    spec = infer(table, replace(options, indicator=None, where=(*others, f"{column.name}={pathogen}")))
    spec = replace(spec, guesses=(*spec.guesses, *renamings(table, spec.layout, column.name, pathogen)))
    part = ", ".join(one for one in spec.indicator.part.split(", ") if one != f"{column.name} {pathogen}")
    indicator = replace(spec.indicator, name=pathogen, part=part, pathogen=pathogen, is_named=True)
    return replace(spec, indicator=replace(indicator, label=f"{pathogen} {indicator.label}"))


def measure_in_words(measure: Measure) -> str:
    if measure.quantity == Quantity.SHARE:
        what = "a percentage" if measure.unit else "a proportion"
    else:
        what = "a rate" if measure.quantity == Quantity.RATE else KINDS[measure.kind]
    return what if isinf(measure.ceiling) else f"{what}, up to {measure.ceiling:,.15g}"


def _summary(table: Table, spec: TableSpec, series: SeriesSet) -> str:
    shape, name = spec.layout.shape, " + ".join(spec.layout.values)
    dates = quoted(" + ".join(spec.layout.dates)) if spec.layout.dates else "the header"
    source = "the header" if shape == "areas-across" else spec.area_column and quoted(spec.area_column)
    places = f"{counted(len(series.areas), 'area')} from {source}" if source else "one series"
    what = f"{quoted(name) if shape == 'long' else 'the values'} as {measure_in_words(series.measure)}"
    if shape == "line-list":
        what = "each row as one case, and a date without rows as zero"
    restarts = f", which starts again on {listed(spec.restarts, 3)}" if spec.restarts else ""
    coverage = f"; coverage from {quoted(spec.coverage)}" if spec.coverage else ""
    return (
        f"Read {table.form}: {RHYTHMS[series.calendar.period]} dates from {dates}, "
        f"{series.dates[0].date()} to {series.dates[-1].date()}; {places}; {what}{restarts}{coverage}."
    )


def _unused(options: Selection, table: Table, spec: TableSpec) -> list[str]:
    ignored = {
        "level": options.level != "nation",
        "sheet": options.sheet and not table.sheets,
        "weeks": options.weeks and not spec.layout.weeks,
        "year": options.year and not spec.layout.year,
        "season-start": options.season_start and not spec.layout.season_start,
        "dated-by": options.dated_by and not spec.dated_by,
        "indicator": options.indicator and spec.layout.shape == "line-list",
        "absent": options.absent == "missing" and spec.layout.shape == "line-list",
        "kind": options.kind == "line-list" and spec.layout.shape != "line-list",
    }
    names = [name for name, is_ignored in ignored.items() if is_ignored]
    return [f"The option {listed(names)} does not apply to this table, and was ignored."] if names else []


def from_file(path: Path | None) -> TableSource:
    """None is standard input."""
    try:
        if path and path.stat().st_size > MOST_BYTES:
            raise too_large(str(path), MOST_BYTES)
        with path.open("rb") if path else nullcontext(sys.stdin.buffer) as file:
            content = file.read(-1 if path and path.is_file() else MOST_BYTES + 1)  # A pipe has no size.
    except OSError as error:
        raise InputError(f"Could not read {path or 'standard input'}: {error.strerror}.") from None
    if len(content) > MOST_BYTES:
        raise too_large("The input", MOST_BYTES)
    return FileSource(content, path.name if path else "standard input")
