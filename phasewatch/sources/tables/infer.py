"""Works out a table's spec from the options given, and guesses the rest."""

from dataclasses import replace
from datetime import date
from typing import cast

import numpy as np

from phasewatch.core.areas import ONE_AREA
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.indicator import Indicator
from phasewatch.core.measure import Kind
from phasewatch.core.questions import Choice, Guess, OpenQuestion
from phasewatch.core.selection import AREAS_IN_HEADER, Selection
from phasewatch.sources.grid import area_in_words
from phasewatch.sources.tables.gather import Strands, gather
from phasewatch.sources.tables.guesses import blanks, disguises, quantities
from phasewatch.sources.tables.guesses.columns import AS_LINE_LIST, choose_filters
from phasewatch.sources.tables.guesses.coverage import choose_coverage
from phasewatch.sources.tables.guesses.draft import MOST_SLIPS, Draft
from phasewatch.sources.tables.guesses.layout import lay_out
from phasewatch.sources.tables.guesses.levels import measure_of, shows_a_share
from phasewatch.sources.tables.guesses.measures import says_what
from phasewatch.sources.tables.guesses.periods import choose_day_of_week
from phasewatch.sources.tables.guesses.places import Places
from phasewatch.sources.tables.numbers import MARKS
from phasewatch.sources.tables.spec import Key, TableSpec
from phasewatch.sources.tables.table import Table
from phasewatch.sources.tables.values import holds_small_numbers
from phasewatch.sources.tables.vocabulary import AREA, CODE, STRATUM, VALUE, mentions


def infer(table: Table, options: Selection) -> TableSpec:
    if not table.length:
        raise InputError("The file has a header and no rows under it.")
    draft = lay_out(table, options)
    if (has_area := draft.has_area) and not options.area_column:
        _question_numbered_areas(draft)
    _choose_spelling(draft)
    last_date = blanks.last_filled_in(draft, today := date.today())
    draft.layout = replace(draft.layout, blank_is_zero=options.blank == "zero")
    draft.sum_over += [AREAS_IN_HEADER] * draft.layout.has_groups_across

    layout, guesses, strands = draft.layout, draft.guesses, gather(table, draft.layout)
    if last_date:
        strands = replace(
            strands, values=np.where((strands.dates > last_date)[:, None], np.nan, strands.values)
        )
    # A heading as plain as "value" leaves it to the filter to say what is measured.
    heading = " ".join([draft.name, *(dict(layout.where).values() if mentions(draft.name, VALUE) else ())])
    restarts, base = quantities.restarts_of(strands), disguises.log_base(draft, heading, strands)
    is_line_list = layout.shape == "line-list"
    window = 1 if is_line_list else disguises.window_days(draft, heading, strands)
    if is_line_list or options.kind in quantities.KINDS:
        kind = cast(Kind, "new" if is_line_list else options.kind)
    elif base or window > 1:
        kind = "level"
    else:
        kind = quantities.kind_of(heading, strands, restarts, guesses, shows_a_share(draft, heading))
    values = base**strands.values if base else strands.values
    declared = options.absent == "zero" or (layout.blank_is_zero and not is_line_list)
    measure = replace(measure_of(draft, heading, values, kind), window_days=window)
    if measure.is_count:
        measure = replace(measure, is_line_list=is_line_list, has_declared_zeros=declared)
    if kind == "new":
        blanks.question_blanks(draft, strands, today)
    else:
        layout = replace(layout, split_weeks=())
    area_of: dict[Key, str] = {(heading,): place for heading, place in draft.across.items()}
    area_of = area_of or Places(strands, draft, has_area, measure).area_of
    if layout.has_groups_across:  # A row's notes and population belong to the area of its groups.
        area_of |= {key[:-1] or (ONE_AREA,): area for key, area in area_of.items()}
    if not layout.adds:
        _question_rows(draft, strands, kind)
    disguises.question_steps(draft, base, strands.calendar)
    dated_by = choose_day_of_week(draft, strands.calendar)
    coverage = choose_coverage(draft, measure, [key in area_of for key in strands.keys])

    area_column = layout.keys[0] if has_area else None
    narrowing = choose_filters(draft, area_column)
    filters = [f"{name} {value or 'blank'}" for name, value in layout.where if name != area_column]
    filters += [f"summed over {'columns' if one == AREAS_IN_HEADER else one}" for one in draft.sum_over]
    part = ", ".join([*filters, "converted from logarithms"] if base else filters)
    return TableSpec(
        layout=layout,
        indicator=Indicator(draft.name, draft.name, measure, part=part, is_named=says_what(draft.name)),
        area_of=area_of.get,
        absent=options.absent or "missing",
        last_date=last_date,
        restarts=restarts if kind == "cumulative" else (),
        log_base=base,
        dated_by=dated_by,
        coverage=coverage,
        filters=narrowing,
        guesses=tuple(guesses),
        measures=tuple(draft.measures),
        area_column=area_column,
    )


def _choose_spelling(draft: Draft) -> None:
    if columns := [draft.table.column(name) for name in draft.layout.values]:
        given = draft.options.decimal
        mark = MARKS[given] if given else quantities.decimal_mark(draft.table, columns, draft.guesses)
        layout = replace(draft.layout, decimal=mark)
        codes = quantities.suppression_codes(gather(draft.table, layout).values, draft.guesses)
        draft.layout = replace(layout, suppressed=codes)


def _question_numbered_areas(draft: Draft) -> None:
    """Numbers that count up from 0 or 1 may as well be days of delay, or ages."""
    name = draft.layout.keys[0]
    if mentions(name, AREA | CODE | STRATUM) or not holds_small_numbers(draft.table.column(name)):
        return
    labels = draft.labelled(name)
    choices = (
        Choice("read them as delays in reporting", "release_column", name),
        Choice("add up their groups", "sum_over", name),
        Choice("take them for areas", "area_column", name),
    )[bool(draft.layout.release or not draft.layout.dates) :]
    question = f"{quoted(name)} holds small whole numbers, which may not be areas."
    if "0" in labels.names or ("1" in labels.names and np.ptp(np.bincount(labels.codes)) > 2):
        raise OpenQuestion(question, choices)
    draft.guesses.append(Guess(question, choices, close=True))


def _question_rows(draft: Draft, strands: Strands, kind: Kind) -> None:
    """Many rows that repeat, or that are absent, may mean that the table is of another sort."""
    stated, is_long = strands.rows > 0, draft.layout.shape == "long"
    if kind != "level" and strands.clash.sum() > 3 * MOST_SLIPS * stated.sum():
        row, strand = np.argwhere(strands.clash)[0]
        raise OpenQuestion(
            f"There are rows with different values for {strands.dates[row].date()} and many other dates in "
            f"{area_in_words(strands.keys[strand][0])}, and no column tells them apart.",
            (AS_LINE_LIST, Choice("average them", "kind", "level")),
        )
    if is_long and ((strands.rows > 1) & ~strands.clash).sum() > MOST_SLIPS * stated.sum():
        draft.guesses.append(Guess("Many rows repeat another, and were counted once.", (AS_LINE_LIST,), True))
    elif is_long and kind == "new" and not draft.options.absent and quantities.lists_only_cases(strands):
        reason = "No count is zero, and many dates have no row. Those were taken as dates without a report."
        draft.guesses.append(Guess(reason, (Choice("take them as zero", "absent", "zero"),), True))
