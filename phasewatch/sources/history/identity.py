"""What makes a series the same from one run to the next, apart from its values."""

import json
import re
from typing import Any, NamedTuple, Self

import pandas as pd

from phasewatch.core import checks
from phasewatch.core.addresses import digest, is_address, without_secrets
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet

# The options that choose other numbers from one source.
TELLING_OPTIONS = ("level", "sheet", "date_column", "area_column", "release_column", "absent")
EVERY_DAY = "every day"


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
        weekday = series.dates[-1].day_name() if series.step_days > 1 else EVERY_DAY
        reading |= {"kind": indicator.measure.kind, "part": indicator.part, "dated": weekday}
        as_json = json.dumps(reading, sort_keys=True, ensure_ascii=False)
        return cls(source_name(selection), indicator.name, as_json)

    def could_be(self, other: Self) -> bool:
        """Whether they differ only in source, spelling, weekday or an option that one leaves to a guess."""
        own, theirs = self._essentials(), other._essentials()
        return all(own[name] == theirs[name] for name in own.keys() & theirs.keys())

    def _essentials(self) -> dict[str, Any]:
        reading = {"absent": "missing", **json.loads(self.reading), "indicator": self.indicator}
        reading["dated"] = reading["dated"] == EVERY_DAY
        # Signs stay, because "<5" and "5+" are different groups.
        return {name: re.sub(r"[\s_.-]", "", checks.folded(str(value))) for name, value in reading.items()}


def source_name(selection: Selection) -> str:
    """The same from whichever folder a file was named, and different for each address."""
    name, path = selection.source, checks.path(selection.source)
    if not is_address(name):
        return str(path.resolve()) if path.exists() else name
    # What is hidden may choose the table, as in "?id=2". So short a digest cannot give a secret away.
    shown = without_secrets(name)
    return name if shown == name else f"{shown} ({digest(name)[:4]})"


def on_grid(days: pd.Series, series: SeriesSet) -> pd.Series:
    """Stored dates moved to the series' weekday, in case its publisher has changed that."""
    days, half = pd.to_datetime(days), series.step_days // 2
    past_the_grid = ((days - series.dates[-1]).dt.days + half) % series.step_days - half
    return days - pd.to_timedelta(past_the_grid, "D")
