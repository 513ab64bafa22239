"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from math import isfinite, nan

BLANKS = {"", "na", "n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "k.a.", "#n/a"}
BLANKS |= {"-", "--", "–", "—", ".", "..", "...", ":"}
FOOTNOTE_MARKS = "*†‡ "
MARKS = {"point": ".", "comma": ","}
# A number that is known to end in three decimals is written with a fourth, so as not to pass for thousands.
LIKE_THOUSANDS = r"\.\d{3}$"

_NUMBER = re.compile(r"([-+]?)([0-9.,]*[0-9]|[0-9]+\.)([eE][-+]?[0-9]{1,3})?")
_SPACED_GROUP = re.compile(r"(?<=[0-9])[ '’](?=[0-9]{3}(?![0-9]))")
_UNDETECTED = re.compile(r"(?i)(<|b|below) ?(l?lo[dq]|m?dl|ql|bg|detection.*)|n(ot|on).?detect(ed)?")
_RANGE = re.compile(r"(?i)(?:<=?|≤|(?P<above>>=?|≥)|(?P<low>[0-9][0-9.,]*) ?(?:-|–|to)) ?(?P<high>[0-9.,]+)")
# The last group has three digits; Indian grouping has two in the others.
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}([{mark}][0-9]{{2,3}})*[{mark}][0-9]{{3}}") for mark in ".,"}


def number_text(value: float) -> str:
    return re.sub(LIKE_THOUSANDS, r"\g<0>0", f"{value:.15g}")


def is_blank(text: str) -> bool:
    return text.lower() in BLANKS


def is_number(text: str) -> bool:
    return isfinite(number(text, "."))


def number(text: str, decimal_mark: str) -> float:
    """NaN if `text` is not a number. `decimal_mark` settles only what the text itself leaves open.

    >>> number("1.234", "."), number("1.234", ","), number("1 234,5", "."), number("(12)", ".")
    (1.234, 1234.0, 1234.5, -12.0)
    """
    if text.isascii() and text.isdigit():
        return float(text)
    parts = _parts(text)
    if parts is None:
        return nan
    sign, digits, exponent = parts
    mark = _own_decimal_mark(digits, exponent) or decimal_mark
    separator = "," if mark == "." else "."
    whole, _, fraction = digits.partition(mark)
    if not (fraction or "0").isdigit() or (separator in whole and not _GROUPED[separator].fullmatch(whole)):
        return nan
    return float(f"{sign}{whole.replace(separator, '') or 0}.{fraction}{exponent}")


def bounded(text: str, decimal_mark: str) -> float | None:
    """The middle of a range, in whole numbers if its ends are; 0 below detection; the bound of ">100".

    >>> [bounded(text, ".") for text in ("<5", "1 to 4", "< 0.5", "<LOD", ">100", "many")]
    [2.0, 2.0, 0.25, 0.0, 100.0, None]
    """
    if _UNDETECTED.fullmatch(text):
        return 0.0
    if not (match := _RANGE.fullmatch(text)):
        return None
    high = number(match["high"], decimal_mark)
    low = high if match["above"] else number(match["low"] or "0", decimal_mark)
    middle = (low + high) / 2
    return (middle // 1 if (low % 1, high % 1) == (0, 0) and high > 1 else middle) if low <= high else None


def decimal_mark_of(texts: Iterable[str]) -> tuple[str | None, str]:
    """The decimal mark that these cells show, if any, and a cell such as ``1.234`` that needs it."""
    votes, open_cell, has_whole = {".": 0, ",": 0}, "", False
    for text in texts:
        if text.isdigit():
            has_whole = has_whole or text != "0"
        elif (parts := _parts(text)) is not None:
            if mark := _own_decimal_mark(*parts[1:]):
                votes[mark] += 1
            elif not parts[1].isdigit():
                open_cell = text
    if any(votes.values()):
        return max(votes, key=votes.__getitem__), open_cell
    if has_whole and open_cell:
        # Among whole numbers, a mark that is always followed by three digits separates thousands.
        return ("," if "." in open_cell else "."), open_cell
    return None, open_cell


def _parts(text: str) -> tuple[str, str, str] | None:
    if len(text) > 60:
        return None
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").removesuffix("%").strip()
    text = text.rstrip(FOOTNOTE_MARKS)
    if text[:1] + text[-1:] == "()":
        text = f"-{text[1:-1]}"
    elif text.endswith("-"):
        text = f"-{text[:-1]}"
    match = _NUMBER.fullmatch(_SPACED_GROUP.sub("", text))
    return None if match is None else (match[1], match[2], match[3] or "")


def _own_decimal_mark(digits: str, exponent: str) -> str | None:
    point, comma = digits.rfind("."), digits.rfind(",")
    if point == comma:
        return None
    last, other = (".", ",") if point > comma else (",", ".")
    if other in digits or exponent or not _GROUPED[last].fullmatch(digits):
        return last
    return other if digits.count(last) > 1 else None
