"""Whether an uploaded file can give a trend, as it is or once its questions are answered."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from phasewatch.analysis.run import require_enough_dates
from phasewatch.core.errors import InputError
from phasewatch.core.questions import Choice, OpenQuestion
from phasewatch.core.selection import Selection
from phasewatch.sources.tables.source import TableSource

MOST_SHEETS_TRIED, MOST_READINGS_TRIED = 20, 12


def usable_sheet(source: TableSource) -> str | None:
    """None if the file opens as it is, and else a sheet that does. A file with no such sheet is refused."""
    if (refusal := _refusal(source, None)) is None:
        return None
    try:
        sheets = source.table(None, None).sheets
    except OpenQuestion:
        raise refusal from None  # Each file of the archive has been tried.
    for sheet in sheets[:MOST_SHEETS_TRIED]:
        if _refusal(source, sheet) is None:
            return sheet
    raise refusal


def _refusal(source: TableSource, sheet: str | None) -> InputError | None:
    """None if some reading works, or if there are too many to try them all."""
    faults = []
    for fault in islice(_faults(source, Selection(sheet=sheet)), MOST_READINGS_TRIED):
        if fault is None:
            return None
        faults.append(fault)
    return faults[0] if 0 < len(faults) < MOST_READINGS_TRIED else None


def _faults(source: TableSource, selection: Selection) -> Iterator[InputError | None]:
    """What is wrong with each reading that the page's questions lead to, or None if nothing is."""
    choices: tuple[Choice, ...] = ()
    try:
        series = source.series(source.first(selection))
        # Too few dates may come of a wrong guess at their column.
        rivals = (rival for guess in series.origin.guesses for rival in guess.rivals)
        choices = tuple(one for one in rivals if one.option == "date_column" and not selection.date_column)
        require_enough_dates(series)
        yield None
    except OpenQuestion as question:
        choices = question.choices
        # Monthly dates are refused, although they might be weeks.
        if [choice.option for choice in choices] == ["weeks"]:
            yield InputError(f"{question.question} If they are weeks, write them as 2024-W05.")
            return
        if not choices or not all(_is_open(selection, choice) for choice in choices):
            yield None  # Only the visitor can take it further.
            return
    except InputError as error:
        yield error
    for choice in choices:
        yield from _faults(source, _answered(selection, choice))


def _is_open(selection: Selection, choice: Choice) -> bool:
    """Whether the choice adds to the answers so far, so that no chain of questions goes in a circle."""
    given = getattr(selection, choice.option)
    return choice.value not in given if isinstance(given, tuple) else given is None


def _answered(selection: Selection, choice: Choice) -> Selection:
    given = getattr(selection, choice.option)
    change: dict[str, Any] = {
        choice.option: (*given, choice.value) if isinstance(given, tuple) else choice.value
    }
    return replace(selection, **change)
