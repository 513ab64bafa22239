"""A run's history as the tables that users read and export."""

from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.analysis.activity import activity_by_date, activity_words
from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.dated_phases import phase_rows
from phasewatch.analysis.late_reports import nowcast_columns
from phasewatch.analysis.run import Run
from phasewatch.core.arrays import Floats
from phasewatch.core.phases import phase_words
from phasewatch.core.texts import texts_at
from phasewatch.core.trends import trend_words
from phasewatch.methods.notes import Note, in_words, noted


def phases_table(run: Run) -> pd.DataFrame:
    parts = [_phases_of(run, detector) for detector in run.settings.detectors]
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def _phases_of(run: Run, detector: str) -> pd.DataFrame:
    rows = phase_rows(run, detector)
    spans, firm = rows.spans, rows.firmness
    part = {
        **identity(run, spans.column),
        "detector": detector,
        "phase": phase_words(spans.phase),
        "start": _dates(run, spans.first),
        "end": _dates(run, rows.last),
        "known_on": _dates(run, rows.settled),
        "onset": _dates(run, rows.onset),
        "provisional": rows.settled >= len(run.series.dates),
        "start_earliest": _dates(run, firm.earliest),
        "start_latest": _dates(run, firm.latest),
        "found_share": firm.share.round(3),
        "fragile": firm.fragile,
        "label": run.series.indicator.title,
        "too_early_from": _dates(run, rows.too_early_from),
    }
    return pd.DataFrame(part, index=spans.column)


def daily_table(run: Run) -> pd.DataFrame:
    series, estimate, (rows, areas) = run.series, run.estimate, run.series.counts.shape
    bllr, lms, chance = run.tracks["bllr"], run.tracks["lms"], _by_area(run.chance("bllr"))
    unknown: Floats = np.broadcast_to(np.nan, series.counts.shape)
    return pd.DataFrame(
        {
            **identity(run, np.repeat(np.arange(areas), rows)),
            "date": np.tile(series.dates, areas),
            "count": _by_area(series.counts),
            "smoothed": _by_area(estimate.smoothed),
            "growth_rate": _by_area(estimate.growth_rate),
            "llr": _by_area(estimate.llr),
            "bllr": _by_area(bllr.statistic),
            "lms": _by_area(lms.statistic),
            "phase": phase_words(_by_area(bllr.calls)),
            "lms_phase": phase_words(_by_area(lms.calls)),
            "note": in_words(_by_area(estimate.notes | noted(Note.TOO_EARLY, run.too_early("bllr")))),
            "p_growing": chance,
            "trend": trend_words(chance),
            "label": series.indicator.title,
            **{name: _by_area(values) for name, values in nowcast_columns(run).items()},
            "activity": activity_words(_by_area(activity_by_date(run))),
            "tests": _by_area(unknown if series.tests is None else series.tests),
            "too_early": _by_area(run.too_early("bllr")),
            "period_start": np.tile(series.starts, areas),
            "period_end": np.tile(series.ends, areas),
            "coverage": _by_area(unknown if series.coverage is None else series.coverage),
            "expected": _by_area(run.scan.expected),
            "upper_limit": _by_area(run.scan.upper_limit),
            "signal": _by_area(run.scan.signal),
        },
        copy=False,
    )


def _by_area(values: NDArray) -> NDArray:
    """A copy, which the table may then own."""
    return values.T.flatten()


def identity(run: Run, columns: NDArray[np.integer]) -> dict[str, object]:
    """The columns that begin a table, with a row for each of these areas."""
    return {
        "area": texts_at(run.series.areas, columns),
        "indicator": run.series.indicator.name,
        "method": run.settings.method,
    }


def source_dates(run: Chosen, ends: Iterable[date | None]) -> NDArray[np.datetime64]:
    """The source's own dates for the periods that end on these days."""
    rows: dict[date | None, int] = {end: row for row, end in enumerate(run.series.ends.date)}
    return _dates(run, np.array([rows.get(end, -1) for end in ends], np.intp))


def _dates(run: Chosen, rows: NDArray[np.integer]) -> NDArray[np.datetime64]:
    """The dates of `rows`; missing for a row outside the series."""
    dates = run.series.dates.to_numpy()
    inside = (rows >= 0) & (rows < len(dates))
    return np.where(inside, dates[np.where(inside, rows, 0)], np.datetime64("NaT"))
