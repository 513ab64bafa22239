"""The folder of training data, and the record of what was read from it."""

import hashlib
import os
import warnings
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from phasewatch import load
from phasewatch.core.measure import Measure
from phasewatch.core.releases import Releases
from phasewatch.core.series import SeriesSet
from phasewatch.sources.frames import from_pandas

FOLDER = Path(__file__).resolve().parents[2] / "shared"
# Later dates are kept for scoring.
LAST_DAY = date(2025, 9, 30)


@dataclass(frozen=True)
class Data:
    """Nothing after the day `until` is given out. `hashes` fills with the SHA-256 of all that is read."""

    folder: Path = FOLDER
    until: date = LAST_DAY
    hashes: dict[str, str] = field(default_factory=dict)

    def feed(self, name: str, indicator: str, **options: Any) -> SeriesSet:
        os.environ["PHASEWATCH_FEEDS"] = str(self.folder / "feeds")
        return self._settled(name, name, indicator=indicator, **options)

    def file(self, path: str, **options: Any) -> SeriesSet:
        return self._settled(path, self.folder / path, **options)

    def table(self, path: str) -> pd.DataFrame:
        """With a column `date`, and `as_of` if it holds releases."""
        self.hashes[path] = hashlib.sha256((self.folder / path).read_bytes()).hexdigest()
        rows = pd.read_csv(self.folder / path, dtype={"area": str})
        days = [name for name in ("date", "as_of") if name in rows]
        rows = rows.astype(dict.fromkeys(days, "datetime64[s]"))
        return rows[rows[days].max(axis=1) <= pd.Timestamp(self.until)]

    def _settled(self, name: str, source: str | Path, **options: Any) -> SeriesSet:
        """With neither releases nor a companion."""
        with warnings.catch_warnings(action="ignore"):
            series = load(source, companion="none", **options)
        self.hashes[" ".join([name, *map(str, options.values())])] = series.origin.sha256
        return replace(series, releases=None, publishers_nowcast=None).until(self.until)


def series_of(by_area: pd.DataFrame, measure: Measure, country: str | None = None) -> SeriesSet:
    series = from_pandas(by_area, measure.kind)
    return replace(series, indicator=replace(series.indicator, measure=measure), country=country)


def with_releases(rows: pd.DataFrame, measure: Measure) -> SeriesSet:
    """One series from the columns `as_of`, `date`, `area` and `value`. A value stands until it is revised."""
    published = rows.pivot(index=["as_of", "date"], columns="area", values="value")
    days, series = published.index.unique("as_of"), series_of(published.groupby("date").last(), measure)
    known, grids = None, []
    for day in days:
        release = published.loc[day].reindex(series.dates)
        known = release if known is None else release.fillna(known)
        grids.append(known.to_numpy())
    return replace(series, releases=Releases.of(days, grids))
