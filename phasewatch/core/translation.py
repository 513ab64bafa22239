"""The functions by which Babel finds messages, and the language that they are given in.

A message is a whole sentence or label with named blanks, which are filled after it is translated. A blank
holds a name, a number, a date, or a phrase that is a message of its own.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from phasewatch.core.calendar import Calendar

ENGLISH = "en"
CATALOGUES = Path(__file__).parents[1] / "locales"
LANGUAGES = (ENGLISH, *sorted(file.stem for file in CATALOGUES.glob("*.po")))

# Each of a server's threads has its own.
_LANGUAGE = ContextVar("language", default=ENGLISH)
language = _LANGUAGE.get


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _LANGUAGE.set(code)
    try:
        yield
    finally:
        _LANGUAGE.reset(token)


@cache
def catalogue(code: str) -> NullTranslations:
    """It is compiled when first used, so that a correction to its file takes effect at once."""
    if code == ENGLISH:
        return NullTranslations()
    from babel.messages import mofile, pofile

    with (CATALOGUES / f"{code}.po").open("rb") as file:
        mofile.write_mo(compiled := io.BytesIO(), pofile.read_po(file))
    return GNUTranslations(io.BytesIO(compiled.getvalue()))


@cache
def _marks(code: str) -> dict[int, str]:
    from babel import numbers

    return str.maketrans({",": numbers.get_group_symbol(code), ".": numbers.get_decimal_symbol(code)})


def in_digits(number: float | str, layout: str = ",") -> str:
    """`layout` is Python's, and the marks for thousands and decimals are the language's."""
    text = number if isinstance(number, str) else format(number, layout)
    return text if language() == ENGLISH else text.translate(_marks(language()))


def looked_up(message: str) -> str:
    """With any blanks still to be filled."""
    return catalogue(language()).gettext(message)


def _(message: str, /, **blanks: object) -> str:
    """A blank's value is put in as it is, so a user's text may hold braces."""
    return looked_up(message).format(**blanks)


def ngettext(singular: str, plural: str, number: int, /, **blanks: object) -> str:
    """`number` chooses the form, and fills the blank ``number``."""
    return catalogue(language()).ngettext(singular, plural, number).format(number=in_digits(number), **blanks)


def N_(message: str) -> str:
    """Marks a message in a table, to be translated when it is used."""
    return message


def around(message: str, blank: str, /, **blanks: object) -> tuple[str, str]:
    """What comes before and after one blank, for a page that gives that blank a colour or a link."""
    before, found, after = looked_up(message).partition(f"{{{blank}}}")
    assert found, f"The translation of {message!r} lacks its blank {blank!r}."
    return before.format(**blanks), after.format(**blanks)


def paragraph(*sentences: str) -> str:
    """Of the sentences that are not empty."""
    return " ".join(filter(None, sentences))


class ByTense(NamedTuple):
    """Old data are spoken of in the past tense."""

    present: str
    past: str

    def __call__(self, is_current: bool, /, **blanks: object) -> str:
        return _(self.present if is_current else self.past, **blanks)


class BySpan(NamedTuple):
    week: str
    month: str

    def __call__(self, calendar: "Calendar", /, **blanks: object) -> str:
        return _(self.month if calendar.is_monthly else self.week, **blanks)


class ByPeriod(NamedTuple):
    day: str
    week: str
    month: str

    def __call__(self, calendar: "Calendar", /, **blanks: object) -> str:
        return _(getattr(self, calendar.period), **blanks)
