"""The number by which a country's bulletins know a week."""

from epiweeks import Week

from phasewatch.core.calendar import WEEK
from phasewatch.core.series import SeriesSet

SATURDAY = 5


def week_number(series: SeriesSet) -> str:
    """Of the last date. Weeks that end on a Saturday are the CDC's, and so are those of US daily data."""
    day = series.dates[-1].date()
    is_mmwr = day.weekday() == SATURDAY if series.step_days == WEEK else series.country == "US"
    week = Week.fromdate(day, "cdc" if is_mmwr else "iso")
    return f"{'MMWR' if is_mmwr else 'ISO'} week {week.week} of {week.year}"
