"""Whether the values are in one column, in a column for each area, or in the number of rows."""

from dataclasses import replace

import numpy as np

from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError, counted, listed, quoted
from phasewatch.core.questions import Choice, Guess, OpenQuestion
from phasewatch.core.selection import AREAS_IN_HEADER
from phasewatch.sources.tables import vocabulary as words
from phasewatch.sources.tables.guesses import measures as judge
from phasewatch.sources.tables.guesses.coverage import set_coverage_aside
from phasewatch.sources.tables.guesses.dates import date_cases_by_onset
from phasewatch.sources.tables.guesses.draft import MOST_SLIPS, Draft
from phasewatch.sources.tables.labels import combined, keys_of, repeats, telling_apart
from phasewatch.sources.tables.table import Column, plain
from phasewatch.sources.tables.values import is_numeric
from phasewatch.sources.tables.vocabulary import mentions, names_a_measure

AS_LINE_LIST = Choice("count each row as one case", "kind", "line-list")
MOST_FILTER_VALUES = 12
ADD_COLUMNS = Choice("add up the columns", "sum_over", AREAS_IN_HEADER)
DISCONTINUED_AFTER, MONTHLY_DISCONTINUED_AFTER = np.timedelta64(28, "D"), np.timedelta64(92, "D")


def choose_values(draft: Draft) -> None:
    table, options = draft.table, draft.options
    dates = {*draft.layout.values, *(name for names in draft.date_candidates for name in names)}
    if draft.layout.shape == "dates-across":
        return _beside_dates(draft, [one for one in table.edges if one.name not in dates])
    taken = {*dates, options.area_column, *draft.sum_over, *draft.apart, *dict(draft.layout.where)}
    numeric = [one for one in table.columns if one.name not in taken and is_numeric(one)]
    set_coverage_aside(draft, numeric)
    numeric = [one for one in numeric if one.name not in draft.coverage]
    edges = [one for one in table.edges if one.name not in dates and one.name not in draft.coverage]
    possible = [one for one in numeric if not judge.headed_as_label(one)]
    draft.find_labels([one for one in edges if one not in numeric])
    labelling = [one for one in edges if one in possible and judge.behaves_as_label(one, draft)]
    measures = [one for one in possible if one not in labelling]
    if len(measures) < len(numeric):
        draft.find_labels([one for one in edges if one not in measures])

    if AREAS_IN_HEADER in options.sum_over:
        _groups_across(draft, numeric, edges)
    elif _lists_cases(draft, measures, possible, numeric):
        _question_empty_values(draft, edges)
        draft.layout, draft.name = replace(draft.layout, shape="line-list"), "cases"
        date_cases_by_onset(draft)
        draft.find_labels([one for one in edges if mentions(one.name, words.AREA)])
    else:
        columns = _beside_one_date(draft, measures, numeric) or _beside_one_date(draft, possible, numeric)
        if _areas_across(draft, measures or possible, columns):
            draft.layout = replace(draft.layout, shape="areas-across", values=tuple(draft.across))
        else:
            _one_column(draft, measures or columns or possible, numeric)


def choose_filters(draft: Draft, area_column: str | None) -> tuple[tuple[str, tuple[str, ...]], ...]:
    """The columns with few values. Every row of a line list counts, so its account names them."""
    layout, filters = draft.layout, {}
    used = {*layout.dates, *layout.values, *draft.measures, *draft.coverage, layout.release, area_column}
    for one in draft.table.edges:
        if one.name not in used and len(one.distinct) <= 4 * MOST_FILTER_VALUES:
            values = {plain(one.texts[code]): one.texts[code] for code in np.unique(one.codes)[::-1]}
            if 1 < len(values) <= min(MOST_FILTER_VALUES, draft.table.length / 2):
                filters[one.name] = tuple(sorted(values.values()))
    if layout.shape == "line-list" and (free := [name for name in filters if name not in dict(layout.where)]):
        which = ", ".join(f"{quoted(name)} ({listed(filter(None, filters[name]), 4)})" for name in free[:6])
        example = Choice("count only some of them", "where", f"{free[0]}={filters[free[0]][-1]}")
        draft.guesses.append(Guess(f"Rows were counted whatever their {which}.", (example,)))
    return tuple(filters.items())


def _analyse(column: Column) -> Choice:
    return Choice(f"analyse {quoted(column.name)}", "indicator", column.name)


