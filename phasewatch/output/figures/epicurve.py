"""Geometry for a report's curve: the spans as reported, the same ones of past years, and the forecast."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from phasewatch.analysis.disclosure import Mask
from phasewatch.analysis.run import Run
from phasewatch.analysis.spans import find_spans
from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import WEEK, Calendar, Period
from phasewatch.core.phases import Calls, Phase
from phasewatch.output.figures import drawings
from phasewatch.output.figures.drawings import Mark
from phasewatch.output.figures.season_lines import threshold_lines
from phasewatch.output.wording.numbers import amount
from phasewatch.output.wording.periods import DAY_AND_MONTH, MONTH, SHORT_MONTH, written

WIDTH, HEIGHT = 440, 160
LEFT, RIGHT, TOP, BOTTOM = 46, 392, 14, 136
SPANS_SHOWN, PAST_YEARS = {Period.WEEK: 26, Period.MONTH: 12}, 2
# The reports set the axis. The forecast may stretch it this far, and is cut off beyond that.
FORECAST_STRETCH = 1.25
# A past year is shown whole if it is at most so many times as high, by how many years ago it was.
PAST_STRETCH = (10, 3)
LABEL_HEIGHT = 11


@dataclass(frozen=True)
class Epicurve:
    """Paths and marks in a box of `WIDTH` by `HEIGHT`. `now` is the place of the last week.

    `fan` has the 90% range and then the 50% range, and `growing` marks the weeks in that phase.
    """

    reported: str
    points: list[tuple[float, float]]
    nowcast: str
    fan: list[str]
    median: str
    past: list[tuple[Mark, str]]
    growing: str
    levels: list[Mark]
    values: list[Mark]
    dates: list[Mark]
    now: float
    is_cut: bool


@dataclass(frozen=True)
class _Axes:
    weeks: int
    top: float

    def x(self, week: Floats | float) -> Floats:
        return np.round(LEFT + (RIGHT - LEFT) * np.asarray(week) / max(self.weeks - 1, 1), 1)

    def y(self, value: Floats | float) -> Floats:
        return np.round(BOTTOM - (BOTTOM - TOP) * np.maximum(value, 0) / self.top, 1)

    def line(self, values: Floats, first: int = 0) -> str:
        """It breaks where a value is missing."""
        known = np.isfinite(values)
        return "".join(
            f"{'L' if week and known[week - 1] else 'M'}{self.x(first + week)},{self.y(values[week])}"
            for week in np.flatnonzero(known).tolist()
        )

    def band(self, low: Floats, high: Floats, first: int) -> str:
        weeks = first + np.arange(len(low))
        across, up = self.x(np.r_[weeks, weeks[::-1]]), self.y(np.r_[low, high[::-1]])
        return "M" + "L".join(f"{x},{y}" for x, y in zip(across, up, strict=True)) + "Z"


def epicurve(run: Run, column: int, forecast: pd.DataFrame, mask: Mask | None = None) -> Epicurve | None:
    """`forecast` has the area's rows of the forecast table, if any. None if no recent week has a value."""
    series, calendar = run.series, run.series.calendar
    rows = np.arange(len(series.dates))[:: -calendar.per_span][::-1]
    as_reported, whole, final = (
        (mask or Mask.none(series)).drawn(values[:, column], column, calendar.per_span)
        for values in (run.periods.reported, run.periods.whole, run.periods.final)
    )
    history, rows = as_reported[rows], rows[-SPANS_SHOWN[calendar.span] :]
    reported, expected = history[-len(rows) :], final[rows]
    if np.isnan(reported).all():
        return None
    last, weeks = len(rows) - 1, len(rows) + len(forecast)
    first = series.dates[rows[0]]
    dates = calendar.ends(
        pd.DatetimeIndex([calendar.shifted(first, at * calendar.per_span) for at in range(weeks)])
    )
    past = _past_years(history, len(rows), dates, calendar)
    held = np.nanmax([0, *reported, *expected])
    fan_top, peaks = max([0, *forecast["high_90"]]), [np.nanmax(line) for line in past.values()]
    whole_years = [peak for peak, most in zip(peaks, PAST_STRETCH, strict=False) if peak <= most * held]
    top = max(held, min(fan_top, FORECAST_STRETCH * held or fan_top), *whole_years)
    axes = _Axes(weeks, drawings.round_top(top))

    def ahead(name: str) -> Floats:
        return np.r_[expected[-1], forecast[name]]

    def band(size: int) -> str:
        skipped = int(np.isnan(expected[-1]))
        return axes.band(ahead(f"low_{size}")[skipped:], ahead(f"high_{size}")[skipped:], last + skipped)

    # A month's length or a late day also parts the two, but leaves no report still to come.
    is_short = expected != whole[rows]
    if series.coverage is not None:
        is_short |= series.coverage[rows, column] < 1
    differs = is_short & (np.abs(axes.y(expected) - axes.y(reported)) > 1)
    thresholds = threshold_lines(run, column)
    return Epicurve(
        reported=axes.line(reported),
        points=[(float(axes.x(at)), float(axes.y(one))) for at, one in enumerate(reported) if one == one],
        nowcast=axes.line(np.where(differs | np.r_[differs[1:], False], expected, np.nan)),
        fan=[band(90), band(50)] if len(forecast) else [],
        median=axes.line(ahead("median"), last) if len(forecast) else "",
        past=list(zip(_end_labels(past, axes), map(axes.line, past.values()), strict=True)),
        growing=_bar(run.tracks["bllr"].calls[rows[0] :, column], series.calendar.per_span, axes),
        levels=_with_room(
            [Mark(name, float(axes.y(at))) for name, at in thresholds.items() if at < axes.top]
        ),
        values=[Mark(amount(at, series.indicator), float(axes.y(at))) for at in (0, axes.top / 2, axes.top)],
        dates=_month_marks(dates, axes) if calendar.is_monthly else _date_marks(dates, axes),
        now=float(axes.x(last)),
        is_cut=bool(max([fan_top, *peaks]) > axes.top),
    )


