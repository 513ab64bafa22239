"""Where a table's dates, values and areas are, and which rows to judge that by."""

from contextlib import suppress
from copy import copy
from dataclasses import replace

from phasewatch.core.cache import remembered
from phasewatch.core.errors import InputError
from phasewatch.core.selection import Selection
from phasewatch.sources.tables.dates import is_year, looks_like_date, looks_like_month
from phasewatch.sources.tables.guesses.columns import choose_values
from phasewatch.sources.tables.guesses.dates import choose_dates, question_dates
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.guesses.keys import choose_keys, pathogen_column
from phasewatch.sources.tables.guesses.periods import mostly
from phasewatch.sources.tables.guesses.releases import choose_release
from phasewatch.sources.tables.rows import exact_where
from phasewatch.sources.tables.table import Column, Table
from phasewatch.sources.tables.vocabulary import AREA, mentions


def lay_out(table: Table, options: Selection) -> Draft:
    """Where an absent row is zero, the rows that a filter keeps may be too few to show the table's form.

    In a table of counts, only diseases and places are looked past: another filter may pick a kind of period.
    """
    where = exact_where(table, options.where)
    filtered = [name for name in dict(where) if not _holds_times(table.column(name))]
    area = (options.area_column or "").strip().casefold()
    places = [name for name in filtered if mentions(name, AREA) or name.casefold() == area]
    diseases = pathogen_column(table, options.pathogen_column) if options.absent == "zero" else None

    def whole(lifted: list[str]) -> tuple[Selection, tuple[str, ...]]:
        rest = tuple("=".join(one) for one in where if one[0] not in lifted)
        return replace(options, where=rest), tuple(name for name in lifted if name not in places)

    if filtered and _is_line_list(table, *whole(filtered)):
        sparse = filtered
    elif diseases and diseases.name in filtered:
        sparse = list(dict.fromkeys([diseases.name, *places]))
    else:
        return _laid_out(table, options)
    try:
        draft = copy(_shared(table, *whole(sparse)))
    except InputError:  # The diseases may have nothing in common, as when some are reported by the month.
        return _laid_out(table, options)
    keys = [name for name in draft.layout.keys if name not in draft.sum_over]
    places += [name for name in keys if mentions(name, AREA) or (draft.has_area and name == keys[0])]
    draft.options, draft.guesses, draft.sum_over = options, [*draft.guesses], [*draft.sum_over]
    draft.layout = replace(draft.layout, where=where, sparse=tuple(sparse), places=tuple(places))
    return draft


def _holds_times(column: Column) -> bool:
    """A filter on such a column picks a stretch of time, outside which nothing is zero."""
    return mostly(column, lambda text: is_year(text) or looks_like_date(text) or looks_like_month(text))


@remembered
def _is_line_list(table: Table, options: Selection, apart: tuple[str, ...]) -> bool:
    draft = Draft(table, options, apart)
    with suppress(InputError):  # The filter may be just what makes the table readable.
        choose_dates(draft)
        choose_values(draft)
    return draft.layout.shape == "line-list"


def _laid_out(table: Table, options: Selection, apart: tuple[str, ...] = ()) -> Draft:
    draft = Draft(table, options, apart)
    for step in (choose_dates, choose_values, choose_release, question_dates, choose_keys):
        step(draft)
    return draft


_shared = remembered(_laid_out)