def _groups_across(draft: Draft, numeric: list[Column], edges: list[Column]) -> None:
    """An indicator picks the columns that have it in their heading."""
    wanted = folded(draft.options.indicator or "")
    groups = [one for one in numeric if wanted in folded(one.name) and judge.could_be_a_group(one, draft)]
    groups = [one for one in groups if not mentions(one.name, words.RATES | words.DERIVED)] or groups
    if len(names := tuple(one.name for one in groups)) < 2:
        raise InputError(
            f"There are no groups to add up among {listed(one.name for one in numeric or edges)}."
        )
    subjects = [words.words_in(name) & (judge.MEASURE_WORDS | words.NEW) - words.TOTAL for name in names]
    draft.name = draft.options.indicator or " ".join(sorted(frozenset.intersection(*subjects))) or "count"
    draft.layout = replace(draft.layout, values=names)
    others = [one for one in edges if one not in groups]
    draft.find_labels([one for one in others if one not in numeric or judge.behaves_as_label(one, draft)])
    if len(set(filter(None, subjects))) > 1:
        draft.guesses.append(Guess(f"Added up {listed(names)}, which may be different measures.", close=True))


def _beside_dates(draft: Draft, others: list[Column]) -> None:
    dated, columns = set(draft.layout.values), draft.table.columns
    later = columns[columns.index(draft.table.column(draft.layout.values[0])) :]
    if unread := [one.name for one in later if one.name not in dated and is_numeric(one)]:
        reason = f"Left out {counted(len(unread), 'column')} with no date as heading: {listed(unread, 4)}."
        draft.guesses.append(Guess(reason, close=True))
    numbers = [one for one in others if is_numeric(one) and not judge.headed_as_label(one)]
    draft.find_labels([one for one in others if one not in numbers or one is columns[0]])


def _lists_cases(draft: Draft, measures: list[Column], possible: list[Column], numeric: list[Column]) -> bool:
    """A table of counts has as many rows on each date, or labels that pick out long runs of dates."""
    options, dates = draft.options, draft.dated.codes
    if options.kind or options.indicator or options.area_column == AREAS_IN_HEADER or not repeats(dates):
        return options.kind == "line-list"
    # A case has several dates, as of its onset, its report and its outcome; and a count of 1, if any.
    many_dates = len(draft.date_candidates) > 2
    named = (one for one in measures if names_a_measure(one.name) and set(one.sample) != {"1"})
    if not many_dates and not all(judge.identifies_rows(one, draft) for one in named):
        return False
    sizes, (telling, left) = np.bincount(dates), telling_apart(dates, draft.labels)
    even = np.bincount(sizes).max() > 0.8 * len(sizes)
    keys = len(keys_of(telling, len(dates))[1])
    keyed = left <= MOST_SLIPS * len(dates) and keys <= len(dates) / 4
    is_grid = even or (not left and len(dates) > 0.7 * keys * len(sizes))
    serial = [one for one in possible if not is_grid and judge.identifies_rows(one, draft, in_order=True)]
    if (possible and not serial and (even or keyed)) or (numeric and _is_triangle(draft, numeric)):
        return False
    # Numbers headed "male" or "virus" are values after all, if the other columns fill a whole grid.
    if numeric and even and keyed and np.median(sizes) > 1:
        return False
    if rivals := tuple(map(_analyse, judge.best_first([one for one in measures if one not in serial])[:1])):
        draft.guesses.append(Guess("Each row was counted as one case.", rivals, close=not many_dates))
    return True


def _is_triangle(draft: Draft, numeric: list[Column]) -> bool:
    """Whether each date has one row, and never two, for each of several later dates."""
    if len(draft.date_candidates) != 2:
        return False
    dates, names = draft.dated.codes, {one.name for one in numeric}
    pairs = combined(dates, draft.labelled(draft.date_candidates[1][0]))
    places = [one for one in draft.labels if one.column not in names and len(one.names) < len(dates) / 20]
    return len(np.unique(pairs)) > 4 * len(draft.dated.days) and not telling_apart(pairs, places)[1]


def _question_empty_values(draft: Draft, columns: list[Column]) -> None:
    for name in (one.name for one in columns if not (one.filled.any() or draft.options.kind)):
        if names_a_measure(name) and judge.weight(name) >= judge.SUBJECTS[words.VALUE]:
            raise OpenQuestion(f"The column of values, {quoted(name)}, is empty.", (AS_LINE_LIST,))


def _beside_one_date(draft: Draft, measures: list[Column], numeric: list[Column]) -> list[Column]:
    """The columns that could each be an area. There are none unless the table has a row for each date."""
    given, dates = draft.options.area_column, draft.slots
    if given != AREAS_IN_HEADER and (given or repeats(dates) > MOST_SLIPS * len(dates)):
        return []
    doubtful = set(draft.table.edges).difference(measures)
    return [one for one in numeric if one not in doubtful or judge.could_be_an_area(one, draft)]


