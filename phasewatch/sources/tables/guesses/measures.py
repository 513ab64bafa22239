"""Whether a column of numbers measures something, and what."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from phasewatch.core.calendar import WEEK
from phasewatch.core.countries import countries_of
from phasewatch.sources.tables import vocabulary as words
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.labels import combined, telling_apart
from phasewatch.sources.tables.table import Codes, Column
from phasewatch.sources.tables.values import read_numbers
from phasewatch.sources.tables.vocabulary import mentions, names_a_measure, words_in

JUDGED_ROWS, JUDGED_COLUMNS = 100_000, 100
HELPER_WORDS = words.CODE | words.POSITION | words.POPULATION | words.DATE_PARTS
LABEL_WORDS = HELPER_WORDS | words.STRATUM | words.AREA | words.REPLICATE | words.DELAY
MEASURE_WORDS = words.MEASURES | words.DISEASES | words.TOTAL
# The first of these that a heading names is its subject, so "confirmed deaths" does not outweigh "cases".
SUBJECTS = {words.DEATHS: 1, words.CASES: 3, words.OTHER_MEASURES: 1, words.VALUE: 2.5, words.TOTAL: 0.75}
QUALIFIERS = {
    words.DISEASES: 1,
    words.NEW: 1,
    words.ALL: 0.25,
    words.CUMULATIVE | words.TOTAL: -0.5,
    words.RATES: -1,
    words.DENOMINATORS: -2,
    words.DERIVED: -3,
}
# Any column of values could have these in its heading. "Unnamed" and "column" are the reader's own.
PLAIN_WORDS = (words.VALUE - words.CONCENTRATION) | words.TOTAL | words.CUMULATIVE | words.ALL
PLAIN_WORDS |= {"new", "daily", "weekly", "monthly", "number", "num", "no", "of", "data", "unnamed", "column"}
PLAIN_WORDS |= {"percent", "percentage", "pct", "proportion", "share", "rate"}
FRACTION = re.compile(r"[.,]\d\d?$|\.\d{4}")
SUBTYPE = re.compile(r"(?i)^a?\W*h\d")
AGE_RANGE = re.compile(r"\d ?[-_–] ?\d|\d\+|_\d\d?$")


def weight(heading: str) -> float:
    """How well a heading fits the new cases of a whole population."""
    subject = next((points for hint, points in SUBJECTS.items() if mentions(heading, hint)), 0)
    qualified = sum(points for hint, points in QUALIFIERS.items() if mentions(heading, hint))
    return subject - names_a_group(heading) + qualified


def names_a_group(heading: str) -> bool:
    grouped = mentions(heading, words.STRATUM) or AGE_RANGE.search(heading)
    return bool(grouped) and not mentions(heading, words.ALL)


def says_what(heading: str) -> bool:
    """Whether a heading names what is measured.

    >>> [says_what(name) for name in ("Value", "n", "weekly_count", "column 2", "Number of deaths", "TB")]
    [False, False, False, False, True, True]
    """
    return any(not re.fullmatch(r"[a-z]|\d+", word) for word in words_in(heading) - PLAIN_WORDS)


def close_rivals(best: Column, others: Sequence[Column]) -> list[Column]:
    """Those that fit as well; and unless `best` plainly counts cases, those whose heading tells nothing."""
    fit, of_cases = weight(best.name), mentions(best.name, words.CASES)
    plain = fit >= SUBJECTS[words.VALUE] or (of_cases and not mentions(best.name, words.RATES))
    telling = words.MEASURES - words.CUMULATIVE | words.DISEASES | words.DENOMINATORS | words.DERIVED
    unexplained = {one for one in others if not (plain or mentions(one.name, telling))}
    return [one for one in others if fit - weight(one.name) < 0.5 or one in unexplained]


def best_first(columns: Sequence[Column]) -> list[Column]:
    return sorted(columns, key=lambda column: -weight(column.name))


def headed_as_label(column: Column) -> bool:
    """By its heading, or by its leading zeros."""
    padded = any(re.fullmatch(r"0[0-9]+", text) for text in column.sample)
    return not names_a_measure(column.name) and (padded or mentions(column.name, LABEL_WORDS))


def could_be_an_area(column: Column, draft: Draft) -> bool:
    """For numbers set aside as labels: a place may be "Kent County" or "Key West", or have no case."""
    if " " in column.name and mentions(column.name, words.AREA) and not mentions(column.name, HELPER_WORDS):
        return True
    values, dates = _numbers(column, draft)
    return values.median() == 0 or not (values.nunique() < 2 or _is_counter(values, dates, draft))


def behaves_as_label(column: Column, draft: Draft) -> bool:
    """Whether numbers count the rows or the dates, are fixed by a date or a label, or mark equal strata."""
    values, dates = _numbers(column, draft)
    if len(values) < 5 or (names_a_measure(column.name) and mentions(column.name, words.MEASURES)):
        return _counts_rows(values) and _repeat(dates)
    if (values == 0).mean() > 0.8:
        return False  # These are the counts of a rare disease.

    def fixed_by(groups: Codes) -> bool:
        return _repeat(groups) and (values.groupby(groups).nunique() == 1).all()

    sizes = values.value_counts()
    balanced = sizes.min() >= 0.8 * max(sizes.max(), len(np.unique(dates)) - 1)
    groups = [dates, *(labels.codes[values.index] for labels in draft.labels if labels.column != column.name)]
    return bool(_is_counter(values, dates, draft) or balanced or any(map(fixed_by, groups)))


def could_be_a_group(column: Column, draft: Draft) -> bool:
    """By its values, as a heading such as "under 5 years" or "male" is also that of a label."""
    is_other = mentions(column.name, words.CODE | words.POSITION | words.POPULATION)
    return not is_other and (_numbers(column, draft)[0].median() == 0 or not behaves_as_label(column, draft))


def stands_still(column: Column, draft: Draft) -> bool:
    """Whether each area keeps one number all year but for small revisions, as with last year's total."""
    values, dates = _numbers(column, draft)
    labels = [
        replace(one, codes=one.codes[values.index]) for one in draft.labels if one.column != column.name
    ]
    years = draft.dated.days.astype("datetime64[Y]").astype(int)[dates]
    groups = values.groupby(reduce(combined, telling_apart(dates, labels)[0], years))
    is_usual = np.isclose(values, groups.transform("median"), rtol=0.1) & (values > 1)
    return len(values) >= 5 * groups.ngroups and is_usual.mean() > 0.7 and (groups.diff() == 0).mean() > 0.5


