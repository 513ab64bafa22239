"""The number by which a country's bulletins know a week."""

from epiweeks import Week

from phasewatch.core.calendar import SATURDAY
from phasewatch.core.series import SeriesSet
from phasewatch.core.translation import _


def week_number(series: SeriesSet) -> str:
    """Of the last period; empty for a month.

    Weeks that end on a Saturday are the CDC's, and so are those of US daily data.
    """
    if series.calendar.is_monthly:
        return ""
    day = series.ends[-1].date()
    is_mmwr = series.country == "US" if series.calendar.is_daily else day.weekday() == SATURDAY
    week = Week.fromdate(day, "cdc" if is_mmwr else "iso")
    return _(
        "{system} week {week} of {year}", system="MMWR" if is_mmwr else "ISO", week=week.week, year=week.year
    )
