"""What was reported, and how that compares with the week before and with earlier years."""

from typing import Any

import numpy as np
import pandas as pd

from phasewatch.analysis.latest import latest
from phasewatch.analysis.standing import FEWEST_TESTS
from phasewatch.core.calendar import MONDAY, WEEK
from phasewatch.core.errors import counted
from phasewatch.core.indicator import Indicator
from phasewatch.core.measure import SHARE_OF_VISITS
from phasewatch.core.series import SeriesSet
from phasewatch.output.wording.words import amount, capitalised, is_plural, long_date, rounded

# A nowcast that is within this share of the report is not worth a mention.
WORTH_SAYING = 0.02
FEWEST_FOR_A_PERCENTAGE = 10


def week_of(series: SeriesSet, day: pd.Timestamp) -> str:
    if series.step_days != WEEK:
        return f"the seven days to {long_date(day)}"
    return f"the week {'from' if day.weekday() == MONDAY else 'to'} {long_date(day)}"


def reported(series: SeriesSet, column: int, status: Any) -> str:
    if pd.isna(day := status.last_report):
        return ""
    weeks, indicator = latest(series), series.indicator
    if np.isnan(value := weeks.value[column]):
        # The week is not yet whole, or its tests are so few that a change would be chance.
        when = f"in {week_of(series, day)}" if series.step_days == WEEK else f"on {long_date(day)}"
        tests = f", from only {counted(round(status.tests), 'test')}" if status.tests < FEWEST_TESTS else ""
        return f"{_quantity(status.count, indicator)} {when}{tests}."
    mean = " on average" if indicator.measure.kind == "level" and series.step_days != WEEK else ""
    change = _change(value, weeks.previous[column], weeks.change_pct[column], indicator)
    return f"{_quantity(value, indicator)}{mean} in {week_of(series, day)}{change}."


def direction(series: SeriesSet, column: int) -> int:
    """1 if the week rose, −1 if it fell, and 0 if a reader would see no change or none is known."""
    weeks = latest(series)
    value, previous = weeks.value[column], weeks.previous[column]
    if np.isnan(value + previous) or amount(value, series.indicator) == amount(previous, series.indicator):
        return 0
    return 1 if value > previous else -1


def _quantity(value: float, indicator: Indicator) -> str:
    """Such as "2,372 admissions". A heading of a user's file is no word to count by, so it gets none."""
    number, unit = amount(value, indicator), indicator.measure.unit
    if unit == SHARE_OF_VISITS.unit:
        return f"{number} of emergency visits"
    if unit.endswith("rate"):
        return capitalised(f"a {unit} of {number}")
    if unit == "%":
        return f"{number} of tests were positive" if "positivity" in indicator.label else number
    if unit:
        return f"{number} {unit}"
    noun = indicator.label[len(indicator.pathogen) :].strip()
    is_named = indicator.pathogen and indicator.label.startswith(indicator.pathogen) and is_plural(noun)
    return f"{number} {noun.removesuffix('s') if value == 1 else noun}" if is_named else number


def _change(value: float, previous: float, percent: float, indicator: Indicator) -> str:
    if np.isnan(previous):
        return ""
    if (before := amount(previous, indicator)) == amount(value, indicator):
        return ", the same as the week before"
    # A percentage of a percentage would be misread as points, and one of a handful is mostly chance.
    is_telling = abs(percent) >= 1 and (
        indicator.measure.kind == "level" or previous >= FEWEST_FOR_A_PERCENTAGE
    )
    size = f" {abs(percent):,.0f}%" if is_telling and not before.endswith("%") else ""
    return f", {'up' if value > previous else 'down'}{size} from {before}"


def expects_more(series: SeriesSet, status: Any) -> bool:
    return bool(status.nowcast > (1 + WORTH_SAYING) * status.count + (series.measure.is_count))


def late_reports(series: SeriesSet, status: Any) -> str:
    if not expects_more(series, status):
        return ""
    is_count = series.measure.is_count
    values = (rounded(value, 3) for value in (status.nowcast_low, status.nowcast, status.nowcast_high))
    low, middle, high = (amount(round(value) if is_count else value, series.indicator) for value in values)
    what = "the week" if series.step_days == WEEK else "the last day"
    return f"Late reports should bring {what} to about {middle} ({low} to {high})."


def none_higher(series: SeriesSet, column: int) -> str:
    first = series.dates[int(np.isnan(series.counts[:, column]).argmin())]
    return f"no week has been higher since these data began in {first:%B %Y}."


def record(series: SeriesSet, column: int) -> str:
    """Whether the week is the highest of at least a year's, and what the same week held in earlier years."""
    weeks, sentences = latest(series), []
    if np.isnan(weeks.value[column]):
        return ""
    if weeks.is_record(series.calendar.spans_per_year)[column]:
        sentences.append(capitalised(none_higher(series, column)))
    earlier = [
        f"{amount(value, series.indicator)} {when}"
        for value, when in zip(
            weeks.same_week[:, column], ("one year earlier", "two years earlier"), strict=True
        )
        if not np.isnan(value)
    ]
    if earlier:
        sentences.append(f"The same week had {', and '.join(earlier)}.")
    return " ".join(sentences)
