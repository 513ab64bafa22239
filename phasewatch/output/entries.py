"""What a report says of one indicator in one place, whichever kind of file it is written as."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from phasewatch.analysis.forecast import forecast_of
from phasewatch.analysis.run import Run
from phasewatch.core.series import MONDAY, WEEK
from phasewatch.output import notices, sentences, words
from phasewatch.output.epicurve import Epicurve, epicurve
from phasewatch.output.forecasts import forecast_table

FORECAST_NOTE = "This is a forecast, not a count. Its range should hold the count 9 times in 10."


@dataclass(frozen=True)
class Entry:
    """`forecast` is a table of texts, with its headings first; it is empty if there is no forecast."""

    answer: sentences.Answer
    text: str
    forecast: list[tuple[str, str, str]]
    forecast_notes: list[str]
    measure: str
    curve: Epicurve | None


def entry(run: Run, table: pd.DataFrame, area: str, changes: pd.DataFrame, today: date) -> Entry:
    """`table` is the run's status for a page, and `changes` its changes since the last release."""
    series, column = run.series, run.series.areas.index(area)
    answer = sentences.answer(run, next(table[table["area"] == area].itertuples()), today)
    forecast = forecast_of(run, np.arange(len(series.areas)) == column)
    weeks = forecast_table(forecast)
    of_days = f"{'mean' if series.indicator.kind == 'level' else 'sum'} of {WEEK} days"
    return Entry(
        answer=answer,
        text=" ".join(filter(None, (*answer.details, _said_before(run, changes[changes["area"] == area])))),
        forecast=_in_words(run, weeks),
        forecast_notes=notices.of_forecasts([forecast], today),
        measure=f"{series.indicator.title}, {'by week' if series.step_days == WEEK else of_days}",
        curve=epicurve(run, column, weeks),
    )


def _said_before(run: Run, change: pd.DataFrame) -> str:
    before = [
        f"the {what} was “{names[row[f'{what}_before']].lower()}”"
        for _, row in change.iterrows()
        for what, names in (("trend", words.reading_names(run)), ("phase", words.phase_names(run)))
        if row[f"{what}_before"] not in ("", "no-data", row[what])
    ]
    return f"A week earlier, {' and '.join(before)}." if before else ""


def _in_words(run: Run, weeks: pd.DataFrame) -> list[tuple[str, str, str]]:
    series = run.series

    def said(value: float) -> str:
        # More figures would claim a precision that no forecast has.
        return words.amount(float(f"{value:.2g}"), series.indicator)

    rows = [
        (
            words.short_date(week.target_date),
            said(week.median),
            f"{said(week.low_90)} to {said(week.high_90)}",
        )
        for week in weeks.itertuples()
    ]
    starts = series.step_days == WEEK and series.dates[-1].weekday() == MONDAY
    return [("Week from" if starts else "Week to", "Forecast", "90% range"), *rows] if rows else []
