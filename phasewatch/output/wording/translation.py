"""The functions by which Babel finds messages, and the catalogue that they are looked up in.

A message is a whole sentence or label with named blanks, which are filled after it is translated.
"""

from gettext import NullTranslations

CATALOGUE = NullTranslations()


def _(message: str, /, **blanks: object) -> str:
    """A blank's value is put in as it is, so a user's text may hold braces."""
    return CATALOGUE.gettext(message).format(**blanks)


def ngettext(singular: str, plural: str, number: int, /, **blanks: object) -> str:
    """`number` chooses the form, and fills the blank ``number``."""
    return CATALOGUE.ngettext(singular, plural, number).format(number=f"{number:,}", **blanks)


def N_(message: str) -> str:
    """Marks a message in a table, for `_` to translate when it is used."""
    return message
