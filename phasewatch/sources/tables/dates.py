"""Dates, weeks and months as people write them."""

import re
import unicodedata
from calendar import monthrange
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from epiweeks import Week, Year

from phasewatch.core.cache import remembered
from phasewatch.core.checks import folded
from phasewatch.sources.grid import Days
from phasewatch.sources.tables.numbers import FOOTNOTE_MARKS
from phasewatch.sources.tables.spec import Layout
from phasewatch.sources.tables.table import Column, Table
from phasewatch.sources.tables.vocabulary import MONTH, WEEK, mentions

# Beginnings of month names in English, German, French, Italian, Spanish, Portuguese and Dutch.
MONTHS = (
    "jan gen ene, feb fev, mar mrz maer maa mrt, apr avr abr, may mai mag mei, jun juin giu, jul juil lug, "
    "aug aou ago, sep set, oct okt ott out, nov, dec dez dic"
)
MONTH_STEMS = [tuple(stems.split()) for stems in MONTHS.split(",")]
CALENDARS = {"iso": "iso", "mmwr": "cdc"}
YEARS = (1800, 2199)
SERIAL_DAYS, SERIAL_ZERO = (20_000, 60_000), date(1899, 12, 30)

_TIME = r"(?:(?:t|,? +)\d{1,2}[:.h]\d\d.*| ?z|[+-]\d\d:?\d\d)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)[.日일]?{_TIME}")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:t\d.*)?")
_YEAR_LAST = re.compile(rf"(\d\d?) ?([-/.]) ?(\d\d?) ?[-/.] ?(\d{{4}}|\d\d)\.?{_TIME}")
_WEEK_WORD = r"(?:w|wk|week|kw|cw|woche|s|se|sem|semaine|semana|settimana)"
_WEEKS = (
    re.compile(rf"(?P<year>\d{{4}})[-/_, ]*{_WEEK_WORD}[-. ]*(?P<week>\d\d?)(?:-(?P<day>[1-7]))?"),
    re.compile(rf"{_WEEK_WORD}[-. ]*(?P<week>\d\d?)[-/_,. ]+(?P<year>\d{{4}})"),
)
_WEEK_ALONE = re.compile(rf"(?i)(?:{_WEEK_WORD}[-._ ]*)?([0-4]?[0-9]|5[0-3])")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEK_FROM_DAY = re.compile(rf"([12]\d{{3}})({'|'.join(_WEEKDAYS)})w(\d\d?)")
_DAY = r"(?:\d{1,4}[-/.]\d\d?[-/.]\d{0,4}|\d{8})"
_RANGE_START = re.compile(rf"^(?:.+ (?:-|—|to|bis|au|al) |{_DAY}(?:t[^/]*)? ?(?:/|--?|_) ?(?={_DAY}))")
_WEEKS_OR_MONTHS = (
    re.compile(r"(?P<year>\d{4})(?:[-/_ ]|(?=\d\d$))(?P<week>\d\d?)"),
    re.compile(r"(?P<week>\d\d?)[-/_ ](?P<year>\d{4})"),
)
_MONTHS = (
    re.compile(r"(?P<year>\d{4}) ?(?:[-_ ]?m|[年년]|\.(?=\d\d)) ?(?P<month>\d\d?)[月월]?"),
    re.compile(r"(?P<month>\d\d)\.(?P<year>\d{4})"),
)
# A weekday, or the name of a calendar of weeks.
_PREFIX = re.compile(r"^([^\W\d]{2,10}\.?,? +(?=\d\d?[-/.]\d|\d{4}-)|(mmwr|epi|iso)[-_ ]*)")


class Written(NamedTuple):
    """What one cell says. With the form "either", `month` and `day` are in the order written."""

    form: str
    year: int
    month: int
    day: int


def looks_like_date(text: str) -> bool:
    """By itself: a bare number does not."""
    cell = written(text)
    is_bare = text.isdigit() and len(text) < 8
    return not (cell is None or cell.form in ("no year", "month", "number") or is_bare)


def looks_like_month(text: str) -> bool:
    """With its year. Only the cells around it can tell that Jan-21 is no day, and 2021-01 no week.

    >>> all(map(looks_like_month, ["Jan-21", "2021 März", "2021M01", "01/2021", "janvier 1999"]))
    True
    """
    cell = written(text)
    return bool(cell and cell.form in ("no year", "month", "week or month") and 0 < cell.month <= 12)


@lru_cache(maxsize=50_000)
def names_a_month(text: str) -> bool:
    return bool(re.fullmatch(r"[a-z]{3,10}\.?", folded(text)) and _month(folded(text)))