def _areas_across(draft: Draft, measures: list[Column], columns: list[Column]) -> bool:
    options, asked = draft.options, draft.options.area_column == AREAS_IN_HEADER
    if not columns:
        return False
    groups = judge.places_in_headings(measures)
    wanted = [name for name in groups if not options.indicator or folded(name) == folded(options.indicator)]
    # A few headings may only look like that, beside a plain column of new cases.
    plain = [one.name for one in measures if not any(one.name in group for group in groups.values())]
    if wanted and (options.indicator or max([*wanted, *plain], key=judge.weight) in wanted):
        draft.name = max(wanted, key=judge.weight)
        draft.across, draft.measures = groups[draft.name], list(groups)
        return True
    names_one_place = any(len(one.names) == 1 and mentions(one.column, words.AREA) for one in draft.labels)
    are_areas, close = (True, False) if asked else judge.heads_areas(columns, names_one_place)
    if not are_areas or (options.indicator and not asked):
        return False
    draft.across = {one.name: one.name for one in columns}
    if close or (not asked and 2 * sum(map(judge.names_a_group, draft.across)) > len(columns)):
        reason = "Each column of numbers was taken for an area."
        can_add = len([one for one in columns if judge.could_be_a_group(one, draft)]) > 1
        draft.guesses.append(Guess(reason, (_analyse(columns[0]), *[ADD_COLUMNS] * can_add), close=True))
    used = {*draft.across, *draft.layout.dates, *draft.coverage}
    if unused := [one.name for one in draft.table.edges if one.name not in used and one.filled.any()]:
        draft.guesses.append(Guess(f"Not taken for areas: {listed(unused, 4)}."))
    return True


def _one_column(draft: Draft, measures: list[Column], numeric: list[Column]) -> None:
    measures = measures or [one for one in numeric if not judge.behaves_as_label(one, draft)]
    ranked = judge.best_first(measures)
    if draft.options.indicator:
        best = draft.table.column(draft.options.indicator, "indicator")
    elif ranked := _without_constants(draft, _without_discontinued(draft, ranked), numeric):
        best = ranked[0]
    else:
        question = f"No column seems to hold values, among {listed(one.name for one in draft.table.columns)}."
        raise OpenQuestion(question, (*map(_analyse, numeric[:2]), AS_LINE_LIST))
    if len(ranked) > 1 and not draft.options.indicator:
        close = judge.close_rivals(best, ranked[1:])
        why = "although the headings do not single it out" if close else "whose heading fits best"
        rivals = (*map(_analyse, close[:2] or ranked[1:2]), *[ADD_COLUMNS] * judge.names_a_group(best.name))
        draft.guesses.append(Guess(f"The values are from {quoted(best.name)}, {why}.", rivals, bool(close)))
    draft.layout, draft.name = replace(draft.layout, values=(best.name,)), best.name
    draft.measures = [one.name for one in measures]
    draft.labels = [labels for labels in draft.labels if labels.column != best.name]


def _without_constants(draft: Draft, ranked: list[Column], numeric: list[Column]) -> list[Column]:
    if not (ranked and numeric[1:] and judge.stands_still(ranked[0], draft)):
        return ranked
    others = ranked[1:] + [one for one in numeric if one not in ranked and judge.could_be_a_group(one, draft)]
    if moving := [one for one in others if len(one.sample) > 1 and not judge.stands_still(one, draft)]:
        reason = f"{quoted(ranked[0].name)} hardly ever changes, and was passed over."
        draft.guesses.append(Guess(reason, (_analyse(ranked[0]),)))
    return moving or ranked


def _without_discontinued(draft: Draft, ranked: list[Column]) -> list[Column]:
    """The best measure that is still reported comes first, or old data would pass for the file's latest."""
    days = draft.dated.days[draft.dated.codes]
    ends = (days[one.holding("[0-9]")[one.codes[draft.dated.rows]]].max(initial=days.min()) for one in ranked)
    longest = MONTHLY_DISCONTINUED_AFTER if draft.is_monthly else DISCONTINUED_AFTER
    place = next((place for place, end in enumerate(ends) if days.max() - end <= longest), 0)
    if not place or not names_a_measure(ranked[place].name):
        return ranked
    reason = f"{quoted(ranked[0].name)} stops before the file does, and was passed over."
    draft.guesses.append(Guess(reason, (_analyse(ranked[0]),), close=True))
    return ranked[place:]
