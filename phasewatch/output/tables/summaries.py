"""The tables of the commands, cut down to a few columns of words for a person to read."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.assessment.season import Peak, SeasonSummary
from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.dated_phases import dated_phases
from phasewatch.analysis.forecast import Forecast
from phasewatch.analysis.quantiles import INTERVALS, MEDIAN
from phasewatch.analysis.run import Run
from phasewatch.analysis.signals import Signal, strongest_first
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.calendar import Calendar
from phasewatch.core.series import SeriesSet
from phasewatch.output.wording.names import area_label, as_label, heading_of
from phasewatch.output.wording.numbers import (
    NOTHING,
    amount,
    estimate,
    from_to,
    is_percentage,
    percent_chance,
    rounded,
    signed,
    signed_percent,
)
from phasewatch.output.wording.periods import date_range, in_span, long_end, short_date, short_end
from phasewatch.output.wording.sentences.signals import how_many_signals

PROVISIONAL = "* This date may still move, as later reports come in."


@dataclass(frozen=True)
class Summary:
    """`rows` holds text alone. `numeric` names the columns to align on the right."""

    title: str
    rows: pd.DataFrame
    numeric: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def of_status(run: Run, assessments: Sequence[Assessment]) -> list[Summary]:
    series, calendar = run.series, run.series.calendar
    # An area's older report must not pass for this week's.
    reports, phases = [one.newest for one in assessments], [one.phase for one in assessments]
    rows: dict[str, Iterable[str]] = {
        "Area": _areas(one.area for one in assessments),
        "Reported": _amounts((report and report.value for report in reports), series),
    }
    # A percentage of a percentage would be misread as points.
    if is_percentage(series.measure):
        rows["Before"] = _amounts((report and report.previous for report in reports), series)
    else:
        rows["Change"] = [_percent(report and report.change_pct) for report in reports]
    notes = [f"Reported is {_value_of_a_span(series)}, and is compared with the {calendar.span} before."]
    if series.coverage is not None:
        shares = (report and report.coverage for report in reports)
        rows["Sites"] = [NOTHING if share is None else f"{share:.0%}" for share in shares]
        notes.append("Sites is the share of them that reported.")
    if any(one.signal for one in assessments):
        rows["Signal"] = ["Yes" if one.signal else NOTHING for one in assessments]
        notes.append("A signal means more than is expected for the time of year.")
    if run.method.gives_trend:
        rows["Trend"] = [as_label(one.trend.verdict) if one.trend else NOTHING for one in assessments]
        notes.append("The trend allows for noise, holidays and late reports. The phase turns later.")
    else:
        rows[f"Growth a {calendar.period} (95%)"] = map(_growth, assessments)
    if any(one.level for one in assessments):
        rows["Activity"] = [as_label(one.level) if one.level else NOTHING for one in assessments]
    rows["Phase"] = [as_label(phase.verdict) for phase in phases]
    rows["Since"] = [_start(phase.since, phase.is_provisional, calendar) for phase in phases]
    if any(phase.is_provisional for phase in phases):
        notes.append(PROVISIONAL)
    title = f"{_title(series)} {in_span(series.ends[-1], calendar)}"
    return [Summary(title, _frame(rows), ("Reported", "Before", "Change", "Sites", "Since"), tuple(notes))]


def of_signals(scanned: Sequence[Chosen], start: date | None) -> list[Summary]:
    pairs = strongest_first(scanned, start)

    def amounts(value_of: Callable[[Signal], float | None]) -> list[str]:
        return [estimate(value_of(signal), one.series.indicator) for one, signal in pairs]

    rows = {
        "Indicator": [_title(one.series) for one, _ in pairs],
        "Area": _areas(signal.area for _, signal in pairs),
        "Since": [short_end(signal.since, one.series.calendar) for one, signal in pairs],
        "Ended": [short_end(signal.until, one.series.calendar) for one, signal in pairs],
        "Reported": [amount(signal.count, one.series.indicator) for one, signal in pairs],
        "Expected": amounts(lambda signal: signal.expected),
        "Excess": amounts(lambda signal: signal.excess),
    }
    note = (
        "Reported is the last period, or the highest of a signal that has ended. Excess is since its start."
    )
    return [Summary(how_many_signals(scanned), _frame(rows), tuple(rows)[2:], (note,))]


def of_phases(run: Run) -> list[Summary]:
    series, calendar = run.series, run.series.calendar
    places = {area: place for place, area in enumerate(series.areas)}
    by_detector = (one for detector in run.settings.detectors for one in dated_phases(run, detector))
    phases = sorted(by_detector, key=lambda one: places[one.area])
    rows = {
        "Area": _areas(one.area for one in phases),
        "Detector": [one.detector.upper() for one in phases],
        "Phase": [as_label(one.verdict) for one in phases],
        "From": [_start(one.first, one.is_provisional, calendar) for one in phases],
        "To": [short_end(one.last, calendar) or "last date" for one in phases],
        "Note": ["fragile start" if one.firm_start and one.firm_start.is_fragile else "" for one in phases],
    }
    title = f"{_title(series)}, up to {long_end(series.ends[-1], calendar)}"
    notes = (PROVISIONAL,) if any(one.is_provisional for one in phases) else ()
    return [Summary(title, _frame(rows), ("From", "To"), notes)]


def of_forecast(forecast: Forecast) -> list[Summary]:
    series, weeks = forecast.run.series, forecast.target_dates

    def amounts(level: int) -> list[str]:
        return _amounts((rounded(value, 3) for value in forecast.quantiles[..., level].ravel()), series)

    rows = {
        "Area": _areas(series.areas[column] for column in forecast.columns.repeat(len(weeks))),
        "Seven days to" if series.calendar.is_daily else "Week to": [*map(short_date, weeks)]
        * len(forecast.columns),
        "Median": amounts(MEDIAN),
        **{f"{size}% interval": list(map(from_to, *map(amounts, INTERVALS[size]))) for size in (50, 90)},
    }
    title = f"{_title(series)}: a forecast from the data up to {long_end(series.ends[-1], series.calendar)}"
    notes = (f"Each forecast is of {_value_of_a_span(series)}.",)
    return [Summary(title, _frame(rows), tuple(rows)[1:], notes)]


def of_season(summary: SeasonSummary) -> list[Summary]:
    series, peaks = summary.forecast.run.series, summary.peaks

    def height(value: float, peak: Peak) -> str:
        if value == peak.reported:
            return amount(value, series.indicator)
        return f"~{amount(max(rounded(value, 3), peak.reported), series.indicator)}"

    def of_each(cell: Callable[[Peak], str]) -> list[str]:
        return [cell(peak) if peak else NOTHING for peak in peaks]

    rows = {
        "Area": _areas(series.areas[: len(peaks)]),
        "Passed": of_each(lambda one: percent_chance(one.chance_passed)),
        "Week to": of_each(lambda one: short_date(one.week.middle)),
        "90% within": of_each(lambda one: date_range(one.week.low, one.week.high, series.calendar)),
        "Peak": of_each(lambda one: height(one.height.middle, one)),
        "90% interval": of_each(lambda one: from_to(*(height(end, one) for end in one.height[1:]))),
    }
    notes = [
        "Passed is the chance that the peak has passed. A height with ~ is a forecast; others are reports."
    ]
    if summary.above is not None:
        rows["Above"] = [NOTHING if pd.isna(one) else percent_chance(one) for one in summary.chance_above]
        notes.append(
            f"Above is the chance that a week to come exceeds {amount(summary.above, series.indicator)}."
        )
    elif series.measure.is_count:
        rows["So far"] = _amounts(summary.totals[0], series)
    last = long_end(series.ends[-1], series.calendar)
    title = f"{_title(series)}: the season's peak, from the data up to {last}"
    return [Summary(title, _frame(rows), tuple(rows)[1:], tuple(notes))]


def of_backtest(run: Run, scores: pd.DataFrame) -> list[Summary]:
    """The phases' scores by setting, and the forecasts' scores for the first setting that has any."""
    rows = {
        "Method": scores["method"],
        "Setting": [
            f"{row.sensitivity} (current)" if row.current else row.sensitivity for row in scores.itertuples()
        ],
        "Delay, days": _formatted(scores["delay_days"], ".0f"),
        "False a year": _formatted(scores["false_per_area_year"], ".2f"),
        "Rose when growing": _formatted(scores["rose_when_growing"], ".0%"),
    }
    title = _title(run.series)
    note = "The delay runs from a turn to its call. False switches are counted per area."
    summaries = [Summary(f"{title}: the phases against hindsight", _frame(rows), tuple(rows)[2:], (note,))]
    forecasting = scores.dropna(subset="wis_ratio_1").sort_values("current", ascending=False, kind="stable")
    if not forecasting.empty:
        own = forecasting.iloc[0]
        ratios = own.filter(like="wis_ratio_")
        rows = {
            "Weeks ahead": [name.removeprefix("wis_ratio_") for name in ratios.index],
            "Error over a flat forecast's": _formatted(ratios, ".2f"),
            "50% interval held": _formatted(own.filter(like="within_50_"), ".0%"),
            "90% interval held": _formatted(own.filter(like="within_90_"), ".0%"),
        }
        note = "The error is the weighted interval score. Under 1 beats a flat forecast."
        summaries.append(Summary(f"{title}: past forecasts", _frame(rows), tuple(rows), (note,)))
    return summaries


def _frame(columns: Mapping[str, Iterable[str]]) -> pd.DataFrame:
    """Without the columns that say nothing."""
    table = pd.DataFrame({name: list(cells) for name, cells in columns.items()})
    return table.loc[:, (table != "").any()]


def _title(series: SeriesSet) -> str:
    return f"{heading_of(series)} (simulated)" if series.origin.simulated else heading_of(series)


def _areas(areas: Iterable[str]) -> list[str]:
    """A series without areas needs no column for them."""
    names = list(areas)
    return [""] * len(names) if set(names) == {ONE_AREA} else list(map(area_label, names))


def _value_of_a_span(series: SeriesSet) -> str:
    if not series.calendar.is_daily:
        return f"one {series.calendar.period}'s value"
    return f"the {'sum' if series.measure.is_count else 'mean'} of seven days"


def _amounts(values: Iterable[float | None], series: SeriesSet) -> list[str]:
    return [amount(value, series.indicator) for value in values]


def _start(end: date, is_provisional: bool, calendar: Calendar) -> str:
    return f"{'*' if is_provisional else ''}{short_end(end, calendar)}"


def _percent(value: float | None) -> str:
    return NOTHING if value is None else signed_percent(value)


def _growth(assessment: Assessment) -> str:
    if not assessment.pace:
        return NOTHING
    rate, low, high = map(signed, assessment.pace.percent_in(assessment.calendar.days))
    return f"{rate}% ({low} to {high})"


def _formatted(values: pd.Series, spec: str) -> list[str]:
    return [NOTHING if pd.isna(value) else format(value, spec) for value in values]
