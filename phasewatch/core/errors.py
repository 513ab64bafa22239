"""The errors that users see, and the wording that they share."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Self

from phasewatch.core.addresses import without_secrets


class Message(str):
    """A warning or an error in the command line's words. `problem` is the same for a page, without flags."""

    problem: str

    def __new__(cls, text: str, problem: str = "") -> Self:
        message = super().__new__(cls, text)
        message.problem = problem
        return message


def problem_in(message: str) -> str:
    """What a page shows of a message. Plain text suits every front end as it is."""
    return message.problem if isinstance(message, Message) else message


def for_command_line(remedy: str) -> Message:
    return Message(remedy, problem="")


def joined(*sentences: str) -> Message:
    """In one message. Joining them as strings would forget which of them are for the command line."""
    return Message(" ".join(filter(None, sentences)), " ".join(filter(None, map(problem_in, sentences))))


class InputError(ValueError):
    """Input that cannot be used.

    `problem` names the cause, and any cure that holds everywhere. `remedy` is the cure on the command line,
    which a page leaves out. As a string, the error is both.
    """

    def __init__(self, problem: str, remedy: str = "") -> None:
        super().__init__(joined(problem, for_command_line(remedy)))
        self.remedy = remedy

    @property
    def message(self) -> str:
        """For passing on within another message, by `joined`."""
        return self.args[0]

    @property
    def problem(self) -> str:
        return problem_in(self.message)


class SourceUnavailable(InputError):
    """The data could not be downloaded, and there is no good copy of them."""


class NotPublished(SourceUnavailable):
    """The server says that it has no such file."""


def printable(text: str) -> str:
    """A user's text must not be able to add a line or steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def inert(text: str) -> str:
    """For a file: without the codes that steer a terminal or reverse the text, but with its line breaks."""
    return re.sub("[\0-\b\v\f\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", "", text)


def quoted(value: object, most: int = 60) -> str:
    """A user's value as it appears in a message: on one line, and cut if it is long."""
    text = printable(without_secrets(str(value))[: most + 1])
    return f"'{text[:most]}…'" if len(text) > most else f"'{text}'"


def listed(values: Iterable[object], most: int = 8) -> str:
    names = list(values)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(quoted(name) for name in names[:most]) + rest


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def unknown(what: str, value: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`, with a suggestion for a near miss."""
    by_folded = {choice.casefold(): choice for choice in choices}
    wanted = str(value)[:100].casefold()
    near = get_close_matches(wanted, by_folded, n=1, cutoff=0.7)
    near = near or [name for name in by_folded if len(wanted) > 2 and wanted in name]
    near = near or get_close_matches(wanted, by_folded, n=1)
    hint = f" Did you mean {quoted(by_folded[near[0]])}?" if near else ""
    return InputError(f"Unknown {what} {quoted(value)}.{hint} Choose from {listed(by_folded.values())}.")