def _bar(calls: Calls, per_week: int, axes: _Axes) -> str:
    """By date and not by week, so that a break of a few days shows."""
    spans = find_spans(calls[:, None])
    growing = spans.phase == Phase.GROWING
    starts, ends = np.maximum(spans.first[growing] - 1, 0) / per_week, spans.last[growing] / per_week
    return "".join(
        f"M{start},{BOTTOM + 4}H{end}" for start, end in zip(axes.x(starts), axes.x(ends), strict=True)
    )


def _past_years(
    history: Floats, shown: int, dates: pd.DatetimeIndex, calendar: Calendar
) -> dict[str, Floats]:
    """The same weeks of the last years, newest first, each named for the years that it spans."""
    lines = {}
    for years in range(1, PAST_YEARS + 1):
        weeks = len(history) - shown - years * calendar.spans_per_year + np.arange(len(dates))
        values = np.where(weeks >= 0, history[np.maximum(weeks, 0)], np.nan)
        first, last = dates[0].year - years, dates[-1].year - years
        if np.isfinite(values).sum() > 1:
            lines[str(first) if first == last else f"{first}/{last % 100:02}"] = values
    return lines


def _end_labels(lines: dict[str, Floats], axes: _Axes) -> list[Mark]:
    """Each beside the end of its line, and moved up if a lower one is in the way."""
    ends = {
        name: max(float(axes.y(line[np.isfinite(line)][-1])), TOP + LABEL_HEIGHT)
        for name, line in lines.items()
    }
    floor = np.inf
    for name in sorted(ends, key=ends.__getitem__, reverse=True):
        ends[name] = floor = min(ends[name], floor - LABEL_HEIGHT)
    return [Mark(name, place) for name, place in ends.items()]


def _with_room(marks: list[Mark]) -> list[Mark]:
    """Of two thresholds that nearly meet, only the higher has room for its name."""
    above = [*(mark.place for mark in marks), -np.inf][1:]
    return [
        mark if mark.place - place >= LABEL_HEIGHT else Mark("", mark.place)
        for mark, place in zip(marks, above, strict=True)
    ]


def _month_marks(dates: pd.DatetimeIndex, axes: _Axes) -> list[Mark]:
    """Every second month, back from the last."""
    return [Mark(written(dates[at], SHORT_MONTH), float(axes.x(at))) for at in range(len(dates))[::-2][::-1]]


def _date_marks(dates: pd.DatetimeIndex, axes: _Axes) -> list[Mark]:
    months = pd.date_range(dates[0], dates[-1], freq="MS")
    if len(months) < 2:
        return [Mark(written(day, DAY_AND_MONTH), float(axes.x(week))) for week, day in enumerate(dates)]
    with_year = next((day for day in months if day.month == 1), months[0])
    return [
        Mark(
            written(day, SHORT_MONTH if day == with_year else MONTH),
            float(axes.x((day - dates[0]).days / WEEK)),
        )
        for day in months
    ]
