"""What had to be guessed about a user's data, and what only the user can settle.

The command line words each choice as an option to type, and a page offers it as a control.
"""

import shlex
import zlib
from dataclasses import dataclass

from phasewatch.core.errors import InputError, for_command_line, joined


@dataclass(frozen=True)
class Choice:
    """A reading, in words that follow "to", and the value of a field of `Selection` that picks it."""

    words: str
    option: str
    value: str

    @property
    def flag(self) -> str:
        return shlex.join([f"--{self.option.replace('_', '-')}", self.value])


@dataclass(frozen=True)
class Guess:
    """What was assumed and why, with the other readings. A `close` guess may well be wrong.

    A page offers the readings in `more` too. They are too many to spell out on the command line.
    """

    reason: str
    rivals: tuple[Choice, ...] = ()
    close: bool = False
    more: tuple[Choice, ...] = ()

    @property
    def key(self) -> str:
        """A short name, by which an address can say that the user has confirmed this guess."""
        return f"{zlib.crc32(self.reason.encode(errors='replace')):08x}"

    @property
    def message(self) -> str:
        return joined(self.reason, for_command_line(_as_flags(self.rivals)))

    def __str__(self) -> str:
        return str(self.message)


class OpenQuestion(InputError):
    """A refusal that one of `choices` would settle. `remedy` words them for the command line."""

    def __init__(self, question: str, choices: tuple[Choice, ...], remedy: str = "") -> None:
        super().__init__(question, remedy or _as_flags(choices))
        self.question, self.choices = question, choices


def _as_flags(choices: tuple[Choice, ...]) -> str:
    return " ".join(f"To {choice.words}, use {choice.flag}." for choice in choices)
