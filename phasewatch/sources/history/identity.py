"""What makes a series the same from one run to the next, apart from its values."""

import json
import re
from typing import Any, NamedTuple, Self

import pandas as pd

from phasewatch.core import checks
from phasewatch.core.addresses import digest, is_address, without_secrets
from phasewatch.core.calendar import Period
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet

# The options that choose other numbers from one source.
TELLING_OPTIONS: tuple[str, ...] = (
    "level",
    "sheet",
    "date_column",
    "area_column",
    "release_column",
    "absent",
    "blank",
)
TELLING_OPTIONS += ("pathogen_column", "season_start", "year")
# A weekly series has its weekday in the place of these.
UNLESS_WEEKLY = {Period.DAY: "every day", Period.MONTH: "every month"}


class Identity(NamedTuple):
    """A row of the table of series. `reading` is JSON."""

    source: str
    indicator: str
    reading: str

    @classmethod
    def of(cls, series: SeriesSet, selection: Selection) -> Self:
        indicator = series.indicator
        reading = {name: value for name in TELLING_OPTIONS if (value := getattr(selection, name))}
        for name in ("where", "sum_over"):
            reading[name] = sorted(map(checks.folded, getattr(selection, name)))
        dated = UNLESS_WEEKLY.get(series.calendar.period, series.dates[-1].day_name())
        reading |= {"kind": indicator.measure.kind, "part": indicator.part, "dated": dated}
        as_json = json.dumps(reading, sort_keys=True, ensure_ascii=False)
        return cls(source_name(selection), indicator.name, as_json)

    def as_counts(self) -> Self:
        """The same values, read as new counts."""
        reading = json.loads(self.reading) | {"kind": "new"}
        return self._replace(reading=json.dumps(reading, sort_keys=True, ensure_ascii=False))

    def could_be(self, other: Self) -> bool:
        """Whether they differ only in source, spelling, weekday or an option that one leaves to a guess."""
        own, theirs = self._essentials(), other._essentials()
        return all(own[name] == theirs[name] for name in own.keys() & theirs.keys())

    def _essentials(self) -> dict[str, Any]:
        reading = {
            "absent": "missing",
            "blank": "missing",
            **json.loads(self.reading),
            "indicator": self.indicator,
        }
        if reading["dated"] not in UNLESS_WEEKLY.values():
            reading["dated"] = "every week"
        # Signs stay, because "<5" and "5+" are different groups.
        return {name: re.sub(r"[\s_.-]", "", checks.folded(str(value))) for name, value in reading.items()}


def source_name(selection: Selection) -> str:
    """The same from whichever folder a file was named, and different for each address."""
    name, path = selection.source, checks.path(selection.source)
    if not is_address(name):
        return str(path.resolve()) if path.exists() else name
    return _address_name(name)


def concealed(stored: str) -> str:
    """A source's name from any format of history, as it is stored now. Up to format 2, it had its path."""
    if not is_address(stored):
        return stored
    if with_digest := re.fullmatch(r"(.*) (\([0-9a-f]{4}\))", stored):
        return f"{without_secrets(with_digest[1])} {with_digest[2]}"
    return _address_name(stored)


def _address_name(name: str) -> str:
    # What is hidden may choose the table, as in "?id=2". So short a digest cannot give a secret away.
    shown = without_secrets(name)
    return name if shown == name else f"{shown} ({digest(name)[:4]})"


def on_grid(days: pd.Series, series: SeriesSet) -> pd.Series:
    """Stored dates moved to the series' day of the week or month, in case its publisher has changed that."""
    days, calendar = pd.to_datetime(days), series.calendar
    if calendar.is_monthly:
        return pd.Series(calendar.shifted(pd.DatetimeIndex(days), 0), days.index)
    half = calendar.days // 2
    past_the_grid = ((days - series.dates[-1]).dt.days + half) % calendar.days - half
    return days - pd.to_timedelta(past_the_grid, "D")
