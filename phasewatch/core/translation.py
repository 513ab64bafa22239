"""The functions by which Babel finds messages, and the catalogue that they are looked up in.

A message is a whole sentence or label with named blanks, which are filled after it is translated. A blank
holds a name, a number, a date, or a phrase that is a message of its own.
"""

from gettext import NullTranslations
from typing import NamedTuple

from phasewatch.core.calendar import Calendar

CATALOGUE = NullTranslations()


def _(message: str, /, **blanks: object) -> str:
    """A blank's value is put in as it is, so a user's text may hold braces."""
    return CATALOGUE.gettext(message).format(**blanks)


def ngettext(singular: str, plural: str, number: int, /, **blanks: object) -> str:
    """`number` chooses the form, and fills the blank ``number``."""
    return CATALOGUE.ngettext(singular, plural, number).format(number=f"{number:,}", **blanks)


def N_(message: str) -> str:
    """Marks a message in a table, to be translated when it is used."""
    return message


def around(message: str, blank: str, /, **blanks: object) -> tuple[str, str]:
    """What comes before and after one blank, for a page that gives that blank a colour or a link."""
    before, found, after = CATALOGUE.gettext(message).partition(f"{{{blank}}}")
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

    def __call__(self, calendar: Calendar, /, **blanks: object) -> str:
        return _(self.month if calendar.is_monthly else self.week, **blanks)


class ByPeriod(NamedTuple):
    day: str
    week: str
    month: str

    def __call__(self, calendar: Calendar, /, **blanks: object) -> str:
        return _(getattr(self, calendar.period), **blanks)
