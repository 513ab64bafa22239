"""What a report says of one indicator in one place, whichever kind of file it is written as."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from phasewatch.analysis.forecast import forecast_of
from phasewatch.analysis.run import Run
from phasewatch.analysis.standing import FEWEST_TESTS
from phasewatch.core.calendar import MONDAY, WEEK
from phasewatch.output.figures.epicurve import Epicurve, epicurve
from phasewatch.output.tables.forecasts import forecast_table
from phasewatch.output.wording import notices, sentences, words
from phasewatch.output.wording.reasons import NO_FORECAST

FORECAST_NOTE = "This is a forecast, not a report. Its range should hold what is reported 9 times in 10."


@dataclass(frozen=True)
class Entry:
    """`topics` has the sentences by heading. `forecast` is a table with its headings first, or empty."""

    answer: sentences.Answer
    level: str
    topics: dict[str, str]
    forecast: list[tuple[str, str, str]]
    forecast_notes: list[str]
    measure: str
    curve: Epicurve | None


def entry(run: Run, table: pd.DataFrame, area: str, changes: pd.DataFrame, today: date) -> Entry:
    """`table` is the run's status for a page, and `changes` its changes since the last release."""
    series, column = run.series, run.series.areas.index(area)
    (status,) = table[table["area"] == area].itertuples()
    answer = sentences.answer(run, status, today)
    topics = {
        "Reported": (answer.counted, _tested(status.tests), answer.late),
        "Trend" if run.method.gives_trend else "Phase": (
            answer.call,
            answer.phase,
            _said_before(run, changes[changes["area"] == area]),
        ),
        "Level": (answer.level, answer.record),
        "Outlook": (answer.expected, answer.peak),
    }
    forecast = forecast_of(run, np.arange(len(series.areas)) == column)
    weeks = forecast_table(forecast)
    of_days = f"{'mean' if not series.measure.is_count else 'sum'} of {WEEK} days"
    return Entry(
        answer=answer,
        level=f"Activity: {status.activity.replace('-', ' ')}." if status.activity else "",
        topics={name: " ".join(filter(None, said)) for name, said in topics.items() if any(said)},
        forecast=_in_words(run, weeks),
        forecast_notes=[f"There is no forecast, because {NO_FORECAST[why]}." for why in forecast.withheld]
        or notices.of_forecasts([forecast], today),
        measure=f"{series.indicator.title}, {'by week' if series.step_days == WEEK else of_days}",
        curve=epicurve(run, column, weeks),
    )


def _tested(tests: float) -> str:
    """The sentence on the count already warns of fewer."""
    return f"There were {tests:,.0f} tests." if tests >= FEWEST_TESTS else ""


def _said_before(run: Run, change: pd.DataFrame) -> str:
    trends = words.reading_names(run) | {"unclear": "Unclear"}
    before = [
        f"the {what} was “{names[row[f'{what}_before']].lower()}”"
        for _, row in change.iterrows()
        for what, names in (("trend", trends), ("phase", words.phase_names(run)))
        if row[f"{what}_before"] not in ("", "no-data", row[what])
    ]
    when = "In the last release" if run.series.releases else "A week earlier"
    return f"{when}, {' and '.join(before)}." if before else ""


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
