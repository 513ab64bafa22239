"""All areas of a run at its last date, for the Areas view and the report."""

from collections import Counter
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from phasewatch.analysis.run import Run
from phasewatch.analysis.waves import latest_wave_starts
from phasewatch.core.series import SeriesSet
from phasewatch.output.figures import drawings
from phasewatch.output.tables.results import status_table
from phasewatch.output.wording.words import reading_names, with_too_early
from phasewatch.sources.context import Populations
from phasewatch.sources.maps import map_for
from phasewatch.sources.maps.shapes import Map

# Column, and whether it runs upwards at first.
SORTS = {
    "phase": ("rank", True),
    "area": ("area", True),
    "since": ("since", False),
    "growth": ("growth_pct", False),
    "doubling": ("signed_pace", False),
    "nearness": ("nearness", False),
    "rate": ("per_100k", False),
}


@dataclass(frozen=True)
class Strip:
    label: str
    paths: dict[str, str]
    growing_from: pd.Timestamp | None


def areas_table(run: Run, populations: Populations) -> pd.DataFrame:
    """`status`, with the last week's cases per 100,000 (a level's latest value), and keys to sort by."""
    series, table = run.series, with_too_early(status_table(run))
    if not series.measure.is_count:
        recent = series.counts[-1] if series.measure.is_head_count else np.nan
    else:
        week = series.counts[-series.calendar.per_span :]
        # A correction can outweigh a week's cases, and a gap is not a zero.
        recent = np.where(week.sum(axis=0) >= 0, week.sum(axis=0), np.nan)
    return table.assign(
        per_100k=1e5 * recent / table["area"].map(populations.people).astype(float),
        rank=table["reading"].map({word: rank for rank, word in enumerate(reading_names(run))}),
        is_total=table["area"].isin(series.totals),
        signed_pace=table["growth_pct"].where(table["days_high"].notna()),
    )


def map_of(run: Run) -> Map | None:
    series = run.series
    return map_for([area for area in series.areas if area not in series.totals], series.counties)


def lead_area(series: SeriesSet) -> str:
    """The total if there is one, and else the area with the most."""
    sizes = np.nansum(series.counts, axis=0)
    if series.counties:
        # The highest shares of visits are those of the smallest places, which are mostly noise.
        held = Counter(county.area for county in series.counties)
        sizes = np.array([held[area] for area in series.areas])
    return series.areas[int(np.lexsort((-sizes, ~series.is_total[-1]))[0])]


def sorted_by(table: pd.DataFrame, sort: str) -> pd.DataFrame:
    """`sort` is a key of `SORTS`, with a leading minus for the opposite order."""
    column, upwards = SORTS[sort.removeprefix("-")]
    by_growth = table.sort_values("growth_pct", ascending=False, kind="stable")
    return by_growth.sort_values(column, ascending=upwards != sort.startswith("-"), kind="stable")


def wave_starts(run: Run) -> dict[str, pd.Timestamp | None]:
    """The areas, less the totals, in the order in which the latest wave reached them."""
    series = run.series
    parts = series.is_counted
    rows = latest_wave_starts(run.tracks["bllr"].calls[:, parts])
    starts = zip(compress(series.areas, parts), rows.tolist(), strict=True)
    in_order = sorted(starts, key=lambda start: (start[1] < 0, start[1]))
    return {area: series.dates[row] if row >= 0 else None for area, row in in_order}


def strips(run: Run, rows: slice, areas: set[str]) -> list[Strip]:
    calls, columns = (
        run.tracks["bllr"].calls[rows],
        {area: place for place, area in enumerate(run.series.areas)},
    )
    starts = wave_starts(run).items()
    return [
        Strip(area, drawings.strip_paths(calls[:, columns[area]]), day)
        for area, day in starts
        if area in areas
    ]
