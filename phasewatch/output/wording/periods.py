"""Dates and lengths of time. A period is always known by its last day, and a month by its name."""

from datetime import date

from babel.dates import format_date

from phasewatch.core.calendar import DAYS_PER_YEAR, MONTHS_PER_YEAR, SILENT_SPANS, Calendar
from phasewatch.core.translation import N_, ByPeriod, _, language, looked_up, ngettext

SPAN = ByPeriod(N_("the seven days to {date}"), N_("the week to {date}"), "{date}")
IN_SPAN = ByPeriod(N_("in the seven days to {date}"), N_("in the week to {date}"), N_("in {date}"))
IN_PERIOD = ByPeriod(N_("on {date}"), N_("in the week to {date}"), N_("in {date}"))
ON_END = ByPeriod(N_("on {date}"), N_("on {date}"), N_("in {date}"))


# These are CLDR's patterns. A long date stands within a sentence, where a language may give it an article.
LONG_DATE, SHORT_DATE, DAY_AND_MONTH = N_("d MMMM y"), N_("d MMM y"), N_("d MMM")
LONG_MONTH, SHORT_MONTH, MONTH, YEAR = N_("MMMM y"), N_("MMM y"), "LLL", "y"


def written(day: date, pattern: str) -> str:
    return format_date(day, looked_up(pattern), language())


def long_date(day: date) -> str:
    return written(day, LONG_DATE)


def short_date(day: date | None) -> str:
    return "" if day is None else written(day, SHORT_DATE)


def long_month(day: date) -> str:
    return written(day, LONG_MONTH)


def long_end(end: date, calendar: Calendar) -> str:
    """Such as "26 December 2026" or "November 2026"."""
    return long_month(end) if calendar.is_monthly else long_date(end)


def short_end(end: date | None, calendar: Calendar) -> str:
    return written(end, SHORT_MONTH) if end and calendar.is_monthly else short_date(end)


def span_to(end: date, calendar: Calendar) -> str:
    return SPAN(calendar, date=long_end(end, calendar))


def in_span(end: date, calendar: Calendar) -> str:
    return IN_SPAN(calendar, date=long_end(end, calendar))


def in_period(end: date, calendar: Calendar) -> str:
    return IN_PERIOD(calendar, date=long_end(end, calendar))


def on_end(end: date, calendar: Calendar) -> str:
    """For something that happened in a period: "on 26 December 2026" or "in November 2026"."""
    return ON_END(calendar, date=long_end(end, calendar))


def date_range(first: date, last: date, calendar: Calendar) -> str:
    """Without the year, which the date beside it gives."""
    pattern = MONTH if calendar.is_monthly else DAY_AND_MONTH
    if first == last:
        return written(first, pattern)
    same_month = (first.year, first.month) == (last.year, last.month)
    return f"{first.day if same_month else written(first, pattern)}–{written(last, pattern)}"


def days(number: int) -> str:
    return ngettext("{number} day", "{number} days", number)


def months(number: int) -> str:
    return ngettext("{number} month", "{number} months", number)


def spans(number: int, calendar: Calendar) -> str:
    return months(number) if calendar.is_monthly else ngettext("{number} week", "{number} weeks", number)


def spans_in_days(number: int, calendar: Calendar) -> str:
    """Months differ in length, so they stay months."""
    return months(number) if calendar.is_monthly else days(round(number * calendar.span_days))


def longest_silence(calendar: Calendar) -> str:
    return spans_in_days(SILENT_SPANS, calendar)


def duration(length_in_days: float) -> str:
    """A length of time in its most natural unit, to about two figures."""
    years = length_in_days / DAYS_PER_YEAR
    if length_in_days < 100:
        return days(round(length_in_days))
    if length_in_days < 700:
        return months(round(years * MONTHS_PER_YEAR))
    if years >= 1e6:
        return _("million years or more")
    return ngettext("{number} year", "{number} years", round(float(f"{years:.2g}")))
