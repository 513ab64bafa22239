"""Finding the header among a file's first rows."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, zip_longest

import numpy as np

from phasewatch.core.errors import InputError, counted, quoted
from phasewatch.sources.grid import is_one_period
from phasewatch.sources.tables.dates import (
    SERIAL_DAYS,
    are_months,
    is_season,
    looks_like_date,
    looks_like_month,
    week_number,
)
from phasewatch.sources.tables.numbers import is_number
from phasewatch.sources.tables.vocabulary import DATE, WEEK, mentions

SEARCHED_ROWS = 60
MOST_COLUMNS = 20_000
# Enough of a row to judge it by.
JUDGED_CELLS = 80


@dataclass(frozen=True)
class Header:
    """`body` is the first row after it."""

    names: list[str]
    body: int
    remarks: tuple[str, ...]


def has_date(row: list[str]) -> bool:
    """A heading such as "Decessi 2020" looks like a month, but has no number beside it."""
    cells = row[:JUDGED_CELLS]
    if len(set(filter(is_season, cells))) > 1:
        return False
    has_month = any(looks_like_month(cell) and not is_number(cell) for cell in cells)
    return any(map(looks_like_date, cells)) or (has_month and any(map(is_number, cells)))


def is_row_of_dates(cells: list[str]) -> bool:
    """Whether dates or months, written or as numbers of days or weeks, head most of these columns."""
    filled = [cell for cell in cells[:JUDGED_CELLS] if cell]
    if sum(map(is_season, filled)) > max(len(filled) / 2, 2):
        return False
    serials = [int(cell) for cell in filled if len(cell) == 5 and cell.isascii() and cell.isdigit()]
    is_even = len(serials) > 2 and is_one_period(np.abs(np.diff(serials)))
    counting = is_even and min(serials) > SERIAL_DAYS[0]
    weeks = [int(cell) for cell in filled if re.fullmatch("20[0-9]{2}[0-5][0-9]", cell)]
    if len(weeks) > 2 and np.median(np.abs(np.diff(weeks))) == 1:
        serials, counting = weeks, True
    dates = len(serials) if counting else len(set(filter(looks_like_date, filled)))
    months = [cell for cell in filled if looks_like_month(cell) and not is_number(cell)]
    return max(dates, len(set(months)) if are_months(months) else 0) >= max(3, len(filled) / 2)


def find_header(rows: list[list[str]]) -> Header:
    """`rows` are the file's first few hundred, with their cells stripped."""
    filled = [place for place, row in enumerate(rows) if any(row)]
    if not filled:
        raise InputError("The file is empty.")
    widths = [max(place for place, cell in enumerate(rows[row], 1) if cell) for row in filled]
    if max(widths) > MOST_COLUMNS:
        raise InputError(f"The file has over {MOST_COLUMNS:,} columns, which is the limit.")
    usual_width = int(np.quantile(widths, 0.75, method="lower"))
    place = _header_row(rows, filled, usual_width)
    if place is None:
        names = [f"column {number}" for number in range(1, usual_width + 1)]
        return Header(names, 0, ("No header was found, so the columns are numbered.",))
    above = [row for row in filled if row < place]
    upper = rows[above[-1]] if above and above[-1] == place - 1 else []
    width = widths[filled.index(place)]
    # Rows that all run past the header are a fault, unless the header has empty cells for them.
    names = _unique(rows[place][: max(width, usual_width)], upper)
    under = rows[place + 1][: len(names)] if place + 1 < len(rows) else []
    if _subdivides(under, rows[place]):
        groups: Iterable[str] = accumulate(rows[place] + [""] * len(under), lambda group, cell: cell or group)
        joined = [" ".join(dict.fromkeys(pair)) for pair in zip(groups, under, strict=False)]
        names, place = _unique(joined, []), place + 1
    remarks: tuple[str, ...] = ()
    if above:
        first = next(cell for cell in rows[above[0]] if cell)
        remarks = (f"Skipped {counted(len(above), 'line')} above the header, from {quoted(first, 30)}.",)
    return Header(names, place + 1, remarks)


def _header_row(rows: list[list[str]], filled: list[int], width: int) -> int | None:
    dated = [has_date(rows[row]) for row in filled]
    best, best_score = None, 0.0
    for order, row in enumerate(filled[:SEARCHED_ROWS]):
        cells = {cell for cell in rows[row][:JUDGED_CELLS] if cell}
        following = filled[order + 1 : order + 4]
        if is_row_of_dates(rows[row]) and not any(dated[order + 1 : order + 4]) and following:
            return row
        if dated[order] or sum(dated[:order]) > np.clip(sum(dated[order:]), 1, 5):
            continue
        words = [cell for cell in cells if not is_number(cell)]
        if len(cells) < min(width, JUDGED_CELLS) / 2 or (not words and not any(dated[order:])):
            continue
        # A title or a remark is long, and a row of units rarely names the date.
        names_date = any(
            mentions(word, DATE | WEEK) for word in words if len(word) < 30 and not week_number(word)
        )
        # R and pandas leave the row numbers without a heading.
        unheaded = not rows[row][0] and not any(dated)
        score = min(len(cells) + unheaded, width) + len(words) / len(cells) + names_date
        if score > best_score and (words or order == 0):
            best, best_score = row, score
    return best


def _subdivides(under: list[str], header: list[str]) -> bool:
    """Whether `under` is a second row of words, with names where the header leaves gaps."""
    fills_gap = any(cell and not over for over, cell in zip_longest(header, under))
    return fills_gap and not (has_date(under) or any(map(is_number, under)) or is_row_of_dates(header))


def _unique(cells: list[str], upper: list[str]) -> list[str]:
    """Empty and repeated names borrow from the row above, as in a header of two rows."""
    repeats, names, group = Counter(cells), {}, ""
    for place, cell in enumerate(cells):
        over = upper[place] if place < len(upper) else ""
        group = over or group
        name = " ".join((f"{group} {cell}" if cell and repeats[cell] > 1 else cell or over).split())
        name = name or f"unnamed {place + 1}"
        names[name if name not in names else f"{name} (column {place + 1})"] = place
    return list(names)
