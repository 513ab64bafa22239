"""The tables of the commands, cut down to a few columns of words for a person to read."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from phasewatch.analysis.latest import latest
from phasewatch.analysis.run import Run
from phasewatch.core.calendar import WEEK
from phasewatch.core.series import SeriesSet
from phasewatch.output.wording import words
from phasewatch.output.wording.sentences.counts import week_of

NOTHING = "–"
PROVISIONAL = "* This date may still move, as later reports come in."


@dataclass(frozen=True)
class Summary:
    """`rows` holds text alone. `numeric` names the columns to align on the right."""

    title: str
    rows: pd.DataFrame
    numeric: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def of_status(run: Run, status: pd.DataFrame) -> list[Summary]:
    """The index of `status` gives each row's place among the run's areas."""
    series, status = run.series, words.with_too_early(status)
    # An area's older report must not pass for this week's.
    weeks = status.assign(value=latest(series).value[status.index]).where(
        status["last_report"] == status["date"]
    )
    rows = {"Area": status["area"], "Reported": _amounts(weeks["value"], series)}
    # A percentage of a percentage would be misread as points.
    if series.measure.unit in words.AS_PERCENTAGES:
        rows["Before"] = _amounts(weeks["previous_count"], series)
    else:
        rows["Change"] = map(_percent, weeks["change_pct"])
    notes = [f"Reported is {_weekly_value(series)}, and is compared with the week before."]
    if run.method.gives_trend:
        rows["Trend"] = status["trend"].map(words.reading_names(run)).fillna(NOTHING)
        notes.append("The trend allows for noise, holidays and late reports. The phase turns later.")
    else:
        rows[f"Growth a {series.calendar.period} (95%)"] = map(_growth, status.itertuples())
    if (status["activity"] != "").any():
        rows["Activity"] = [level.replace("-", " ").capitalize() or NOTHING for level in status["activity"]]
    rows["Phase"] = status["phase"].map(words.phase_names(run))
    rows["Since"] = map(_start, status["since"], status["provisional"])
    if status["provisional"].any():
        notes.append(PROVISIONAL)
    title = f"{_title(series)} in {week_of(series, series.dates[-1])}"
    return [Summary(title, _frame(rows), ("Reported", "Before", "Change", "Since"), tuple(notes))]


def of_phases(run: Run, phases: pd.DataFrame) -> list[Summary]:
    phase = phases["phase"].mask(phases["too_early_from"] == phases["start"], words.TOO_EARLY)
    rows = {
        "Area": phases["area"],
        "Detector": phases["detector"].str.upper(),
        "Phase": phase.map(words.phase_names(run)),
        "From": map(_start, phases["start"], phases["provisional"]),
        "To": [words.short_date(day) or "last date" for day in phases["end"]],
        "Note": ["fragile start" if is_fragile else "" for is_fragile in phases["fragile"].fillna(False)],
    }
    title = f"{_title(run.series)}, up to {words.long_date(run.series.dates[-1])}"
    notes = (PROVISIONAL,) if phases["provisional"].any() else ()
    return [Summary(title, _frame(rows), ("From", "To"), notes)]


def of_forecast(run: Run, forecast: pd.DataFrame) -> list[Summary]:
    series = run.series

    def amounts(column: str) -> list[str]:
        return _amounts((words.rounded(value, 3) for value in forecast[column]), series)

    rows = {
        "Area": forecast["area"],
        "Week" if series.step_days == WEEK else "Seven days to": map(
            words.short_date, forecast["target_date"]
        ),
        "Median": amounts("median"),
        "50% interval": map("{} to {}".format, amounts("low_50"), amounts("high_50")),
        "90% interval": map("{} to {}".format, amounts("low_90"), amounts("high_90")),
    }
    title = f"{_title(series)}: a forecast from the data up to {words.long_date(series.dates[-1])}"
    return [Summary(title, _frame(rows), tuple(rows)[1:], (f"Each forecast is of {_weekly_value(series)}.",))]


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


def _frame(columns: dict[str, Iterable[str]]) -> pd.DataFrame:
    """Without the columns that say nothing."""
    table = pd.DataFrame({name: list(cells) for name, cells in columns.items()})
    return table.loc[:, (table != "").any()]


def _title(series: SeriesSet) -> str:
    title = words.capitalised(series.indicator.title)
    return f"{title} (simulated)" if series.origin.simulated else title


def _weekly_value(series: SeriesSet) -> str:
    if series.step_days == WEEK:
        return "one week's value"
    return f"the {'mean' if not series.measure.is_count else 'sum'} of seven days"


def _amounts(values: Iterable[float], series: SeriesSet) -> list[str]:
    return [words.amount(value, series.indicator) for value in values]


def _start(day: pd.Timestamp, is_provisional: bool) -> str:
    return f"{'*' if is_provisional else ''}{words.short_date(day)}"


def _percent(value: float) -> str:
    return NOTHING if pd.isna(value) else words.signed_percent(value)


def _growth(status: Any) -> str:
    if pd.isna(status.growth_pct):
        return NOTHING
    rate, low, high = map(words.signed, (status.growth_pct, status.growth_pct_low, status.growth_pct_high))
    return f"{rate}% ({low} to {high})"


def _formatted(values: pd.Series, spec: str) -> list[str]:
    return [NOTHING if pd.isna(value) else format(value, spec) for value in values]