def are_months(texts: Sequence[str]) -> bool:
    """Whether most are months. Days without a year, as in Jan-21 and Jan-22, stay in a month for long."""
    cells = [cell for text in texts if looks_like_month(text) and (cell := written(text))]
    stays = [one.month == other.month for one, other in pairwise(cells) if one.form == "no year"]
    return len(cells) > sum(map(bool, map(written, texts))) / 2 and sum(stays) <= len(stays) / 2


def is_season(text: str) -> bool:
    """Two years running, as in 2024/25."""
    match = re.fullmatch(r"([0-9]{4}) ?[-/–] ?(?:[0-9]{2})?([0-9]{2})", text)
    return match is not None and (int(match[1]) + 1) % 100 == int(match[2])


def is_year(text: str) -> bool:
    return is_season(text) or bool(re.fullmatch("(19|20)[0-9]{2}", date_part(text)))


def week_number(text: str) -> int | None:
    """Of a week without its year, such as 05 or KW 5."""
    return int(match[1]) if (match := _WEEK_ALONE.fullmatch(date_part(text))) else None


def date_part(text: str) -> str:
    """In plain digits. A column of whole numbers with a gap in it is often saved as 2024.0 or 40.0."""
    return unicodedata.normalize("NFKC", text).removesuffix(".0")


def ends_a_period(text: str) -> bool:
    """Whether a cell gives a whole period, and so is dated by its last day."""
    return bool(_RANGE_START.match(text := text.lower().replace("–", "-")) or _WEEK_FROM_DAY.match(text))


def numbers_months(column: Column) -> bool:
    is_twelve = max(week_number(text) or 0 for text in column.texts) == len(MONTH_STEMS)
    return mentions(column.name, MONTH) or (is_twelve and not mentions(column.name, WEEK))


def weeks_into_year(column: Column) -> list[int]:
    """For each text, the week's number, or a week in the month, so that seasons can be made of either."""
    scale = 52 / len(MONTH_STEMS)
    months = [_month(folded(text)) if names_a_month(text) else 0 for text in column.texts]
    numbers, are_months = [week_number(text) or 0 for text in column.texts], numbers_months(column)
    pairs = zip(months, numbers, strict=True)
    return [int(scale * (month or one)) - 2 if month or are_months else one for month, one in pairs]


def heading_dates(names: Sequence[str]) -> list[str]:
    """Without what was added to make a repeated heading unique."""
    return [name.partition(" (column ")[0] for name in names]


def date_column(table: Table, layout: Layout) -> Column:
    """The one column of dates, or the parts of a date joined."""
    if len(layout.dates) == 1 and not layout.year:
        return table.column(layout.dates[0], "date column")
    return _joined(table, Layout(dates=layout.dates, year=layout.year, season_start=layout.season_start))


@remembered
def _joined(table: Table, layout: Layout) -> Column:
    parts = [table.column(name, "date column") for name in layout.dates]
    codes, distinct = pd.MultiIndex.from_arrays([part.codes for part in parts]).factorize()
    texts, weeks = [], weeks_into_year(parts[-1])
    joint = "-" if len(parts) > 2 else "-M" if numbers_months(parts[-1]) else "-W"
    for row in distinct:
        cells = [date_part(part.texts[code]) for part, code in zip(parts, row, strict=True)]
        # A footer is no part of a date. With an empty date, its row is reported by its own text.
        if not all(cells) or (layout.year and week_number(cells[0]) is None and not names_a_month(cells[0])):
            texts.append("")
            continue
        year, *rest = [str(layout.year), *cells] if layout.year else cells
        if layout.season_start and is_year(year):
            year = str(int(year[:4]) + (weeks[row[-1]] < layout.season_start))
        rest[-1] = str(week_number(rest[-1]) or rest[-1])
        texts.append((" " if names_a_month(rest[0]) else joint).join([year, *rest]))
    return Column(" + ".join(layout.dates), np.array(texts, dtype=object)[codes].tolist())


def to_days(texts: Sequence[str], order: str, weeks: str | None, months: bool = False) -> Days:
    """NaT where a text is no date. Give them in the file's order, so that a year can be a neighbour's."""
    cells = [written(text) for text in texts]
    if months:
        cells = [cell and _as_month(cell) for cell in cells]
    days = [cell and day_of(cell, order, weeks) for cell in cells]
    if any(cell and cell.form == "no year" for cell in cells):
        _add_years(cells, days)
    return np.array(days, dtype="datetime64[D]")


def _as_month(cell: Written) -> Written | None:
    """A month is dated by its last day. A cell that is no month stays as it is."""
    if cell.form not in ("no year", "month", "week or month"):
        return cell
    year = cell.year or _full_year(f"{cell.day:02}")
    return (
        Written("date", year, cell.month, monthrange(year, cell.month)[1]) if 0 < cell.month <= 12 else None
    )


