"""Checks on single values, which may arrive typed (Python) or as text (options and links)."""

import os
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime
from pathlib import Path
from typing import Any

from phasewatch.core.errors import InputError, quoted, unknown


def folded(name: object) -> str:
    """A name without case, accents, or the difference between spaces, hyphens and underscores."""
    letters = unicodedata.normalize("NFKD", str(name).casefold().replace("’", "'"))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[\s_-]+", " ", plain).strip()


def choice(what: str, value: object, choices: Iterable[str]) -> str:
    """The one of `choices` that `value` names, however it is capitalised."""
    known = list(choices)
    if str(value) in known:
        return str(value)
    wanted = folded(value)
    for name in known:
        if folded(name) == wanted:
            return name
    raise unknown(what, value, known)


def number(what: str, value: Any, low: float, high: float, also: str = "") -> float:
    """`value` as a float from `low` to `high`; `also` is a word that the caller accepts instead."""
    try:
        parsed = float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        parsed = float("nan")
    if not low <= parsed <= high:
        other = f", or '{also}'" if also else ""
        raise InputError(f"{what} must be a number from {low:g} to {high:g}{other}; got {quoted(value)}.")
    return parsed


def number_or(what: str, value: Any, low: float, high: float, word: str) -> float | str:
    return word if folded(value) == word else number(what, value, low, high, word)


def optional_number(what: str, value: Any, low: float, high: float) -> float | None:
    return None if value is None else number(what, value, low, high)


def whole_number(what: str, value: Any, low: int, high: int) -> int:
    digits = re.sub(r"(?<=[0-9])[, _](?=[0-9]{3}(?![0-9]))", "", str(value).strip())
    if not (re.fullmatch(r"[0-9]{1,20}", digits) and low <= int(digits) <= high):
        raise InputError(f"{what} must be a whole number from {low:,} to {high:,}; got {quoted(value)}.")
    return int(digits)


def day(what: str, value: object) -> date:
    # pandas' missing date is a date too, but is not equal to itself.
    if isinstance(value, date) and value == value:
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(str(value).strip())
    except ValueError:
        raise InputError(f"{what} must be a date such as 2020-11-15; got {quoted(value)}.") from None


def encoding(name: str) -> None:
    try:
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        raise InputError(f"Unknown encoding {quoted(name)}. Give one such as utf-8 or cp1252.") from None


def names(value: object) -> tuple[str, ...]:
    """None, one name or several. A name may be a number, as a pandas column's can."""
    if value is None:
        return ()
    return tuple(map(str, value if isinstance(value, Iterable) and not isinstance(value, str) else [value]))


def file_name(what: str, value: Any) -> str:
    try:
        return os.fsdecode(value)
    except TypeError:
        raise InputError(f"{what} must be a name or a path, not {type(value).__name__}.") from None


def path(name: str) -> Path:
    """A leading "~" that names no user stays, as it does in a shell."""
    return Path(os.path.expanduser(name))  # noqa: PTH111 (pathlib raises an error instead)