def identifies_rows(column: Column, draft: Draft, in_order: bool = False) -> bool:
    """Whether whole numbers hardly ever repeat, as counts soon do."""
    values = _numbers(column, draft)[0]
    is_sorted = values.is_monotonic_increasing or values.is_monotonic_decreasing
    return values.nunique() > max(0.95 * len(values), 9) and not (values % 1).any() and is_sorted >= in_order


def _numbers(column: Column, draft: Draft) -> tuple[pd.Series, Codes]:
    """The numbers in the first rows, and the date code of each."""
    rows = draft.dated.rows
    first = slice(JUDGED_ROWS) if isinstance(rows, slice) else rows[:JUDGED_ROWS]
    values = pd.Series(read_numbers([column], first, ".")[0]).dropna()
    return values, draft.dated.codes[values.index]


def _repeat(groups: Codes) -> bool:
    return len(np.unique(groups)) < 0.7 * len(groups)


def _counts_rows(values: pd.Series) -> bool:
    return bool(values.is_unique and (values.diff().abs() == 1).mean() > 0.7)


def _is_counter(values: pd.Series, dates: Codes, draft: Draft) -> bool:
    """Whether numbers go up by one with each row, or with each day, week, month or year."""
    by_date = values.groupby(dates).first()
    days, steps = pd.DatetimeIndex(draft.dated.days[by_date.index]), by_date.diff().dropna()
    moves, waits = steps[steps != 0], np.diff(days[1:][steps != 0]) // np.timedelta64(1, "D")
    # A week's number starts again each year, which is one move of two in a short table.
    each_week = len(waits) > 0 and (waits == WEEK).mean() > 0.8 and (moves != 1).sum() <= 1 + len(moves) / 10
    each_week = each_week and len(moves) < len(steps) / 2
    each_date = len(steps) > 3 and steps.isin([1, WEEK]).mean() > 0.8
    in_calendar = any((by_date == part).mean() > 0.9 for part in (days.year, days.month, days.day))
    return bool(_counts_rows(values) or each_date or each_week or in_calendar)


def places_in_headings(columns: Sequence[Column]) -> dict[str, dict[str, str]]:
    """For headings such as FL_cases and TX_cases: by measure, the place that each heading names."""
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for column in columns:
        tokens = re.findall(r"[^\s_:/()]+", column.name)
        measure = [one for one in tokens if mentions(one, MEASURE_WORDS) or one in words.NEW]
        place = " ".join(one for one in tokens if one not in measure).strip("-– ")
        if measure and re.fullmatch(r"\D+", place) and not mentions(place, words.STRATUM | words.DERIVED):
            groups[" ".join(measure)][column.name] = place
    sets = [set(group.values()) for group in groups.values()]
    return {
        measure: group
        for (measure, group), places in zip(groups.items(), sets, strict=True)
        if len(places) == len(group) > 1 and (sets.count(places) > 1 or _are_places(sorted(places)))
    }


def heads_areas(columns: Sequence[Column], names_one_place: bool) -> tuple[bool, bool]:
    """Whether columns with one row a date are areas rather than measures, and whether that is close."""
    names = [column.name for column in columns[:JUDGED_COLUMNS]]
    measures = sum(map(names_a_measure, names))
    groups = sum(mentions(name, words.STRATUM | words.DISEASES) for name in names)
    # The areas of one indicator all have whole numbers, or all have fractions.
    mixed = len({any(map(FRACTION.search, one.sample)) for one in columns[:JUDGED_COLUMNS]}) > 1
    # Beside a column that says where, headings such as "H3N2" or "Influenza B" say what.
    diseases = any(mentions(name, words.DISEASES) or SUBTYPE.search(name) for name in names)
    if names_one_place and (measures or diseases):
        return False, False
    if len(names) > 1 and not measures and groups > len(names) / 2:
        return True, True
    if len(names) < 2 or measures + groups >= len(names) / (10 if mixed else 4):
        return False, False
    return True, (len(names) < 4 or measures + groups > 0 or mixed) and not _are_places(names)


def _are_places(names: list[str]) -> bool:
    return bool(np.mean([bool(code) for code in countries_of(names[:JUDGED_COLUMNS])]) > 0.5)
