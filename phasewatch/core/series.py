"""The one type that every source yields."""

import hashlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from itertools import compress
from typing import Self

import numpy as np
import pandas as pd

from phasewatch.core.areas import totals_so_far
from phasewatch.core.arrays import Bools, Floats
from phasewatch.core.calendar import Calendar
from phasewatch.core.counties import County
from phasewatch.core.errors import InputError, counted, quoted, unknown
from phasewatch.core.indicator import Indicator
from phasewatch.core.lazy import lazy
from phasewatch.core.measure import Measure
from phasewatch.core.names import areas_meant, counties_meant
from phasewatch.core.questions import Choice, Guess
from phasewatch.core.releases import Releases


@dataclass(frozen=True)
class Origin:
    """Where a series came from, and what a user must be told about it. A feed's title names its publisher."""

    title: str
    sha256: str
    licence: str = ""
    simulated: bool = False
    checked: datetime | None = None
    warnings: tuple[str, ...] = ()
    understood: tuple[str, ...] = ()
    guesses: tuple[Guess, ...] = ()
    publisher: str = ""

    @property
    def account(self) -> str:
        """How the data were read, with the options that would change each guess."""
        return " ".join([*self.understood, *(str(guess) for guess in self.guesses if not guess.close)])

    @property
    def cautions(self) -> list[str]:
        """The warnings, and the guesses that may well be wrong."""
        return [*self.warnings, *(guess.message for guess in self.guesses if guess.close)]