@lru_cache(maxsize=50_000)
def written(cell: str) -> Written | None:
    if not 3 < len(cell) < 50 or re.search(r"[;|\t]", cell):
        return None
    text = _PREFIX.sub("", unicodedata.normalize("NFKC", cell).lower().replace("–", "-"))
    # A week written as a range is dated by its end.
    text = _RANGE_START.sub("", text.rstrip(FOOTNOTE_MARKS))
    for found in (_in_figures(text), _in_words(text), _from_number(text)):
        if found and (YEARS[0] <= found.year <= YEARS[1] or found.form == "no year"):
            return found
    return None


def _in_figures(text: str) -> Written | None:
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        year, month, day = map(int, match.groups())
        return Written("date", year, month, day) if 0 < month <= 12 and 0 < day <= 31 else None
    if match := _YEAR_LAST.fullmatch(text):
        return Written("either", _full_year(match[4]), int(match[1]), int(match[3]))
    if match := _WEEK_FROM_DAY.fullmatch(text):
        # Whatever day DHIS2's weeks begin on, the first is the one that holds 4 January.
        fourth = date(int(match[1]), 1, 4)
        end = fourth + timedelta(7 * int(match[3]) - 1 - (fourth.weekday() - _WEEKDAYS.index(match[2])) % 7)
        return Written("date", end.year, end.month, end.day)
    for form, patterns in (("week", _WEEKS), ("week or month", _WEEKS_OR_MONTHS)):
        for pattern in patterns:
            if (match := pattern.fullmatch(text)) and int(match["week"]) <= 53:
                weekday = int(match.groupdict().get("day") or 7)
                return Written(form, int(match["year"]), int(match["week"]), weekday)
    if match := _MONTHS[0].fullmatch(text) or _MONTHS[1].fullmatch(text):
        return Written("month", int(match["year"]), int(match["month"]), 0)
    return None


def _in_words(text: str) -> Written | None:
    text = re.sub(r"\d\d?:\d\d.*?(?= \d{4}$|$)", "", folded(text))
    figures = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d]+", text) if len(word) > 2]
    if not (0 < len(figures) <= 2 and 0 < len(words) <= 2):
        return None
    # A weekday may come first, and "mardi" and "martes" begin as March does.
    if not (month := _month(words[-1])) or len(words[-1]) > 10:
        return None
    day, *year = sorted(figures, key=lambda digits: len(digits) == 4)
    if not 0 < int(day) <= 31:
        return Written("month", _full_year(day), month, 0) if len(words) == len(figures) == 1 else None
    return Written("date" if year else "no year", _full_year(year[0]) if year else 0, month, int(day))


def _month(word: str) -> int:
    return next((month for month, stems in enumerate(MONTH_STEMS, 1) if word.startswith(stems)), 0)


def _from_number(text: str) -> Written | None:
    if not re.fullmatch(r"[0-9]{5,13}([.,][0-9]+)?", text):
        return None
    count = int(re.split("[.,]", text)[0])
    if SERIAL_DAYS[0] <= count <= SERIAL_DAYS[1]:
        day = SERIAL_ZERO + timedelta(count)
    elif 10**8 <= (seconds := count // 1000 if count > 10**11 else count) < 5 * 10**9:
        day = date(1970, 1, 1) + timedelta(seconds // 86_400)
    else:
        return None
    return Written("number", day.year, day.month, day.day)


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) != 2 else year + (1900 if year >= 70 else 2000)


def is_spare_week(cell: Written, weeks: str) -> bool:
    """Whether it is a week 53 in a year that has none."""
    return cell.month > Year(cell.year, CALENDARS[weeks]).totalweeks()


def day_of(cell: Written, order: str = "dmy", weeks: str | None = None) -> date | None:
    """A week is dated by its last day: Sunday in ISO's calendar, and Saturday in MMWR's."""
    try:
        if cell.form.startswith("week") and weeks:
            # Week 0 and a spare week 53 are both the rest of a year's last week.
            week = Week(cell.year, 1, CALENDARS[weeks]) + (cell.month - 1 - is_spare_week(cell, weeks))
            return week.daydate(cell.day - 1 if weeks == "iso" else 5)
        if cell.form.startswith("week") or cell.form == "month":
            return None
        if cell.form == "either" and order == "dmy":
            return date(cell.year, cell.day, cell.month)
        return date(cell.year, cell.month, cell.day)
    except ValueError:
        return None


def _add_years(cells: list[Written | None], days: list[date | None]) -> None:
    """A date such as 19-Apr takes the year that puts it within two weeks of the cell beside it."""
    places = range(len(cells))
    for beside, place in (*pairwise(places), *pairwise(reversed(places))):
        cell, known = cells[place], days[beside]
        if cell and cell.form == "no year" and days[place] is None and known:
            options = (day_of(cell._replace(year=known.year + shift)) for shift in (-1, 0, 1))
            days[place] = next((day for day in options if day and abs((day - known).days) <= 14), None)
