"""An address that asks about every pathogen of a source at once, whatever indicator it names."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce

import pandas as pd

from dashboard.address import Address, remembered_run
from phasewatch.analysis.batch import ALL
from phasewatch.analysis.run import Run, require_enough_dates
from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError
from phasewatch.core.lazy import lazy
from phasewatch.core.series import SeriesSet
from phasewatch.output.wording.names import titled

MOST_PATHOGENS = 6


@dataclass(frozen=True)
class Absent:
    """An indicator that has nothing to show, and why."""

    label: str
    reason: str


class AllPathogens(Address):
    """Its series has every date and area that any pathogen has, so that the controls offer them all."""

    def but(self, changes: Mapping[str, object]) -> "AllPathogens":
        return AllPathogens({**self.query, **changes})

    @lazy
    def each(self) -> dict[str, Address]:
        """An address for each pathogen, by the label of its indicator."""
        labels, plain = self.source.indicators(self.selection), Address(self.query)
        return {labels.get(name, name): plain.for_indicator(name) for name in pathogens_of(self)}

    @lazy
    def whole_series(self) -> SeriesSet:
        found = self._readable(whole=True)
        newest = max(found, key=lambda series: series.known_on)
        dates = reduce(pd.DatetimeIndex.union, (series.dates for series in found))
        areas = tuple(dict.fromkeys(area for series in (newest, *found) for area in series.areas))
        earlier = dates.searchsorted(newest.dates[0])
        releases = newest.releases and replace(newest.releases, row=newest.releases.row + earlier)
        return replace(_padded(newest, dates, areas), releases=releases)

    @lazy
    def series(self) -> SeriesSet:
        first, *others = self._readable(whole=False)
        areas = {area for series in (first, *others) for area in series.areas}
        in_order = sorted(areas, key=lambda area: (area not in first.totals, area))
        return replace(_padded(first, first.dates, tuple(in_order)), releases=None)

    @lazy
    def run(self) -> Run:
        """That of the first pathogen that the area reports."""
        series = next(one for one in self._readable(whole=False) if self.area in one.areas)
        return remembered_run(series, self.settings, (self.area,))

    def _readable(self, whole: bool) -> list[SeriesSet]:
        """If no pathogen can be read, it raises the error of the one that came nearest."""
        found, errors = [], []
        for one in self.each.values():
            try:
                if not whole:
                    require_enough_dates(one.series)
                found.append(one.whole_series if whole else one.series)
            except InputError as error:
                errors.append((_first_date(one), error))
        if not found:
            raise min(errors, key=lambda failure: failure[0])[1]
        return found


def pathogens_of(address: Address) -> list[str]:
    """Those that a project names, or else the source's own."""
    named = [name for name in address.job.indicators if folded(name) != ALL]
    return (named or address.source.pathogens(address.selection))[:MOST_PATHOGENS]


def _addresses(address: Address) -> dict[str, Address]:
    """One for each pathogen, by label; the address itself if its source has only one."""
    return address.each if isinstance(address, AllPathogens) else {titled(address.series).label: address}


def runs_here(address: Address) -> list[Run | Absent]:
    """Each pathogen's run for the chosen area alone. One that fails does not take the others with it."""
    found: list[Run | Absent] = []
    for label, one in _addresses(address).items():
        try:
            if address.area in one.series.areas:
                found.append(remembered_run(one.series, one.settings, (address.area,)))
            else:
                found.append(Absent(label, f"{address.area} has no reports of this."))
        except InputError as error:
            found.append(Absent(label, error.problem))
    return found


def runs_everywhere(address: Address) -> list[Run]:
    """The runs for all areas, of the pathogens that have one."""
    runs = []
    for one in _addresses(address).values():
        try:
            runs.append(one.run_of_all)
        except InputError:
            continue  # Its card says why.
    return runs


def _padded(series: SeriesSet, dates: pd.DatetimeIndex, areas: tuple[str, ...]) -> SeriesSet:
    padded = series.regridded(dates, areas, series.aligned(series.counts, dates, areas))
    return replace(padded, known_totals=series.totals)


def _first_date(address: Address) -> pd.Timestamp:
    try:
        return address.whole_series.dates[0]
    except InputError:
        return pd.Timestamp.max