@dataclass(frozen=True, eq=False, repr=False)
class SeriesSet:
    """One indicator for one or more areas, on an unbroken grid of periods. `load` returns it.

    `dates`, `areas`, `counts`, `step_days`, `companion` and `to_frame` are public; the rest is internal.

    Attributes
    ----------
    counts
        Shape (dates, areas): each period's value before any repair, NaN where none was reported.
        A running total is already differenced: a report holds all that was added since the last one.
    coverage
        Shaped like the counts: the share of the sites that reported, above 0 and up to 1, if that is known.
    is_paper_series
        True for Italy's national new positives, to which the paper's settings were fitted.
    country
        The ISO code of the country that holds every area, if the source states it.
    known_totals
        The totals, if the source states them or the areas were taken from a larger set.
    releases
        How the counts came to be, if earlier releases are known. `counts` are those of the last one.
    is_replay
        Whether later data were set aside.
    tests
        For a positivity in percent, the number of tests behind each value; NaN where that is not known.
    publishers_nowcast
        Shape (3, dates, areas): what the publisher expects each count to reach, and its 95% interval.
    counties
        Those of the source's areas, if each area is a group of counties.
    people
        The areas whose population the data themselves state, each with that number.
    companion
        The whole series of another indicator of the same source that moves with this one. It has its own
        dates, areas and releases, and no companion of its own.
    as_of
        The day that was asked about, if one was. The data's age is counted up to it.
    """

    dates: pd.DatetimeIndex
    areas: tuple[str, ...]
    counts: Floats
    calendar: Calendar
    indicator: Indicator
    origin: Origin
    is_paper_series: bool = False
    country: str | None = None
    known_totals: frozenset[str] | None = None
    releases: Releases | None = None
    is_replay: bool = False
    tests: Floats | None = None
    coverage: Floats | None = None
    publishers_nowcast: Floats | None = None
    counties: tuple[County, ...] = ()
    people: tuple[tuple[str, float], ...] = ()
    companion: "SeriesSet | None" = None
    as_of: date | None = None

    def __post_init__(self) -> None:
        self.counts.flags.writeable = False  # Results are kept for reuse, so the counts must not change.

    def __repr__(self) -> str:
        span = f"{counted(len(self.areas), 'area')}, {self.dates[0].date()} to {self.dates[-1].date()}"
        return f"{self.origin.title}: {self.indicator.title}, {span}. {self.origin.account}".strip()

    @property
    def measure(self) -> Measure:
        return self.indicator.measure

    @property
    def step_days(self) -> float:
        """The mean length of a period: 1, 7 or about 30.4."""
        return self.calendar.days

    @lazy
    def starts(self) -> pd.DatetimeIndex:
        """The first day of each period."""
        return self.calendar.starts(self.dates)

    @lazy
    def ends(self) -> pd.DatetimeIndex:
        """The last day of each period."""
        return self.calendar.ends(self.dates)

    @lazy
    def is_comparable(self) -> Bools:
        """By date: whether its period lies wholly outside the times that the measure calls incomparable."""
        is_clear = np.ones(len(self.dates), bool)
        for first, last in self.measure.incomparable:
            is_clear &= (self.ends < pd.Timestamp(first)) | (self.starts > pd.Timestamp(last))
        return is_clear

    @property
    def is_scaled_to_all_sites(self) -> bool:
        """Whether its trend and its forecast are of more than the sites that reported."""
        return self.coverage is not None and self.measure.scales_with_coverage

    @lazy
    def covered(self) -> Floats:
        """Shaped like the counts: how much of a whole period of the mean length each value stands for."""
        share = np.ones((1, 1))
        if self.coverage is not None and self.measure.scales_with_coverage:
            share = np.nan_to_num(self.coverage, nan=1)
        if self.calendar.is_monthly and self.measure.is_count:
            share = share * (self.calendar.lengths(self.dates) / self.calendar.days)[:, None]
        return np.broadcast_to(share, self.counts.shape)

    def as_if_whole(self, values: Floats) -> Floats:
        """Of values that are shaped like the counts. They are not copied if there is nothing to allow for."""
        return values if self.coverage is None and not self.calendar.is_monthly else values / self.covered

    @lazy
    def fingerprint(self) -> tuple[Hashable, ...]:
        """Equal for two series only if all that they hold is."""
        values = (getattr(self, field.name) for field in fields(self))
        return tuple(
            hashlib.sha256(np.asarray(value).tobytes()).digest()
            if isinstance(value, np.ndarray | pd.Index)
            else getattr(value, "fingerprint", value)
            for value in values
        )

    @property
    def alone(self) -> "SeriesSet":
        """Without the companion, so that results which do not depend on it are computed once."""
        return self._without_companion if self.companion else self

    @lazy
    def _without_companion(self) -> "SeriesSet":
        return replace(self, companion=None)

    @lazy
    def is_total(self) -> Bools:
        """Shape (dates, areas): whether an area is a total of the others, as far as was known on a date."""
        if self.known_totals is None:
            return totals_so_far(self.areas, self.counts, self.measure, self.country)
        return np.broadcast_to([area in self.known_totals for area in self.areas], self.counts.shape)

    @property
    def totals(self) -> frozenset[str]:
        """The areas that are totals as of the last date."""
        return frozenset(compress(self.areas, self.is_total[-1]))

    @property
    def is_counted(self) -> Bools:
        """By area: those that are not totals, or all of them if they all are."""
        return ~self.is_total[-1] | self.is_total[-1].all()

    @property
    def known_on(self) -> date:
        """The as-of date that gives this series: that of its release, or else the end of its last period."""
        return (self.releases.days if self.releases else self.ends)[-1].date()

    def until(self, as_of: date | None) -> Self:
        """What had been published by `as_of`; if that is not known, the periods that had ended by then.

        A period's own date also asks for that period, even if it is the first of its days.

        The companion is cut to the same day. It is left out if it had nothing by then, or if only its
        later releases are known, as those would spoil the replay of a true release.
        """
        own = self._own_until(as_of)
        try:
            companion = self.companion and self.companion.until(as_of)
        except InputError:
            companion = None
        if (
            companion
            and self.companion
            and own.releases
            and self.companion.releases
            and not companion.releases
        ):
            companion = None
        return own if as_of is None else replace(own, companion=companion, as_of=as_of)

    def _own_until(self, as_of: date | None) -> Self:
        if as_of is not None and self.releases and as_of < self.known_on:
            first = self.releases.days[0].date()
            then = self._as_released(self.releases.until(max(as_of, first)))
            return then if as_of >= first else replace(then, releases=None)._own_until(as_of)
        if as_of is None or as_of >= self.known_on:
            return self._without_new_cases(as_of) if as_of and self.measure.is_line_list else self
        day = pd.Timestamp(as_of)
        rows = self.dates.get_loc(day) + 1 if day in self.dates else self.ends.searchsorted(day, side="right")
        if not rows:
            raise InputError(
                f"There are no data up to {as_of}: they run from {self.dates[0].date()} "
                f"to {self.dates[-1].date()}. Choose an as-of date from {self.ends[0].date()} on."
            )
        if rows == len(self.dates):
            return self
        return replace(self.regridded(self.dates[:rows], self.areas, self.counts[:rows]), is_replay=True)

    def _without_new_cases(self, as_of: date) -> Self:
        """A line list that ends early has had no case since, or is an old copy. Only its user knows which."""
        later = self.calendar.between(self.dates[-1], pd.Timestamp(min(as_of, date.today())))[1:]
        ends = self.calendar.ends(later)
        if not len(ends := ends[ends <= pd.Timestamp(as_of)]):
            return self
        if not self.measure.has_declared_zeros:
            reason = f"The list has no row after {self.known_on}, so the dates since were taken as unknown."
            guess = Guess(reason, (Choice("take them as zero", "absent", "zero"),), close=True)
            guesses = tuple(dict.fromkeys((*self.origin.guesses, guess)))
            return replace(self, origin=replace(self.origin, guesses=guesses))
        dates, counts = self.dates.append(later[: len(ends)]), np.pad(self.counts, ((0, len(ends)), (0, 0)))
        releases = self.releases and self.releases.with_zeros(len(self.dates), ends, len(self.areas))
        return replace(self.regridded(dates, self.areas, counts), releases=releases)

    def regridded(self, dates: pd.DatetimeIndex, areas: tuple[str, ...], counts: Floats) -> Self:
        """With other counts, and with what is known about each value moved to their dates and areas."""
        tests, coverage = (
            None if values is None else self.aligned(values, dates, areas)
            for values in (self.tests, self.coverage)
        )
        late = self.publishers_nowcast
        late = None if late is None else np.array([self.aligned(part, dates, areas) for part in late])
        return replace(
            self,
            dates=dates,
            areas=areas,
            counts=counts,
            tests=tests,
            coverage=coverage,
            publishers_nowcast=late,
        )

    def aligned(self, values: Floats, dates: pd.DatetimeIndex, areas: Sequence[str]) -> Floats:
        """An array that is shaped like the counts, on other dates and areas; NaN where it has no value."""
        return pd.DataFrame(values, self.dates, self.areas).reindex(index=dates, columns=areas).to_numpy()

    def _as_released(self, releases: Releases) -> Self:
        """Without the dates and areas that those releases did not have."""
        counts = releases.counts(self.counts.shape)
        held = ~np.isnan(counts)
        (rows,), (columns,) = np.nonzero(held.any(axis=1)), np.nonzero(held.any(axis=0))
        if not len(rows):
            raise InputError(
                f"No values had been published by {releases.days[-1].date()}. Choose a later date."
            )
        span = slice(rows[0], rows[-1] + 1)
        areas = tuple(self.areas[column] for column in columns)
        then = replace(self, tests=releases.tests.counts(counts.shape)) if releases.tests else self
        return replace(
            then.regridded(self.dates[span], areas, counts[span][:, columns]),
            releases=releases.within(range(span.start, span.stop), columns, len(self.areas)),
            is_replay=True,
        )

    def columns(self, areas: Sequence[str]) -> list[int]:
        """Positions of the named areas; of all areas for no name or ``all``."""
        if not areas or any(name.casefold() == "all" and name not in self.areas for name in areas):
            return list(range(len(self.areas)))
        places = {name: place for place, name in enumerate(self.areas)}
        found: dict[int, None] = {}
        for name in areas:
            if not (meant := [name] if name in places else self.areas_meant(name)):
                raise self.unknown_area(name)
            found |= dict.fromkeys(places[area] for area in meant)
        return list(found)

    def areas_meant(self, name: str) -> list[str]:
        return areas_meant(name, self.areas, self.country, self.counties)

    def county_meant(self, name: str) -> County | None:
        return None if name in self.areas else next(iter(counties_meant(name, self.counties)), None)

    def unknown_area(self, name: str) -> InputError:
        if not self.counties:
            return unknown("area", name, self.areas)
        example = self.counties[0]
        return InputError(
            f"No local area that reports is or holds {quoted(name)}. Give a state, a county's code such as "
            f"{example.code}, or its name as in '{example.name}, {example.state}'."
        )

    def take(self, columns: Sequence[int]) -> Self:
        if list(columns) == list(range(len(self.areas))):
            return self
        areas = tuple(self.areas[column] for column in columns)
        totals = self.totals.intersection(areas)
        releases = self.releases and self.releases.within(
            range(len(self.dates)), np.array(columns), len(self.areas)
        )
        chosen = self.regridded(self.dates, areas, self.counts[:, columns])
        return replace(chosen, known_totals=totals, releases=releases)

    def to_frame(self) -> pd.DataFrame:
        """The counts, with a row per date and a column per area."""
        return pd.DataFrame(self.counts, index=self.dates.rename("date"), columns=list(self.areas))
